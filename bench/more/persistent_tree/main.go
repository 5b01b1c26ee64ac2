// An immutable generic AVL map: inserts, deletes and lookups, with some old versions kept.
package main

import (
	"cmp"
	"fmt"
)

const keys = 50_000
const steps = 300_000
const saveEvery = 5000
const versions = 16

var seed uint64 = 1

func random(bound int) int {
	seed = seed*6364136223846793005 + 1442695040888963407
	return int(int32(seed>>33) % int32(bound))
}

// The empty tree is nil.
type tree[K cmp.Ordered, V any] struct {
	left, right *tree[K, V]
	key         K
	value       V
	levels      int
}

func (t *tree[K, V]) height() int {
	if t == nil {
		return 0
	}
	return t.levels
}

func branch[K cmp.Ordered, V any](left *tree[K, V], key K, value V, right *tree[K, V]) *tree[K, V] {
	return &tree[K, V]{left, right, key, value, max(left.height(), right.height()) + 1}
}

func balance[K cmp.Ordered, V any](left *tree[K, V], key K, value V, right *tree[K, V]) *tree[K, V] {
	if left.height() > right.height()+1 {
		inner := left.right
		if inner.height() > left.left.height() {
			return branch(branch(left.left, left.key, left.value, inner.left), inner.key, inner.value, branch(inner.right, key, value, right))
		}
		return branch(left.left, left.key, left.value, branch(inner, key, value, right))
	}
	if right.height() > left.height()+1 {
		inner := right.left
		if inner.height() > right.right.height() {
			return branch(branch(left, key, value, inner.left), inner.key, inner.value, branch(inner.right, right.key, right.value, right.right))
		}
		return branch(branch(left, key, value, inner), right.key, right.value, right.right)
	}
	return branch(left, key, value, right)
}

func (t *tree[K, V]) insert(key K, value V) *tree[K, V] {
	switch {
	case t == nil:
		return branch(nil, key, value, nil)
	case key < t.key:
		return balance(t.left.insert(key, value), t.key, t.value, t.right)
	case key > t.key:
		return balance(t.left, t.key, t.value, t.right.insert(key, value))
	}
	return branch(t.left, key, value, t.right)
}

func (t *tree[K, V]) remove(key K) *tree[K, V] {
	switch {
	case t == nil:
		return nil
	case key < t.key:
		return balance(t.left.remove(key), t.key, t.value, t.right)
	case key > t.key:
		return balance(t.left, t.key, t.value, t.right.remove(key))
	case t.right == nil:
		return t.left
	}
	heir := t.right
	for heir.left != nil {
		heir = heir.left
	}
	return balance(t.left, heir.key, heir.value, t.right.remove(heir.key))
}

// find gives the zero value for a missing key.
func (t *tree[K, V]) find(key K) (value V) {
	for t != nil {
		switch {
		case key < t.key:
			t = t.left
		case key > t.key:
			t = t.right
		default:
			return t.value
		}
	}
	return value
}

func (t *tree[K, V]) size() int {
	if t == nil {
		return 0
	}
	return t.left.size() + 1 + t.right.size()
}

func main() {
	names := make([]string, 500)
	for i := range names {
		names[i] = fmt.Sprintf("户%d", i)
	}
	var ledger *tree[int, int]
	var roster *tree[string, int]
	var saved [versions]*tree[int, int]
	checksum, entries := 0, 0
	for step := range steps {
		key := random(keys)
		if random(3) == 0 {
			ledger = ledger.remove(key)
		} else {
			ledger = ledger.insert(key, step)
		}
		checksum += ledger.find(random(keys))
		if step%8 == 0 {
			checksum += saved[random(versions)].find(key)
			name := names[random(len(names))]
			roster = roster.insert(name, roster.find(name)+1)
		}
		if step%saveEvery == 0 {
			saved[random(versions)] = ledger
		}
	}
	for _, version := range saved {
		entries += version.size()
	}
	fmt.Println(checksum, ledger.height(), entries, roster.find("户7"))
}
