// Handles transfers that often fail: errors cross several frames, are caught, wrapped and rethrown, and run finally blocks.
const val REQUESTS = 1_000_000
const val ACCOUNTS = 100

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

open class BankError(override val message: String) : Exception(message)
class NoAccount(val account: Int) : BankError("没有账户$account")
class ShortOfFunds(val missing: Int) : BankError("还差${missing}元")
class BadRequest(val text: String, cause: Throwable) : Exception("读不懂「$text」", cause)

data class Request(val from: String, val to: String, val amount: String)

fun readNumber(text: String): Int {
    try {
        return text.toInt()
    } catch (error: NumberFormatException) {
        throw BadRequest(text, error)
    }
}

class Bank {
    val balances = IntArray(ACCOUNTS) { 1000 }
    var active = 0
    var closed = 0

    fun verify(account: Int) {
        if (account >= ACCOUNTS) throw NoAccount(account)
    }

    fun withdraw(account: Int, amount: Int) {
        verify(account)
        if (balances[account] < amount) throw ShortOfFunds(amount - balances[account])
        balances[account] -= amount
    }

    fun deposit(account: Int, amount: Int) {
        verify(account)
        balances[account] += amount
    }

    fun transfer(from: Int, to: Int, amount: Int) {
        withdraw(from, amount)
        try {
            deposit(to, amount)
        } catch (error: BankError) {
            deposit(from, amount)
            throw error
        }
    }

    fun handle(request: Request, layers: Int) {
        active++
        try {
            if (layers > 0) handle(request, layers - 1)
            else transfer(readNumber(request.from), readNumber(request.to), readNumber(request.amount))
        } finally {
            active--
            closed++
        }
    }
}

fun makeNumber(bound: Int): String = if (random(20) == 0) "${random(bound)}x" else random(bound).toString()

fun main() {
    val bank = Bank()
    var done = 0
    var missing = 0L
    var characters = 0L
    repeat(REQUESTS) {
        val request = Request(makeNumber(ACCOUNTS + 10), makeNumber(ACCOUNTS + 10), makeNumber(800))
        try {
            bank.handle(request, random(4))
            done++
        } catch (error: ShortOfFunds) {
            missing += error.missing
        } catch (error: BankError) {
            characters += error.message.length
        } catch (error: BadRequest) {
            characters += error.message!!.length + error.text.length
        }
    }
    println("$done $missing $characters ${bank.active} ${bank.closed}")
}
