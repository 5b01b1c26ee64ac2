// Sorts arrays, records and strings with the library, then with a merge sort and a quicksort of its own.
const val CHARACTERS = "abcdefghijklmnop春夏秋冬山川河海"
const val NUMBERS = 200_000
const val RECORDS = 50_000
const val ROUNDS = 5

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

data class Employee(val id: Int, val name: String, val department: Int, val salary: Int)

fun makeName(): String {
    val text = StringBuilder()
    repeat(3 + random(6)) { text.append(CHARACTERS[random(CHARACTERS.length)]) }
    return text.toString()
}

fun mergeSort(numbers: IntArray): IntArray {
    if (numbers.size <= 1) return numbers
    val left = mergeSort(numbers.copyOfRange(0, numbers.size / 2))
    val right = mergeSort(numbers.copyOfRange(numbers.size / 2, numbers.size))
    val result = IntArray(numbers.size)
    var i = 0
    var j = 0
    for (at in result.indices) {
        if (j == right.size || i < left.size && left[i] <= right[j]) result[at] = left[i++]
        else result[at] = right[j++]
    }
    return result
}

fun quickSort(numbers: IntArray, low: Int, high: Int) {
    if (low >= high) return
    val pivot = numbers[(low + high) / 2]
    var i = low
    var j = high
    while (i <= j) {
        while (numbers[i] < pivot) i++
        while (numbers[j] > pivot) j--
        if (i <= j) {
            numbers[i] = numbers[j].also { numbers[j] = numbers[i] }
            i++; j--
        }
    }
    quickSort(numbers, low, j)
    quickSort(numbers, i, high)
}

var checksum = 0L
fun note(number: Int) {
    checksum = checksum * 31 + number
}

fun main() {
    repeat(ROUNDS) {
        val integers = IntArray(NUMBERS) { random(1_000_000_000) }
        val sorted = integers.copyOf()
        sorted.sort()
        for (n in sorted) note(n)
        for (n in mergeSort(integers)) note(n)
        quickSort(integers, 0, integers.lastIndex)
        for (n in integers) note(n)

        val reals = DoubleArray(NUMBERS) { random(1_000_000_000) / 64.0 }
        reals.sort()
        for (x in reals) note(x.toInt())

        val staff = List(RECORDS) { Employee(it, makeName(), random(20), 3000 + random(20_000)) }
        for (e in staff.sortedBy { it.salary }) note(e.id)
        val order = compareBy<Employee> { it.department }.thenByDescending { it.salary }.thenBy { it.id }
        for (e in staff.sortedWith(order)) note(e.id)
        for (name in staff.map { it.name }.sorted()) note(name.length)
    }
    println(checksum)
}
