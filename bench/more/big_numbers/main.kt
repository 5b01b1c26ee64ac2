// Big integers on int arrays with long carries, then a CRC-32 over the bytes of the decimal digits.
const val BASE = 1_000_000_000
const val FACTORIAL = 12_000
const val FIBONACCI = 80_000
const val PASSES = 600

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

class Big(val limbs: IntArray) {
    operator fun plus(other: Big): Big {
        val sum = IntArray(maxOf(limbs.size, other.limbs.size) + 1)
        var carry = 0L
        for (i in sum.indices) {
            if (i < limbs.size) carry += limbs[i]
            if (i < other.limbs.size) carry += other.limbs[i]
            sum[i] = (carry % BASE).toInt()
            carry /= BASE
        }
        return trimmed(sum)
    }

    operator fun times(other: Big): Big {
        val product = IntArray(limbs.size + other.limbs.size)
        for (i in limbs.indices) {
            var carry = 0L
            for (j in other.limbs.indices) {
                carry = carry + product[i + j] + limbs[i].toLong() * other.limbs[j]
                product[i + j] = (carry % BASE).toInt()
                carry /= BASE
            }
            product[i + other.limbs.size] = carry.toInt()
        }
        return trimmed(product)
    }

    operator fun div(divisor: Int): Big {
        val quotient = IntArray(limbs.size)
        var rest = 0L
        for (i in limbs.lastIndex downTo 0) {
            rest = rest * BASE + limbs[i]
            quotient[i] = (rest / divisor).toInt()
            rest %= divisor
        }
        return trimmed(quotient)
    }

    override fun toString(): String {
        val text = StringBuilder().append(limbs.last())
        for (i in limbs.lastIndex - 1 downTo 0) text.append(limbs[i].toString().padStart(9, '0'))
        return text.toString()
    }
}

fun trimmed(limbs: IntArray): Big {
    var size = limbs.size
    while (size > 1 && limbs[size - 1] == 0) size--
    return Big(limbs.copyOfRange(0, size))
}

fun small(number: Int) = Big(intArrayOf(number))

val crcTable = IntArray(256) { start ->
    var crc = start
    repeat(8) { crc = if (crc and 1 == 1) (crc ushr 1) xor 0xEDB88320L.toInt() else crc ushr 1 }
    crc
}

fun crc32(start: Int, bytes: ByteArray): Int {
    var crc = start.inv()
    for (byte in bytes) crc = crcTable[(crc xor byte.toInt()) and 0xFF] xor (crc ushr 8)
    return crc.inv()
}

fun main() {
    var factorial = small(1)
    for (n in 2..FACTORIAL) factorial = small(n) * factorial
    var previous = small(0)
    var current = small(1)
    repeat(FIBONACCI) {
        val next = previous + current
        previous = current; current = next
    }
    var result = factorial * factorial * current
    repeat(1000) { result /= 2 + random(1_000_000) }
    val bytes = result.toString().encodeToByteArray()
    var checksum = 0
    repeat(PASSES) { checksum = crc32(checksum, bytes) }
    println("${bytes.size} $checksum")
}
