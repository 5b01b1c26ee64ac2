// Sorts slices, records and strings with the library, then with a merge sort and a quicksort of its own.
package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

var characters = []rune("abcdefghijklmnop春夏秋冬山川河海")

const numberCount = 200_000
const records = 50_000
const rounds = 5

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

type employee struct {
	id                 int
	name               string
	department, salary int
}

func makeName() string {
	var text strings.Builder
	for range 3 + random(6) {
		text.WriteRune(characters[random(len(characters))])
	}
	return text.String()
}

func mergeSort(numbers []int) []int {
	if len(numbers) <= 1 {
		return numbers
	}
	left, right := mergeSort(numbers[:len(numbers)/2]), mergeSort(numbers[len(numbers)/2:])
	result := make([]int, len(numbers))
	i, j := 0, 0
	for at := range result {
		if j == len(right) || i < len(left) && left[i] <= right[j] {
			result[at] = left[i]
			i++
		} else {
			result[at] = right[j]
			j++
		}
	}
	return result
}

func quickSort(numbers []int, low, high int) {
	if low >= high {
		return
	}
	pivot := numbers[(low+high)/2]
	i, j := low, high
	for i <= j {
		for numbers[i] < pivot {
			i++
		}
		for numbers[j] > pivot {
			j--
		}
		if i <= j {
			numbers[i], numbers[j] = numbers[j], numbers[i]
			i++
			j--
		}
	}
	quickSort(numbers, low, j)
	quickSort(numbers, i, high)
}

var checksum int

func note(numbers ...int) {
	for _, number := range numbers {
		checksum = checksum*31 + number
	}
}

func main() {
	for range rounds {
		integers := make([]int, numberCount)
		for i := range integers {
			integers[i] = random(1_000_000_000)
		}
		sorted := slices.Clone(integers)
		slices.Sort(sorted)
		note(sorted...)
		note(mergeSort(integers)...)
		quickSort(integers, 0, len(integers)-1)
		note(integers...)

		reals := make([]float64, numberCount)
		for i := range reals {
			reals[i] = float64(random(1_000_000_000)) / 64
		}
		slices.Sort(reals)
		for _, x := range reals {
			note(int(x))
		}

		staff, names := make([]employee, records), make([]string, records)
		for i := range staff {
			names[i] = makeName()
			staff[i] = employee{i, names[i], random(20), 3000 + random(20_000)}
		}
		bySalary := slices.Clone(staff)
		slices.SortStableFunc(bySalary, func(a, b employee) int { return cmp.Compare(a.salary, b.salary) })
		for _, e := range bySalary {
			note(e.id)
		}
		slices.SortFunc(staff, func(a, b employee) int {
			return cmp.Or(cmp.Compare(a.department, b.department), cmp.Compare(b.salary, a.salary), cmp.Compare(a.id, b.id))
		})
		for _, e := range staff {
			note(e.id)
		}
		slices.Sort(names)
		for _, name := range names {
			note(utf8.RuneCountInString(name))
		}
	}
	fmt.Println(checksum)
}
