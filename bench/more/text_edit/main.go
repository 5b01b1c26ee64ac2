// Writes bills in mixed Chinese and English, then takes each line apart and rewrites it.
package main

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

const bills = 550
const lines = 1000

var cities = []string{"北京", "上海", "Hong Kong", "广州", "New York", "西安", "London", "乌鲁木齐"}
var goods = []string{"绿茶", "green tea", "USB 线", "宣纸 A4", "notebook", "毛笔", "red ink", "T恤"}
var notes = []string{"加急 urgent", "please call first", "放在门口", "fragile 易碎 fragile", "none"}

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

func pick(items []string) string { return items[random(len(items))] }

func mustAtoi(text string) int {
	number, err := strconv.Atoi(text)
	if err != nil {
		panic(err)
	}
	return number
}

func writeBill() string {
	var text strings.Builder
	for number := 1; number <= lines; number++ {
		if random(10) == 0 {
			fmt.Fprintf(&text, "# 第%d行 checked by %s\n", number, pick(cities))
			continue
		}
		indent := strings.Repeat(" ", random(4))
		price := fmt.Sprintf("%d.%02d", random(5000), random(100))
		fmt.Fprintf(&text, "%sID-%d | %s | %s x%d", indent, random(1_000_000), pick(cities), pick(goods), 1+random(20))
		fmt.Fprintf(&text, " | price=%s | %s%s\n", price, pick(notes), indent)
	}
	return text.String()
}

func readCents(price string) int {
	dot := strings.IndexByte(price, '.')
	return mustAtoi(price[:dot])*100 + mustAtoi(price[dot+1:])
}

func rewrite(line string) string {
	fields := strings.Split(line, "|")
	for i, field := range fields {
		fields[i] = strings.TrimSpace(field)
	}
	id := mustAtoi(strings.TrimPrefix(fields[0], "ID-"))
	times := strings.LastIndex(fields[2], " x")
	item := strings.ReplaceAll(fields[2][:times], "tea", "茶")
	count := mustAtoi(fields[2][times+2:])
	_, price, _ := strings.Cut(fields[3], "=")
	total := readCents(price) * count
	note := strings.ReplaceAll(fields[4], "fragile", "小心")
	mark := "平"
	if strings.Contains(note, "urgent") {
		mark = "急"
	}
	parts := []string{strconv.FormatInt(int64(id), 16), strings.ToUpper(fields[1]), item, mark + ":" + note, strconv.Itoa(total)}
	return strings.Join(parts, ";")
}

func main() {
	characters, money, urgent, comments := 0, 0, 0, 0
	for range bills {
		var rewritten []string
		for _, raw := range strings.Split(writeBill(), "\n") {
			line := strings.TrimSpace(raw)
			if line == "" {
				continue
			}
			if strings.HasPrefix(line, "#") {
				comments++
			} else {
				rewritten = append(rewritten, rewrite(line))
			}
		}
		report := strings.Join(rewritten, "\n")
		characters += utf8.RuneCountInString(report)
		urgent += strings.Count(report, ";急:")
		for _, line := range rewritten {
			money += mustAtoi(line[strings.LastIndex(line, ";")+1:])
		}
	}
	fmt.Println(characters, money, urgent, comments)
}
