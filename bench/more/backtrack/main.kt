// Backtracking with recursion and bit operations: counts the N-queens placements, then solves random sudokus.
const val QUEENS = 14
const val PUZZLES = 20_000
const val CLUES = 26

var seed = 1L
fun random(bound: Int): Int {
    seed = seed * 6364136223846793005L + 1442695040888963407L
    return (seed ushr 33).toInt() % bound
}

fun placeQueens(full: Int, columns: Int, left: Int, right: Int): Int {
    if (columns == full) return 1
    var ways = 0
    var free = (columns or left or right).inv() and full
    while (free != 0) {
        val bit = free and -free
        free = free xor bit
        ways += placeQueens(full, columns or bit, (left or bit) shl 1, (right or bit) shr 1)
    }
    return ways
}

class Sudoku {
    val cells = IntArray(81)
    val rows = IntArray(9)
    val columns = IntArray(9)
    val boxes = IntArray(9)
    var steps = 0

    fun box(cell: Int) = cell / 27 * 3 + cell % 9 / 3

    fun candidates(cell: Int) = (rows[cell / 9] or columns[cell % 9] or boxes[box(cell)]) xor 0x1FF

    fun toggle(cell: Int, bit: Int) {
        cells[cell] = cells[cell] xor bit
        rows[cell / 9] = rows[cell / 9] xor bit
        columns[cell % 9] = columns[cell % 9] xor bit
        boxes[box(cell)] = boxes[box(cell)] xor bit
    }

    fun solve(): Boolean {
        steps++
        var best = -1
        var fewest = 10
        for (cell in 0 until 81) {
            if (cells[cell] != 0) continue
            val count = candidates(cell).countOneBits()
            if (count < fewest) {
                best = cell; fewest = count
                if (count <= 1) break
            }
        }
        if (best < 0) return true
        var free = candidates(best)
        while (free != 0) {
            val bit = free and -free
            free = free xor bit
            toggle(best, bit)
            if (solve()) return true
            toggle(best, bit)
        }
        return false
    }
}

fun makePuzzle(): Sudoku {
    val puzzle = Sudoku()
    val shift = random(9)
    var given = 0
    while (given < CLUES) {
        val cell = random(81)
        if (puzzle.cells[cell] != 0) continue
        puzzle.toggle(cell, 1 shl ((cell / 9 * 3 + cell / 27 + cell + shift) % 9))
        given++
    }
    return puzzle
}

fun main() {
    val ways = placeQueens((1 shl QUEENS) - 1, 0, 0, 0)
    var steps = 0L
    var checksum = 0L
    repeat(PUZZLES) {
        val puzzle = makePuzzle()
        check(puzzle.solve())
        steps += puzzle.steps
        for (bit in puzzle.cells) checksum = checksum * 31 + bit.countTrailingZeroBits()
    }
    println("$ways $steps $checksum")
}
