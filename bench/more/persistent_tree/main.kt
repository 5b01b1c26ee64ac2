// An immutable generic AVL map: inserts, deletes and lookups, with some old versions kept.
const val KEYS = 50_000
const val STEPS = 300_000
const val SAVE_EVERY = 5000
const val VERSIONS = 16

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

sealed class Tree<out K, out V>(val height: Int)
object Empty : Tree<Nothing, Nothing>(0)
class Branch<K, V>(val left: Tree<K, V>, val key: K, val value: V, val right: Tree<K, V>) :
    Tree<K, V>(maxOf(left.height, right.height) + 1)

fun <K, V> balance(left: Tree<K, V>, key: K, value: V, right: Tree<K, V>): Tree<K, V> {
    if (left is Branch && left.height > right.height + 1) {
        val inner = left.right
        if (inner is Branch && inner.height > left.left.height) {
            return Branch(Branch(left.left, left.key, left.value, inner.left), inner.key, inner.value, Branch(inner.right, key, value, right))
        }
        return Branch(left.left, left.key, left.value, Branch(inner, key, value, right))
    }
    if (right is Branch && right.height > left.height + 1) {
        val inner = right.left
        if (inner is Branch && inner.height > right.right.height) {
            return Branch(Branch(left, key, value, inner.left), inner.key, inner.value, Branch(inner.right, right.key, right.value, right.right))
        }
        return Branch(Branch(left, key, value, inner), right.key, right.value, right.right)
    }
    return Branch(left, key, value, right)
}

fun <K : Comparable<K>, V> insert(root: Tree<K, V>, key: K, value: V): Tree<K, V> = when {
    root !is Branch -> Branch(Empty, key, value, Empty)
    key < root.key -> balance(insert(root.left, key, value), root.key, root.value, root.right)
    key > root.key -> balance(root.left, root.key, root.value, insert(root.right, key, value))
    else -> Branch(root.left, key, value, root.right)
}

fun <K, V> leftmost(root: Branch<K, V>): Branch<K, V> {
    val left = root.left
    return if (left is Branch) leftmost(left) else root
}

fun <K : Comparable<K>, V> remove(root: Tree<K, V>, key: K): Tree<K, V> {
    if (root !is Branch) return root
    if (key < root.key) return balance(remove(root.left, key), root.key, root.value, root.right)
    if (key > root.key) return balance(root.left, root.key, root.value, remove(root.right, key))
    val right = root.right
    if (right !is Branch) return root.left
    val heir = leftmost(right)
    return balance(root.left, heir.key, heir.value, remove(right, heir.key))
}

tailrec fun <K : Comparable<K>, V> find(root: Tree<K, V>, key: K): V? = when {
    root !is Branch -> null
    key < root.key -> find(root.left, key)
    key > root.key -> find(root.right, key)
    else -> root.value
}

fun <K, V> size(root: Tree<K, V>): Int = when (root) {
    is Empty -> 0
    is Branch -> size(root.left) + 1 + size(root.right)
}

fun main() {
    val names = List(500) { "户$it" }
    var ledger: Tree<Int, Int> = Empty
    var roster: Tree<String, Int> = Empty
    val saved = MutableList(VERSIONS) { ledger }
    var checksum = 0L
    for (step in 0 until STEPS) {
        val key = random(KEYS)
        ledger = if (random(3) == 0) remove(ledger, key) else insert(ledger, key, step)
        checksum += find(ledger, random(KEYS)) ?: 0
        if (step % 8 == 0) {
            checksum += find(saved[random(VERSIONS)], key) ?: 0
            val name = names[random(names.size)]
            roster = insert(roster, name, (find(roster, name) ?: 0) + 1)
        }
        if (step % SAVE_EVERY == 0) saved[random(VERSIONS)] = ledger
    }
    println("$checksum ${ledger.height} ${saved.sumOf { size(it) }} ${find(roster, "户7")}")
}
