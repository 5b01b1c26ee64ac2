// Dynamic programming over two-dimensional arrays and strings: edit distance, longest common subsequence, knapsack.
const val LENGTH = 1000
const val ITEMS = 200
const val CAPACITY = 5000
const val ROUNDS = 45

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

data class Item(val weight: Int, val value: Int)

fun makeText(alphabet: String): String {
    val text = StringBuilder()
    repeat(LENGTH) { text.append(alphabet[random(alphabet.length)]) }
    return text.toString()
}

fun editDistance(a: String, b: String): Int {
    val table = Array(a.length + 1) { IntArray(b.length + 1) }
    for (i in 0..a.length) table[i][0] = i
    for (j in 0..b.length) table[0][j] = j
    for (i in 1..a.length) {
        for (j in 1..b.length) {
            val cost = if (a[i - 1] == b[j - 1]) 0 else 1
            table[i][j] = minOf(table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + cost)
        }
    }
    return table[a.length][b.length]
}

fun commonSubsequence(a: String, b: String): String {
    val table = Array(a.length + 1) { IntArray(b.length + 1) }
    for (i in a.lastIndex downTo 0) {
        for (j in b.lastIndex downTo 0) {
            table[i][j] = if (a[i] == b[j]) table[i + 1][j + 1] + 1 else maxOf(table[i + 1][j], table[i][j + 1])
        }
    }
    val text = StringBuilder()
    var i = 0
    var j = 0
    while (i < a.length && j < b.length) {
        when {
            a[i] == b[j] -> { text.append(a[i]); i++; j++ }
            table[i + 1][j] >= table[i][j + 1] -> i++
            else -> j++
        }
    }
    return text.toString()
}

fun knapsack(items: List<Item>): Long {
    val table = Array(items.size + 1) { LongArray(CAPACITY + 1) }
    for ((i, item) in items.withIndex()) {
        for (room in 0..CAPACITY) {
            table[i + 1][room] = table[i][room]
            if (item.weight <= room) {
                table[i + 1][room] = maxOf(table[i][room], table[i][room - item.weight] + item.value)
            }
        }
    }
    return table[items.size][CAPACITY]
}

fun main() {
    var distance = 0
    var checksum = 0L
    var value = 0L
    for (round in 1..ROUNDS) {
        val alphabet = if (round % 2 == 0) "ACGT" else "春夏秋冬山川河海"
        val a = makeText(alphabet)
        val b = makeText(alphabet)
        distance += editDistance(a, b)
        for (c in commonSubsequence(a, b)) checksum = checksum * 31 + c.code
        value += knapsack(List(ITEMS) { Item(1 + random(200), 1 + random(1000)) })
    }
    println("$distance $checksum $value")
}
