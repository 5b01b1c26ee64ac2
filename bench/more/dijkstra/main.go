// Shortest paths on a grid graph, with a generic binary heap that compares small structs through a closure.
package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

const side = 500
const rounds = 8

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

type heap[T any] struct {
	compare func(a, b T) int
	items   []T
}

func (h *heap[T]) push(item T) {
	at := len(h.items)
	h.items = append(h.items, item)
	for at > 0 {
		parent := (at - 1) / 2
		if h.compare(h.items[at], h.items[parent]) >= 0 {
			break
		}
		h.items[at], h.items[parent] = h.items[parent], h.items[at]
		at = parent
	}
}

func (h *heap[T]) pop() T {
	top, last := h.items[0], len(h.items)-1
	h.items[0] = h.items[last]
	h.items = h.items[:last]
	for at := 0; 2*at+1 < last; {
		child := 2*at + 1
		if child+1 < last && h.compare(h.items[child+1], h.items[child]) < 0 {
			child++
		}
		if h.compare(h.items[child], h.items[at]) >= 0 {
			break
		}
		h.items[at], h.items[child] = h.items[child], h.items[at]
		at = child
	}
	return top
}

type road struct{ to, length int }
type candidate struct{ place, cost int }

func makeGraph() [][]road {
	graph := make([][]road, side*side)
	for y := range side {
		for x := range side {
			here := y*side + x
			if x > 0 {
				graph[here] = append(graph[here], road{here - 1, 1 + random(100)})
			}
			if x < side-1 {
				graph[here] = append(graph[here], road{here + 1, 1 + random(100)})
			}
			if y > 0 {
				graph[here] = append(graph[here], road{here - side, 1 + random(100)})
			}
			if y < side-1 {
				graph[here] = append(graph[here], road{here + side, 1 + random(100)})
			}
		}
	}
	return graph
}

func shortestPaths(graph [][]road, start int) []int {
	distance := slices.Repeat([]int{math.MaxInt}, len(graph))
	pending := heap[candidate]{compare: func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) }}
	distance[start] = 0
	pending.push(candidate{start, 0})
	for len(pending.items) > 0 {
		best := pending.pop()
		if best.cost > distance[best.place] {
			continue
		}
		for _, r := range graph[best.place] {
			if cost := best.cost + r.length; cost < distance[r.to] {
				distance[r.to] = cost
				pending.push(candidate{r.to, cost})
			}
		}
	}
	return distance
}

func main() {
	graph := makeGraph()
	total, farthest := 0, 0
	for range rounds {
		distance := shortestPaths(graph, random(len(graph)))
		for _, d := range distance {
			total += d
		}
		farthest = max(farthest, slices.Max(distance))
	}
	fmt.Println(total, farthest)
}
