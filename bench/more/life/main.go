// The game of life on an unbounded plane, and a breadth-first count of its colonies: maps of points, and a queue.
package main

import (
	"fmt"
	"slices"
)

const side = 200
const generations = 112
const censusEvery = 4

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

type point struct{ x, y int }

func (p point) plus(other point) point { return point{p.x + other.x, p.y + other.y} }

var directions = []point{{-1, -1}, {0, -1}, {1, -1}, {-1, 0}, {1, 0}, {-1, 1}, {0, 1}, {1, 1}}

func evolve(alive map[point]bool) map[point]bool {
	neighbours := map[point]int{}
	for p := range alive {
		for _, direction := range directions {
			neighbours[p.plus(direction)]++
		}
	}
	next := map[point]bool{}
	for p, count := range neighbours {
		if count == 3 || count == 2 && alive[p] {
			next[p] = true
		}
	}
	return next
}

func colonySizes(alive map[point]bool) []int {
	seen := map[point]bool{}
	var pending []point
	var sizes []int
	for start := range alive {
		if seen[start] {
			continue
		}
		seen[start] = true
		pending = append(pending, start)
		size := 0
		for len(pending) > 0 {
			p := pending[0]
			pending = pending[1:]
			size++
			for _, direction := range directions {
				if near := p.plus(direction); alive[near] && !seen[near] {
					seen[near] = true
					pending = append(pending, near)
				}
			}
		}
		sizes = append(sizes, size)
	}
	return sizes
}

func main() {
	alive := map[point]bool{}
	for range side * side / 2 {
		alive[point{random(side), random(side)}] = true
	}
	colonies, largest := 0, 0
	for generation := 1; generation <= generations; generation++ {
		alive = evolve(alive)
		if generation%censusEvery == 0 {
			sizes := colonySizes(alive)
			colonies += len(sizes)
			largest = max(largest, slices.Max(sizes))
		}
	}
	fmt.Println(len(alive), colonies, largest)
}
