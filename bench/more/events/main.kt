// Parcels flow through a sorting network: an interface with many classes, closures in fields, a generator and a timing wheel.
const val LINES = 32
const val STAGES = 12
const val TICKS = 500_000
const val LONGEST_DELAY = 16

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

data class Parcel(val weight: Int, val sent: Int)

class Schedule {
    var now = 0
    private val slots = List(LONGEST_DELAY + 1) { ArrayDeque<() -> Unit>() }

    fun after(delay: Int, action: () -> Unit) {
        slots[(now + delay) % slots.size].add(action)
    }

    fun tick() {
        val due = slots[now % slots.size]
        while (due.isNotEmpty()) due.removeFirst()()
        now++
    }
}

interface Station {
    fun receive(parcel: Parcel)
}

class Belt(val clock: Schedule, val delay: Int, val next: Station) : Station {
    override fun receive(parcel: Parcel) = clock.after(delay) { next.receive(parcel) }
}
class Bench(val work: (Parcel) -> Parcel, val next: Station) : Station {
    override fun receive(parcel: Parcel) = next.receive(work(parcel))
}
class Fork(val test: (Parcel) -> Boolean, val main: Station, val side: Station) : Station {
    override fun receive(parcel: Parcel) = (if (test(parcel)) main else side).receive(parcel)
}
class Dealer(val routes: List<Station>) : Station {
    var turn = 0
    override fun receive(parcel: Parcel) {
        turn = (turn + 1) % routes.size
        routes[turn].receive(parcel)
    }
}
class Packer(val next: Station) : Station {
    var held: Parcel? = null
    override fun receive(parcel: Parcel) {
        val first = held
        held = if (first == null) parcel else null
        if (first != null) next.receive(first.copy(weight = first.weight + parcel.weight))
    }
}
class Probe(val listeners: List<(Parcel) -> Unit>, val next: Station) : Station {
    override fun receive(parcel: Parcel) {
        for (listener in listeners) listener(parcel)
        next.receive(parcel)
    }
}
class Depot(val clock: Schedule) : Station {
    var count = 0
    var waited = 0L
    override fun receive(parcel: Parcel) {
        count++
        waited += clock.now - parcel.sent
    }
}

fun supply(batch: Int): Sequence<Int> = sequence {
    while (true) {
        val base = 1 + random(100)
        for (i in 0 until batch) yield(base + i)
    }
}

fun main() {
    val clock = Schedule()
    val depot = Depot(clock)
    var weighed = 0L
    var heavy = 0
    val weigh: (Parcel) -> Unit = { weighed += it.weight }
    val alarm: (Parcel) -> Unit = { if (it.weight > 150) heavy++ }
    var stations: List<Station> = listOf(depot)
    repeat(STAGES) {
        val behind = stations
        stations = List(LINES) {
            val next = behind[random(behind.size)]
            val side = behind[random(behind.size)]
            val setting = 1 + random(LONGEST_DELAY)
            when (random(12)) {
                0, 1, 2 -> Belt(clock, setting, next)
                3, 4 -> Bench({ it.copy(weight = it.weight + setting) }, next)
                5 -> Bench({ it.copy(weight = it.weight * 3 / 4) }, next)
                6 -> Fork({ it.weight > setting * 8 }, next, side)
                7 -> Fork({ it.weight % 2 == 0 }, next, side)
                8 -> Dealer(listOf(next, side))
                9 -> Packer(next)
                else -> Probe(listOf(weigh, alarm), next)
            }
        }
    }
    for ((i, weight) in supply(5).filter { it % 7 != 0 }.take(TICKS * 8).withIndex()) {
        stations[random(LINES)].receive(Parcel(weight, clock.now))
        if (i % 8 == 7) clock.tick()
    }
    println("${depot.count} ${depot.waited} $weighed $heavy")
}
