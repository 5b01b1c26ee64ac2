// The game of life on an unbounded plane, and a breadth-first count of its colonies: sets and maps of points, and a deque.
const val SIDE = 200
const val GENERATIONS = 112
const val CENSUS_EVERY = 4

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

data class Point(val x: Int, val y: Int) {
    operator fun plus(other: Point) = Point(x + other.x, y + other.y)
}

val directions = listOf(
    Point(-1, -1), Point(0, -1), Point(1, -1), Point(-1, 0),
    Point(1, 0), Point(-1, 1), Point(0, 1), Point(1, 1))

fun evolve(alive: Set<Point>): Set<Point> {
    val neighbours = HashMap<Point, Int>()
    for (point in alive) {
        for (direction in directions) {
            val near = point + direction
            neighbours[near] = (neighbours[near] ?: 0) + 1
        }
    }
    val next = HashSet<Point>()
    for ((point, count) in neighbours) {
        if (count == 3 || count == 2 && point in alive) next.add(point)
    }
    return next
}

fun colonySizes(alive: Set<Point>): List<Int> {
    val seen = HashSet<Point>()
    val pending = ArrayDeque<Point>()
    val sizes = mutableListOf<Int>()
    for (start in alive) {
        if (!seen.add(start)) continue
        pending.add(start)
        var size = 0
        while (pending.isNotEmpty()) {
            val point = pending.removeFirst()
            size++
            for (direction in directions) {
                val near = point + direction
                if (near in alive && seen.add(near)) pending.add(near)
            }
        }
        sizes.add(size)
    }
    return sizes
}

fun main() {
    var alive: Set<Point> = List(SIDE * SIDE / 2) { Point(random(SIDE), random(SIDE)) }.toSet()
    var colonies = 0
    var largest = 0
    for (generation in 1..GENERATIONS) {
        alive = evolve(alive)
        if (generation % CENSUS_EVERY == 0) {
            val sizes = colonySizes(alive)
            colonies += sizes.size
            largest = maxOf(largest, sizes.max())
        }
    }
    println("${alive.size} $colonies $largest")
}
