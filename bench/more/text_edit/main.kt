// Writes bills in mixed Chinese and English, then takes each line apart and rewrites it.
const val BILLS = 550
const val LINES = 1000

val cities = listOf("北京", "上海", "Hong Kong", "广州", "New York", "西安", "London", "乌鲁木齐")
val goods = listOf("绿茶", "green tea", "USB 线", "宣纸 A4", "notebook", "毛笔", "red ink", "T恤")
val notes = listOf("加急 urgent", "please call first", "放在门口", "fragile 易碎 fragile", "none")

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

fun pick(items: List<String>): String = items[random(items.size)]

fun writeBill(): String {
    val text = StringBuilder()
    for (number in 1..LINES) {
        if (random(10) == 0) {
            text.append("# 第${number}行 checked by ${pick(cities)}\n")
            continue
        }
        val indent = " ".repeat(random(4))
        val price = "${random(5000)}.${random(100).toString().padStart(2, '0')}"
        text.append("${indent}ID-${random(1_000_000)} | ${pick(cities)} | ${pick(goods)} x${1 + random(20)}")
        text.append(" | price=$price | ${pick(notes)}$indent\n")
    }
    return text.toString()
}

fun readCents(price: String): Int {
    val dot = price.indexOf('.')
    return price.substring(0, dot).toInt() * 100 + price.substring(dot + 1).toInt()
}

fun rewrite(line: String): String {
    val fields = line.split("|").map { it.trim() }
    val id = fields[0].removePrefix("ID-").toInt()
    val times = fields[2].lastIndexOf(" x")
    val item = fields[2].substring(0, times).replace("tea", "茶")
    val count = fields[2].substring(times + 2).toInt()
    val total = readCents(fields[3].substringAfter("=")) * count
    val note = fields[4].replace("fragile", "小心")
    val mark = if ("urgent" in note) "急" else "平"
    return listOf(id.toString(16), fields[1].uppercase(), item, "$mark:$note", total.toString()).joinToString(";")
}

fun main() {
    var characters = 0L
    var money = 0L
    var urgent = 0
    var comments = 0
    repeat(BILLS) {
        val rewritten = mutableListOf<String>()
        for (raw in writeBill().split("\n")) {
            val line = raw.trim()
            if (line.isEmpty()) continue
            if (line.startsWith("#")) comments++ else rewritten.add(rewrite(line))
        }
        val report = rewritten.joinToString("\n")
        characters += report.length
        var at = report.indexOf(";急:")
        while (at >= 0) {
            urgent++
            at = report.indexOf(";急:", at + 1)
        }
        for (line in rewritten) money += line.substringAfterLast(";").toLong()
    }
    println("$characters $money $urgent $comments")
}
