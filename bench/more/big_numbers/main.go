// Big integers on 32-bit limbs with 64-bit carries, then a CRC-32 over the bytes of the decimal digits.
package main

import (
	"fmt"
	"strings"
)

const base = 1_000_000_000
const factorialOf = 12_000
const fibonacci = 80_000
const passes = 600

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

type big []int32

func (a big) plus(b big) big {
	sum := make(big, max(len(a), len(b))+1)
	var carry int64
	for i := range sum {
		if i < len(a) {
			carry += int64(a[i])
		}
		if i < len(b) {
			carry += int64(b[i])
		}
		sum[i] = int32(carry % base)
		carry /= base
	}
	return sum.trimmed()
}

func (a big) times(b big) big {
	product := make(big, len(a)+len(b))
	for i, x := range a {
		var carry int64
		for j, y := range b {
			carry += int64(product[i+j]) + int64(x)*int64(y)
			product[i+j] = int32(carry % base)
			carry /= base
		}
		product[i+len(b)] = int32(carry)
	}
	return product.trimmed()
}

func (a big) div(divisor int64) big {
	quotient := make(big, len(a))
	var rest int64
	for i := len(a) - 1; i >= 0; i-- {
		rest = rest*base + int64(a[i])
		quotient[i] = int32(rest / divisor)
		rest %= divisor
	}
	return quotient.trimmed()
}

func (a big) String() string {
	var text strings.Builder
	fmt.Fprint(&text, a[len(a)-1])
	for i := len(a) - 2; i >= 0; i-- {
		fmt.Fprintf(&text, "%09d", a[i])
	}
	return text.String()
}

func (a big) trimmed() big {
	for len(a) > 1 && a[len(a)-1] == 0 {
		a = a[:len(a)-1]
	}
	return a
}

var crcTable = makeCRCTable()

func makeCRCTable() (table [256]uint32) {
	for i := range table {
		crc := uint32(i)
		for range 8 {
			if crc&1 == 1 {
				crc = crc>>1 ^ 0xEDB88320
			} else {
				crc >>= 1
			}
		}
		table[i] = crc
	}
	return table
}

func crc32(start uint32, bytes []byte) uint32 {
	crc := ^start
	for _, b := range bytes {
		crc = crcTable[byte(crc)^b] ^ crc>>8
	}
	return ^crc
}

func main() {
	factorial := big{1}
	for n := int32(2); n <= factorialOf; n++ {
		factorial = big{n}.times(factorial)
	}
	previous, current := big{0}, big{1}
	for range fibonacci {
		previous, current = current, previous.plus(current)
	}
	result := factorial.times(factorial).times(current)
	for range 1000 {
		result = result.div(int64(2 + random(1_000_000)))
	}
	bytes := []byte(result.String())
	var checksum uint32
	for range passes {
		checksum = crc32(checksum, bytes)
	}
	fmt.Println(len(bytes), int32(checksum))
}
