// The Kotlin twin of prelude.jue.
var fuel = 0
fun spent(): Boolean = --fuel < 0

fun show(value: Any?): String =
    value.toString().replace(", ", "、").replace("true", "真").replace("false", "假").replace("null", "空")
fun <T> same(value: T): T = value
fun <T> alike(one: T, other: T): Boolean = one == other
fun clip(text: String): String = text.take(20)

class F(val code: Int) : Exception("F")
fun kind(error: Exception): Int = when (error) {
    is F -> error.code
    is ArithmeticException -> -1
    is IndexOutOfBoundsException -> -2
    is NullPointerException -> -3
    is ClassCastException -> -4
    else -> -5
}

data class P(val x: Int, val y: Long) {
    operator fun plus(other: P): P = P(x + other.x, y - other.y)
}
@JvmInline value class M(val n: Int)
class B<T>(var item: T) {
    fun <R> turn(change: (T) -> R): B<R> = B(change(item))
}
class N(var n: Int, var next: N?, var tag: String) {
    fun bump(by: Int): Int {
        n += by
        return n
    }
}

fun weigh(head: N?): String = generateSequence(head) { it.next }.take(3).joinToString("") { "${it.n}${it.tag}" }
fun countTo(limit: Int): Sequence<Int> = (1..limit).asSequence()

sealed class S {
    abstract fun area(k: Int): Int
}
object S0 : S() {
    override fun area(k: Int): Int = k
}
