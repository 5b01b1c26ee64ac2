// Generates JSON documents, writes them out, parses them character by character into a sealed tree, and walks it.
const val DOCUMENTS = 150

val keys = listOf("id", "name", "标题", "tags", "作者", "price", "children", "备注")
val words = listOf("明月", "hello world", "say \"hi\"", "春眠不觉晓", "a\\b", "two\nlines", "benchmark")

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

sealed class Node
object Null : Node()
class Flag(val value: Boolean) : Node()
class Whole(val value: Int) : Node()
class Text(val value: String) : Node()
class Items(val items: List<Node>) : Node()
class Fields(val fields: Map<String, Node>) : Node()

fun generate(depth: Int): Node {
    if (depth == 0) return when (random(8)) {
        0 -> Null
        1 -> Flag(random(2) == 0)
        2, 3, 4 -> Whole(random(200_000) - 100_000)
        else -> Text(words[random(words.size)])
    }
    val count = 2 + random(6)
    if (random(3) == 0) return Items(List(count) { generate(depth - 1) })
    val start = random(8)
    val fields = mutableMapOf<String, Node>()
    for (i in 0 until count) fields[keys[(start + i) % 8]] = generate(depth - 1)
    return Fields(fields)
}

fun writeText(value: String, out: StringBuilder) {
    out.append('"')
    for (c in value) when (c) {
        '"', '\\' -> out.append('\\').append(c)
        '\n' -> out.append("\\n")
        else -> out.append(c)
    }
    out.append('"')
}

fun write(node: Node, out: StringBuilder) {
    when (node) {
        is Null -> out.append("null")
        is Flag -> out.append(if (node.value) "true" else "false")
        is Whole -> out.append(node.value)
        is Text -> writeText(node.value, out)
        is Items -> {
            out.append('[')
            for ((i, item) in node.items.withIndex()) {
                if (i > 0) out.append(", ")
                write(item, out)
            }
            out.append(']')
        }
        is Fields -> {
            out.append('{')
            var separator = ""
            for ((key, item) in node.fields) {
                out.append(separator); separator = ", "
                writeText(key, out); out.append(": "); write(item, out)
            }
            out.append('}')
        }
    }
}

class Parser(val source: String) {
    var at = 0

    fun peek(): Char {
        while (source[at] == ' ') at++
        return source[at]
    }

    fun next(): Char = source[at++]

    fun eat(token: Char): Boolean {
        if (peek() != token) return false
        at++
        return true
    }

    fun expect(token: Char) = check(eat(token)) { "第${at}字应是$token" }

    fun readWord(word: String, result: Node): Node {
        for (c in word) expect(c)
        return result
    }

    fun readText(): String {
        expect('"')
        val text = StringBuilder()
        while (true) {
            val c = next()
            if (c == '"') return text.toString()
            if (c != '\\') text.append(c) else text.append(next().let { if (it == 'n') '\n' else it })
        }
    }

    fun readNode(): Node {
        if (eat('[')) {
            val items = mutableListOf<Node>()
            while (!eat(']')) { items.add(readNode()); eat(',') }
            return Items(items)
        }
        if (eat('{')) {
            val fields = mutableMapOf<String, Node>()
            while (!eat('}')) {
                val key = readText()
                expect(':'); fields[key] = readNode(); eat(',')
            }
            return Fields(fields)
        }
        when (peek()) {
            '"' -> return Text(readText())
            'n' -> return readWord("null", Null)
            't' -> return readWord("true", Flag(true))
            'f' -> return readWord("false", Flag(false))
        }
        val start = at
        while (source[at] == '-' || source[at] in '0'..'9') at++
        return Whole(source.substring(start, at).toInt())
    }
}

fun weight(node: Node): Long = when (node) {
    is Null -> 1L
    is Flag -> if (node.value) 3L else 2L
    is Whole -> node.value.toLong()
    is Text -> node.value.length.toLong()
    is Items -> node.items.sumOf { weight(it) }
    is Fields -> node.fields.values.sumOf { weight(it) } + (if ("id" in node.fields) 7 else 0)
}

fun main() {
    var characters = 0L
    var checksum = 0L
    repeat(DOCUMENTS) {
        val out = StringBuilder()
        write(generate(6), out)
        val source = out.toString()
        characters += source.length
        checksum += weight(Parser(source).readNode())
    }
    println("$characters $checksum")
}
