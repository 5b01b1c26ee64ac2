// Dynamic programming over two-dimensional slices and strings: edit distance, longest common subsequence, knapsack.
package main

import (
	"fmt"
	"strings"
)

const length = 1000
const itemCount = 200
const capacity = 5000
const rounds = 45

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

type item struct{ weight, value int }

func makeText(alphabet []rune) string {
	var text strings.Builder
	for range length {
		text.WriteRune(alphabet[random(len(alphabet))])
	}
	return text.String()
}

func makeTable(rows, columns int) [][]int {
	table := make([][]int, rows)
	for i := range table {
		table[i] = make([]int, columns)
	}
	return table
}

func editDistance(first, second string) int {
	a, b := []rune(first), []rune(second)
	table := makeTable(len(a)+1, len(b)+1)
	for i := range table {
		table[i][0] = i
	}
	for j := range table[0] {
		table[0][j] = j
	}
	for i := 1; i <= len(a); i++ {
		for j := 1; j <= len(b); j++ {
			cost := 1
			if a[i-1] == b[j-1] {
				cost = 0
			}
			table[i][j] = min(table[i-1][j]+1, table[i][j-1]+1, table[i-1][j-1]+cost)
		}
	}
	return table[len(a)][len(b)]
}

func commonSubsequence(first, second string) string {
	a, b := []rune(first), []rune(second)
	table := makeTable(len(a)+1, len(b)+1)
	for i := len(a) - 1; i >= 0; i-- {
		for j := len(b) - 1; j >= 0; j-- {
			if a[i] == b[j] {
				table[i][j] = table[i+1][j+1] + 1
			} else {
				table[i][j] = max(table[i+1][j], table[i][j+1])
			}
		}
	}
	var text strings.Builder
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case a[i] == b[j]:
			text.WriteRune(a[i])
			i++
			j++
		case table[i+1][j] >= table[i][j+1]:
			i++
		default:
			j++
		}
	}
	return text.String()
}

func knapsack(items []item) int {
	table := makeTable(len(items)+1, capacity+1)
	for i, it := range items {
		for room := 0; room <= capacity; room++ {
			table[i+1][room] = table[i][room]
			if it.weight <= room {
				table[i+1][room] = max(table[i][room], table[i][room-it.weight]+it.value)
			}
		}
	}
	return table[len(items)][capacity]
}

func main() {
	distance, checksum, value := 0, 0, 0
	for round := 1; round <= rounds; round++ {
		alphabet := []rune("春夏秋冬山川河海")
		if round%2 == 0 {
			alphabet = []rune("ACGT")
		}
		a, b := makeText(alphabet), makeText(alphabet)
		distance += editDistance(a, b)
		for _, c := range commonSubsequence(a, b) {
			checksum = checksum*31 + int(c)
		}
		items := make([]item, itemCount)
		for i := range items {
			items[i] = item{1 + random(200), 1 + random(1000)}
		}
		value += knapsack(items)
	}
	fmt.Println(distance, checksum, value)
}
