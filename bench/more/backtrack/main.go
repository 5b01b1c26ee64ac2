// Backtracking with recursion and bit operations: counts the N-queens placements, then solves random sudokus.
package main

import (
	"fmt"
	"math/bits"
)

const queens = 14
const puzzles = 20_000
const clues = 26

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

func placeQueens(full, columns, left, right uint) int {
	if columns == full {
		return 1
	}
	ways := 0
	for free := full &^ (columns | left | right); free != 0; {
		bit := free & -free
		free ^= bit
		ways += placeQueens(full, columns|bit, (left|bit)<<1, (right|bit)>>1)
	}
	return ways
}

type sudoku struct {
	cells                [81]uint
	rows, columns, boxes [9]uint
	steps                int
}

func box(cell int) int { return cell/27*3 + cell%9/3 }

func (s *sudoku) candidates(cell int) uint {
	return (s.rows[cell/9] | s.columns[cell%9] | s.boxes[box(cell)]) ^ 0x1FF
}

func (s *sudoku) toggle(cell int, bit uint) {
	s.cells[cell] ^= bit
	s.rows[cell/9] ^= bit
	s.columns[cell%9] ^= bit
	s.boxes[box(cell)] ^= bit
}

func (s *sudoku) solve() bool {
	s.steps++
	best, fewest := -1, 10
	for cell := range 81 {
		if s.cells[cell] != 0 {
			continue
		}
		if count := bits.OnesCount(s.candidates(cell)); count < fewest {
			best, fewest = cell, count
			if count <= 1 {
				break
			}
		}
	}
	if best < 0 {
		return true
	}
	for free := s.candidates(best); free != 0; {
		bit := free & -free
		free ^= bit
		s.toggle(best, bit)
		if s.solve() {
			return true
		}
		s.toggle(best, bit)
	}
	return false
}

func makePuzzle() *sudoku {
	puzzle := &sudoku{}
	shift := random(9)
	for given := 0; given < clues; {
		if cell := random(81); puzzle.cells[cell] == 0 {
			puzzle.toggle(cell, 1<<((cell/9*3+cell/27+cell+shift)%9))
			given++
		}
	}
	return puzzle
}

func main() {
	ways := placeQueens(1<<queens-1, 0, 0, 0)
	steps, checksum := 0, 0
	for range puzzles {
		puzzle := makePuzzle()
		if !puzzle.solve() {
			panic("no solution")
		}
		steps += puzzle.steps
		for _, bit := range puzzle.cells {
			checksum = checksum*31 + bits.TrailingZeros(bit)
		}
	}
	fmt.Println(ways, steps, checksum)
}
