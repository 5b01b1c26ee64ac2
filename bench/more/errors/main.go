// Handles transfers that often fail: panics cross several frames, are recovered and raised again, and run deferred calls.
package main

import (
	"fmt"
	"strconv"
	"unicode/utf8"
)

const requests = 1_000_000
const accounts = 100

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

type noAccount struct {
	message string
	account int
}

type shortOfFunds struct {
	message string
	missing int
}

type badRequest struct {
	message, text string
	cause         error
}

type request struct{ from, to, amount string }

func readNumber(text string) int {
	number, err := strconv.Atoi(text)
	if err != nil {
		panic(badRequest{fmt.Sprintf("读不懂「%s」", text), text, err})
	}
	return number
}

type bank struct {
	balances       [accounts]int
	active, closed int
}

func (b *bank) verify(account int) {
	if account >= accounts {
		panic(noAccount{fmt.Sprintf("没有账户%d", account), account})
	}
}

func (b *bank) withdraw(account, amount int) {
	b.verify(account)
	if missing := amount - b.balances[account]; missing > 0 {
		panic(shortOfFunds{fmt.Sprintf("还差%d元", missing), missing})
	}
	b.balances[account] -= amount
}

func (b *bank) deposit(account, amount int) {
	b.verify(account)
	b.balances[account] += amount
}

func (b *bank) transfer(from, to, amount int) {
	b.withdraw(from, amount)
	defer func() {
		if err := recover(); err != nil {
			b.deposit(from, amount)
			panic(err)
		}
	}()
	b.deposit(to, amount)
}

func (b *bank) handle(r request, layers int) {
	b.active++
	defer func() {
		b.active--
		b.closed++
	}()
	if layers > 0 {
		b.handle(r, layers-1)
	} else {
		b.transfer(readNumber(r.from), readNumber(r.to), readNumber(r.amount))
	}
}

func makeNumber(bound int) string {
	if random(20) == 0 {
		return strconv.Itoa(random(bound)) + "x"
	}
	return strconv.Itoa(random(bound))
}

func main() {
	var b bank
	for i := range b.balances {
		b.balances[i] = 1000
	}
	done, missing, characters := 0, 0, 0
	serve := func(r request) {
		defer func() {
			switch err := recover().(type) {
			case nil:
				done++
			case shortOfFunds:
				missing += err.missing
			case noAccount:
				characters += utf8.RuneCountInString(err.message)
			case badRequest:
				characters += utf8.RuneCountInString(err.message) + len(err.text)
			default:
				panic(err)
			}
		}()
		b.handle(r, random(4))
	}
	for range requests {
		serve(request{makeNumber(accounts + 10), makeNumber(accounts + 10), makeNumber(800)})
	}
	fmt.Println(done, missing, characters, b.active, b.closed)
}
