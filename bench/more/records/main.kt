// Reports over sales records: group, map, filter, sum, distinct and zip, maps keyed by numbers and strings, nullable numbers.
const val RECORDS = 20_000
const val CUSTOMERS = 3000
const val ROUNDS = 130

val cities = listOf("北京", "上海", "广州", "深圳", "成都", "杭州", "西安", "武汉")

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

data class Sale(val customer: Int, val city: String, val sku: String, val month: Int, val amount: Int, val discount: Int?, val rating: Int?)
data class Summary(val customer: Int, val count: Int, val total: Int)

fun maybe(bound: Int): Int? = if (random(3) == 0) null else 1 + random(bound)

fun paid(sale: Sale): Int = sale.amount - (sale.discount?.let { sale.amount * it / 100 } ?: 0)

fun regularsSpending(sales: List<Sale>): Int {
    val summaries = sales.groupBy { it.customer }.map { Summary(it.key, it.value.size, it.value.sumOf(::paid)) }
    return summaries.filter { it.count >= 5 }.sumOf { it.total }
}

fun cityScore(sales: List<Sale>): Int {
    var score = 0
    for ((city, local) in sales.groupBy { it.city }) {
        val ratings = local.mapNotNull { it.rating }
        val products = local.map { it.sku }.distinct().size
        score += ratings.sum() * 100 / ratings.size + products * city.length
    }
    return score
}

fun bestMonth(sales: List<Sale>): Int {
    val totals = mutableMapOf<Int, Int>()
    for (sale in sales) totals[sale.month] = (totals[sale.month] ?: 0) + paid(sale)
    return totals.values.max()
}

fun rises(sales: List<Sale>): Int {
    val amounts = sales.map(::paid)
    return (amounts zip amounts.drop(1)).count { it.second > it.first }
}

fun shipping(sales: List<Sale>, fees: Map<String, Int>): Int = sales.mapNotNull { fees[it.sku] }.sum()

fun main() {
    val skus = List(1000) { "SKU-$it" }
    val fees = skus.filter { random(4) != 0 }.associateWith { 5 + random(20) }
    val all = List(RECORDS) {
        Sale(random(CUSTOMERS), cities[random(8)], skus[random(1000)], 1 + random(12), 10 + random(990), maybe(50), maybe(5))
    }
    var checksum = 0L
    repeat(ROUNDS) {
        val threshold = random(400)
        val chosen = all.filter { it.amount >= threshold }
        val figures = listOf(regularsSpending(chosen), cityScore(chosen), bestMonth(chosen), rises(chosen), shipping(chosen, fees))
        for (figure in figures) checksum = checksum * 31 + figure
    }
    println(checksum)
}
