// Shortest paths on a grid graph, with a generic binary heap that compares small data objects through a closure.
const val SIDE = 500
const val ROUNDS = 8

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

class Heap<T>(private val compare: (T, T) -> Int) {
    private val items = mutableListOf<T>()

    fun push(item: T) {
        var at = items.size
        items.add(item)
        while (at > 0) {
            val parent = (at - 1) / 2
            if (compare(items[at], items[parent]) >= 0) break
            java.util.Collections.swap(items, at, parent)
            at = parent
        }
    }

    fun pop(): T? {
        if (items.isEmpty()) return null
        java.util.Collections.swap(items, 0, items.lastIndex)
        val top = items.removeAt(items.lastIndex)
        var at = 0
        while (2 * at + 1 < items.size) {
            var child = 2 * at + 1
            if (child + 1 < items.size && compare(items[child + 1], items[child]) < 0) child++
            if (compare(items[child], items[at]) >= 0) break
            java.util.Collections.swap(items, at, child)
            at = child
        }
        return top
    }
}

data class Road(val to: Int, val length: Int)
data class Candidate(val place: Int, val cost: Int)

fun makeGraph(): List<List<Road>> {
    val graph = List(SIDE * SIDE) { mutableListOf<Road>() }
    for (y in 0 until SIDE) {
        for (x in 0 until SIDE) {
            val here = y * SIDE + x
            if (x > 0) graph[here].add(Road(here - 1, 1 + random(100)))
            if (x < SIDE - 1) graph[here].add(Road(here + 1, 1 + random(100)))
            if (y > 0) graph[here].add(Road(here - SIDE, 1 + random(100)))
            if (y < SIDE - 1) graph[here].add(Road(here + SIDE, 1 + random(100)))
        }
    }
    return graph
}

fun shortestPaths(graph: List<List<Road>>, start: Int): IntArray {
    val distance = IntArray(graph.size) { Int.MAX_VALUE }
    val pending = Heap<Candidate> { a, b -> a.cost.compareTo(b.cost) }
    distance[start] = 0
    pending.push(Candidate(start, 0))
    while (true) {
        val (place, cost) = pending.pop() ?: break
        if (cost > distance[place]) continue
        for (road in graph[place]) {
            val newCost = cost + road.length
            if (newCost < distance[road.to]) {
                distance[road.to] = newCost
                pending.push(Candidate(road.to, newCost))
            }
        }
    }
    return distance
}

fun main() {
    val graph = makeGraph()
    var total = 0L
    var farthest = 0
    repeat(ROUNDS) {
        val distance = shortestPaths(graph, random(graph.size))
        total += distance.sumOf { it.toLong() }
        farthest = maxOf(farthest, distance.max())
    }
    println("$total $farthest")
}
