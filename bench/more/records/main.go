// Reports over sales records: grouping, filtering, sums and distinct values, maps keyed by numbers and strings, optional numbers.
package main

import (
	"fmt"
	"maps"
	"slices"
	"unicode/utf8"
)

const records = 20_000
const customers = 3000
const rounds = 130

var cities = []string{"北京", "上海", "广州", "深圳", "成都", "杭州", "西安", "武汉"}

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

type sale struct {
	customer         int
	city, sku        string
	month, amount    int
	discount, rating *int
}

func maybe(bound int) *int {
	if random(3) == 0 {
		return nil
	}
	number := 1 + random(bound)
	return &number
}

func (s *sale) paid() int {
	if s.discount == nil {
		return s.amount
	}
	return s.amount - s.amount**s.discount/100
}

func groupBy[T any, K comparable](items []T, key func(T) K) map[K][]T {
	groups := map[K][]T{}
	for _, item := range items {
		k := key(item)
		groups[k] = append(groups[k], item)
	}
	return groups
}

func regularsSpending(sales []*sale) (total int) {
	for _, own := range groupBy(sales, func(s *sale) int { return s.customer }) {
		if len(own) >= 5 {
			for _, s := range own {
				total += s.paid()
			}
		}
	}
	return total
}

func cityScore(sales []*sale) (score int) {
	for city, local := range groupBy(sales, func(s *sale) string { return s.city }) {
		stars, rated := 0, 0
		products := map[string]bool{}
		for _, s := range local {
			if s.rating != nil {
				stars += *s.rating
				rated++
			}
			products[s.sku] = true
		}
		score += stars*100/rated + len(products)*utf8.RuneCountInString(city)
	}
	return score
}

func bestMonth(sales []*sale) int {
	totals := map[int]int{}
	for _, s := range sales {
		totals[s.month] += s.paid()
	}
	return slices.Max(slices.Collect(maps.Values(totals)))
}

func rises(sales []*sale) (count int) {
	for i := 1; i < len(sales); i++ {
		if sales[i].paid() > sales[i-1].paid() {
			count++
		}
	}
	return count
}

func shipping(sales []*sale, fees map[string]int) (total int) {
	for _, s := range sales {
		total += fees[s.sku]
	}
	return total
}

func main() {
	var skus, shipped []string
	for i := range 1000 {
		skus = append(skus, fmt.Sprintf("SKU-%d", i))
		if random(4) != 0 {
			shipped = append(shipped, skus[i])
		}
	}
	fees := map[string]int{}
	for _, sku := range shipped {
		fees[sku] = 5 + random(20)
	}
	all := make([]*sale, records)
	for i := range all {
		all[i] = &sale{random(customers), cities[random(8)], skus[random(1000)], 1 + random(12), 10 + random(990), maybe(50), maybe(5)}
	}
	checksum := 0
	for range rounds {
		threshold := random(400)
		chosen := slices.DeleteFunc(slices.Clone(all), func(s *sale) bool { return s.amount < threshold })
		for _, figure := range []int{regularsSpending(chosen), cityScore(chosen), bestMonth(chosen), rises(chosen), shipping(chosen, fees)} {
			checksum = checksum*31 + figure
		}
	}
	fmt.Println(checksum)
}
