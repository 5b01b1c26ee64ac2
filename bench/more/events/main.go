// Parcels flow through a sorting network: an interface with many types, closures in fields, an iterator and a timing wheel.
package main

import (
	"fmt"
	"iter"
)

const lines = 32
const stages = 12
const ticks = 500_000
const longestDelay = 16

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

type parcel struct{ weight, sent int }

type schedule struct {
	now   int
	slots [longestDelay + 1][]func()
}

func (s *schedule) after(delay int, action func()) {
	slot := (s.now + delay) % len(s.slots)
	s.slots[slot] = append(s.slots[slot], action)
}

func (s *schedule) tick() {
	slot := s.now % len(s.slots)
	for _, action := range s.slots[slot] {
		action()
	}
	s.slots[slot] = s.slots[slot][:0]
	s.now++
}

type station interface{ receive(p parcel) }

type belt struct {
	clock *schedule
	delay int
	next  station
}

func (b *belt) receive(p parcel) { b.clock.after(b.delay, func() { b.next.receive(p) }) }

type bench struct {
	work func(parcel) parcel
	next station
}

func (b *bench) receive(p parcel) { b.next.receive(b.work(p)) }

type fork struct {
	test       func(parcel) bool
	main, side station
}

func (f *fork) receive(p parcel) {
	if f.test(p) {
		f.main.receive(p)
	} else {
		f.side.receive(p)
	}
}

type dealer struct {
	routes []station
	turn   int
}

func (d *dealer) receive(p parcel) {
	d.turn = (d.turn + 1) % len(d.routes)
	d.routes[d.turn].receive(p)
}

type packer struct {
	next    station
	held    parcel
	holding bool
}

func (k *packer) receive(p parcel) {
	if k.holding = !k.holding; k.holding {
		k.held = p
	} else {
		k.next.receive(parcel{k.held.weight + p.weight, k.held.sent})
	}
}

type probe struct {
	listeners []func(parcel)
	next      station
}

func (r *probe) receive(p parcel) {
	for _, listener := range r.listeners {
		listener(p)
	}
	r.next.receive(p)
}

type depot struct {
	clock         *schedule
	count, waited int
}

func (d *depot) receive(p parcel) {
	d.count++
	d.waited += d.clock.now - p.sent
}

func supply(batch int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for {
			base := 1 + random(100)
			for i := range batch {
				if !yield(base + i) {
					return
				}
			}
		}
	}
}

func main() {
	clock := &schedule{}
	end := &depot{clock: clock}
	weighed, heavy := 0, 0
	weigh := func(p parcel) { weighed += p.weight }
	alarm := func(p parcel) {
		if p.weight > 150 {
			heavy++
		}
	}
	stations := []station{end}
	for range stages {
		behind := stations
		stations = make([]station, lines)
		for i := range stations {
			next, side := behind[random(len(behind))], behind[random(len(behind))]
			setting := 1 + random(longestDelay)
			switch random(12) {
			case 0, 1, 2:
				stations[i] = &belt{clock, setting, next}
			case 3, 4:
				stations[i] = &bench{func(p parcel) parcel { return parcel{p.weight + setting, p.sent} }, next}
			case 5:
				stations[i] = &bench{func(p parcel) parcel { return parcel{p.weight * 3 / 4, p.sent} }, next}
			case 6:
				stations[i] = &fork{func(p parcel) bool { return p.weight > setting*8 }, next, side}
			case 7:
				stations[i] = &fork{func(p parcel) bool { return p.weight%2 == 0 }, next, side}
			case 8:
				stations[i] = &dealer{routes: []station{next, side}}
			case 9:
				stations[i] = &packer{next: next}
			default:
				stations[i] = &probe{[]func(parcel){weigh, alarm}, next}
			}
		}
	}
	sent := 0
	for weight := range supply(5) {
		if weight%7 == 0 {
			continue
		}
		stations[random(lines)].receive(parcel{weight, clock.now})
		if sent++; sent%8 == 0 {
			clock.tick()
		}
		if sent == ticks*8 {
			break
		}
	}
	fmt.Println(end.count, end.waited, weighed, heavy)
}
