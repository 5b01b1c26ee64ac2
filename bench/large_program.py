#!/usr/bin/env python3
"""Writes a large Jueju program and its twin in Go, to time compilers with. Both print the same number.

The program is many units, each with classes, loops, branches, a closure, a list and text, and with constants and
operators of its own. Every line is reachable, and each unit's argument comes from the one before it.
"""

import argparse
import random
from pathlib import Path
from string import Template

UNITS_PER_GROUP = 20
OPERATORS = [("+", "+"), ("-", "-"), ("*", "*"), ("位异", "^"), ("位并", "|")]

JUEJU_UNIT = Template("""\
储物 点$n(量 x：数、量 y：数)

物 账户$n(量 编号：数) 为
  变参 余额 初$a
  变参 笔数 初0
  事 记账(金额：数)：真假 为
    若余额+金额小0，回假。
    余额 = (余额+金额)取余100000
    笔数 = 笔数+1
    回真

事 移动$n(起点：点$n、步：数)：点$n 为
  量 横 = (起点的x ${first} 步)取余1000
  量 纵 = (起点的y ${second} $b)取余1000
  回点$n(横、纵)

事 分类$n(甲：数)：数 为
  回判甲位交7，
    0，$a。
    1、2，甲 ${third} $c。
    3，甲/$b。
    否则，甲+$d。

事 累计$n(起始：数)：数 为
  量 各数 = 组($c)「它*$a+起始」
  变参 总计 初0
  对各数的索引里的i，
    若各数[i]取余$b 是0，总计 = 总计+各数[i]。
    否则，总计 = 总计-分类$n(i+起始)。
  回总计

事 运行$n(输入：数)：数 为
  量 户 = 账户$n(输入)
  量 记录 = 动行一<数>()
  变参 此点 初点$n(输入、$d)
  量 调整：(数)数 = 「(它 ${first} 输入)取余$d」
  对0止$b 里的轮，
    此点 = 移动$n(此点、调整(轮))
    若户去记账(此点的x-此点的y)，记录去加入(户的余额)。
  变参 结果 初累计$n(输入)
  对记录里的款，结果 = 结果*31+款。
  重复若结果大100000，结果 = 结果/$c。
  量 标签 = "单元$${户的编号}：$${户的笔数}"
  回(结果+标签的长度+分类$n(结果))位交65535

""")

GO_UNIT = Template("""\
type point$n struct{ x, y int32 }

type account$n struct{ id, balance, entries int32 }

func (a *account$n) record(amount int32) bool {
	if a.balance+amount < 0 { return false }
	a.balance = (a.balance + amount) % 100000
	a.entries++
	return true
}
func move$n(from point$n, step int32) point$n {
	x := (from.x ${first} step) % 1000
	y := (from.y ${second} $b) % 1000
	return point$n{x, y}
}
func classify$n(a int32) int32 {
	switch a & 7 {
	case 0: return $a
	case 1, 2: return a ${third} $c
	case 3: return a / $b
	default: return a + $d
	}
}
func total$n(start int32) int32 {
	numbers := makeArray($c, func(i int32) int32 { return i*$a + start })
	var sum int32
	for i := range numbers {
		if numbers[i]%$b == 0 { sum += numbers[i] } else { sum -= classify$n(int32(i) + start) }
	}
	return sum
}
func run$n(input int32) int32 {
	account := &account$n{id: input, balance: $a}
	var history []int32
	here := point$n{input, $d}
	adjust := func(it int32) int32 { return (it ${first} input) % $d }
	for round := int32(0); round < $b; round++ {
		here = move$n(here, adjust(round))
		if account.record(here.x - here.y) { history = append(history, account.balance) }
	}
	result := total$n(input)
	for _, amount := range history { result = result*31 + amount }
	for result > 100000 { result /= $c }
	label := "unit" + strconv.Itoa(int(account.id)) + ":" + strconv.Itoa(int(account.entries))
	return (result + int32(len(label)-2) + classify$n(result)) & 65535
}
""")

GO_PRELUDE = """\
package main

import ("fmt"; "strconv")

func makeArray(length int32, item func(int32) int32) []int32 {
	array := make([]int32, length)
	for i := range array { array[i] = item(int32(i)) }
	return array
}
"""


def unit(number: int, chance: random.Random) -> tuple[str, str]:
    constants = {name: chance.randint(3, 40) for name in "abcd"} | {"n": number}
    operators = {name: chance.choice(OPERATORS) for name in ("first", "second", "third")}
    return (
        JUEJU_UNIT.substitute(constants, **{name: pair[0] for name, pair in operators.items()}),
        GO_UNIT.substitute(constants, **{name: pair[1] for name, pair in operators.items()}),
    )


def chain(name: tuple[str, str], callees: list[tuple[str, str]]) -> tuple[str, str]:
    """A function that passes a number through each of the callees in turn."""
    jueju = "".join(f"  此数 = {callee}(此数)\n" for callee, _ in callees)
    go = "".join(f"\tn = {callee}(n)\n" for _, callee in callees)
    return (
        f"事 {name[0]}(输入：数)：数 为\n  变参 此数 初输入\n{jueju}  回此数\n\n",
        f"func {name[1]}(input int32) int32 {{\n\tn := input\n{go}\treturn n\n}}\n",
    )


def write(folder: Path, lines: int) -> None:
    """Writes `main.jue` and `main.go`, each of about this many lines."""
    chance = random.Random(1)
    units = range(max(1, lines // (JUEJU_UNIT.template.count("\n") + 1)))
    parts = [unit(number, chance) for number in units]
    groups = []
    for first in units[::UNITS_PER_GROUP]:
        groups.append((f"批次{first}", f"group{first}"))
        parts.append(chain(groups[-1], [(f"运行{n}", f"run{n}") for n in units[first : first + UNITS_PER_GROUP]]))
    parts.append(chain(("运行全部", "runAll"), groups))
    parts.append(("事 入口() 为\n  说(运行全部(1))\n", "func main() { fmt.Println(runAll(1)) }\n"))
    (folder / "main.jue").write_text("".join(jueju for jueju, _ in parts), encoding="utf-8")
    (folder / "main.go").write_text(GO_PRELUDE + "".join(go for _, go in parts), encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("lines", type=int)
    options = parser.parse_args()
    write(options.folder, options.lines)
