// Generates JSON documents, writes them out, parses them character by character into a tree, and walks it.
package main

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

const documents = 150

var keys = []string{"id", "name", "标题", "tags", "作者", "price", "children", "备注"}
var words = []string{"明月", "hello world", "say \"hi\"", "春眠不觉晓", "a\\b", "two\nlines", "benchmark"}

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

// A node is nil, a bool, an int, a string, a []node or a map[string]node.
type node any

func generate(depth int) node {
	if depth == 0 {
		switch random(8) {
		case 0:
			return nil
		case 1:
			return random(2) == 0
		case 2, 3, 4:
			return random(200_000) - 100_000
		}
		return words[random(len(words))]
	}
	count := 2 + random(6)
	if random(3) == 0 {
		items := make([]node, count)
		for i := range items {
			items[i] = generate(depth - 1)
		}
		return items
	}
	start := random(8)
	fields := map[string]node{}
	for i := range count {
		fields[keys[(start+i)%8]] = generate(depth - 1)
	}
	return fields
}

func writeText(value string, out *strings.Builder) {
	out.WriteByte('"')
	for _, c := range value {
		switch c {
		case '"', '\\':
			out.WriteByte('\\')
			out.WriteRune(c)
		case '\n':
			out.WriteString(`\n`)
		default:
			out.WriteRune(c)
		}
	}
	out.WriteByte('"')
}

func write(n node, out *strings.Builder) {
	switch n := n.(type) {
	case nil:
		out.WriteString("null")
	case bool:
		out.WriteString(strconv.FormatBool(n))
	case int:
		out.WriteString(strconv.Itoa(n))
	case string:
		writeText(n, out)
	case []node:
		out.WriteByte('[')
		for i, item := range n {
			if i > 0 {
				out.WriteString(", ")
			}
			write(item, out)
		}
		out.WriteByte(']')
	case map[string]node:
		out.WriteByte('{')
		separator := ""
		for key, item := range n {
			out.WriteString(separator)
			separator = ", "
			writeText(key, out)
			out.WriteString(": ")
			write(item, out)
		}
		out.WriteByte('}')
	}
}

type parser struct {
	source string
	at     int
}

func (p *parser) peek() byte {
	for p.source[p.at] == ' ' {
		p.at++
	}
	return p.source[p.at]
}

func (p *parser) next() byte {
	p.at++
	return p.source[p.at-1]
}

func (p *parser) eat(token byte) bool {
	if p.peek() != token {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(token byte) {
	if !p.eat(token) {
		panic(fmt.Sprintf("第%d字应是%c", p.at, token))
	}
}

func (p *parser) readWord(word string, result node) node {
	for i := range len(word) {
		p.expect(word[i])
	}
	return result
}

func (p *parser) readText() string {
	p.expect('"')
	var text strings.Builder
	for c := p.next(); c != '"'; c = p.next() {
		if c == '\\' {
			if c = p.next(); c == 'n' {
				c = '\n'
			}
		}
		text.WriteByte(c)
	}
	return text.String()
}

func (p *parser) readNode() node {
	if p.eat('[') {
		var items []node
		for ; !p.eat(']'); p.eat(',') {
			items = append(items, p.readNode())
		}
		return items
	}
	if p.eat('{') {
		fields := map[string]node{}
		for ; !p.eat('}'); p.eat(',') {
			key := p.readText()
			p.expect(':')
			fields[key] = p.readNode()
		}
		return fields
	}
	switch p.peek() {
	case '"':
		return p.readText()
	case 'n':
		return p.readWord("null", nil)
	case 't':
		return p.readWord("true", true)
	case 'f':
		return p.readWord("false", false)
	}
	start := p.at
	for p.source[p.at] == '-' || '0' <= p.source[p.at] && p.source[p.at] <= '9' {
		p.at++
	}
	number, err := strconv.Atoi(p.source[start:p.at])
	if err != nil {
		panic(err)
	}
	return number
}

func weight(n node) (total int) {
	switch n := n.(type) {
	case nil:
		return 1
	case bool:
		if n {
			return 3
		}
		return 2
	case int:
		return n
	case string:
		return utf8.RuneCountInString(n)
	case []node:
		for _, item := range n {
			total += weight(item)
		}
	case map[string]node:
		for _, item := range n {
			total += weight(item)
		}
		if _, found := n["id"]; found {
			total += 7
		}
	}
	return total
}

func main() {
	characters, checksum := 0, 0
	for range documents {
		var out strings.Builder
		write(generate(6), &out)
		p := parser{source: out.String()}
		characters += utf8.RuneCountInString(p.source)
		checksum += weight(p.readNode())
	}
	fmt.Println(characters, checksum)
}
