import ast
import random
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import pytest
from amaranth.sim import Simulator

from divsmith import Division, RestoringDivider, UsageError, routines
from divsmith.routines import Double, Word


class Kind(NamedTuple):
    """A division, by the words in its operands. Its results are as long as its divisor."""

    dividend: int
    divisor: int
    signed: bool

    def span(self, words, width):
        size = 1 << words * width
        return range(-size // 2, size // 2) if self.signed else range(size)

    def exact(self, n, d, width):
        """Quotient and remainder, or None outside the range."""
        if d == 0:
            return None
        quotient = abs(n) // abs(d) * (1 if (n < 0) == (d < 0) else -1)
        return (quotient, n - quotient * d) if quotient in self.span(self.divisor, width) else None

    def wanted(self, n, d, width):
        span = self.span(self.divisor, width)
        ones = -1 if self.signed else span[-1]
        if self.dividend > self.divisor:
            fallback = (span[0] if self.signed else ones,) * 2
        else:
            fallback = (n, 0) if d else (ones, n)
        return self.exact(n, d, width) or fallback

    def numbers(self, values):
        return tuple(value.signed if self.signed else value.value for value in values)


SHORT, SIGNED_SHORT = Kind(1, 1, False), Kind(1, 1, True)
LONG, SIGNED_LONG = Kind(2, 1, False), Kind(2, 1, True)
DOUBLE, SIGNED_DOUBLE = Kind(2, 2, False), Kind(2, 2, True)


def with_shortcut(divide, signed_divide, n, d):
    return routines.signed_double_from_long(divide, n, d, signed_divide=signed_divide)


# What each routine gives, the divides that it is built on, and the most that it takes of them.
ROUTINES = {
    routines.shift_and_subtract: (LONG, [], 0),
    routines.unsigned_from_signed: (SHORT, [SIGNED_SHORT], 1),
    routines.unsigned_from_signed_long: (SHORT, [SIGNED_LONG], 1),
    routines.unsigned_long_from_short: (LONG, [SHORT], 2),
    routines.signed_long_from_unsigned: (SIGNED_LONG, [LONG], 1),
    routines.unsigned_double_from_long: (DOUBLE, [LONG], 2),
    routines.signed_double_from_long: (SIGNED_DOUBLE, [LONG], 2),
    with_shortcut: (SIGNED_DOUBLE, [LONG, SIGNED_LONG], 2),
}
every_routine = pytest.mark.parametrize("routine", ROUTINES, ids=lambda routine: routine.__name__)


class Primitive:
    """A divide instruction that counts its calls, and rejects any outside its range."""

    def __init__(self, kind, width, compute=None):
        self.kind, self.width, self.calls = kind, width, 0
        self.compute = compute or partial(kind.exact, width=width)

    def __call__(self, n, d):
        self.calls += 1
        assert isinstance(n, Double if self.kind.dividend == 2 else Word) and d.width == self.width
        operands = self.kind.numbers((n, d))
        assert self.kind.exact(*operands, self.width), f"{operands} is out of range"
        return tuple(Word(result, self.width) for result in self.compute(*operands))


def check(routine, kind, primitives, width, operands):
    """Returns how often the routine took each number of divides."""
    divides = Counter()
    make = {1: Word, 2: Double.split}
    for n, d in operands:
        before = sum(primitive.calls for primitive in primitives)
        got = routine(*primitives, make[kind.dividend](n, width), make[kind.divisor](d, width))
        assert kind.numbers(got) == kind.wanted(n, d, width), (n, d)
        divides[sum(primitive.calls for primitive in primitives) - before] += 1
    return divides


def every_pair(kind, width):
    return product(kind.span(kind.dividend, width), kind.span(kind.divisor, width))


def some_pairs(kind, width, count):
    draw = random.Random(0)
    dividends, divisors = kind.span(kind.dividend, width), kind.span(kind.divisor, width)
    ends = [(span[0], span[-1], 0, 1, span[-1] // 2 + 1) for span in (dividends, divisors)]
    yield from product(*ends)
    for _ in range(count):
        d, quotient = (
            draw.randint(divisors[0], divisors[-1]) >> draw.randrange(kind.divisor * width)
            for _ in range(2)
        )
        near = quotient * d + draw.choice([-1, 0, 1, draw.randint(0, abs(d))])
        yield near if near in dividends else draw.randint(dividends[0], dividends[-1]), d


@every_routine
@pytest.mark.parametrize("width", [3, pytest.param(4, marks=pytest.mark.slow)])
def test_every_pair(routine, width):
    kind, bases, most = ROUTINES[routine]
    primitives = [Primitive(base, width) for base in bases]
    divides = check(routine, kind, primitives, width, every_pair(kind, width))
    assert max(divides) == most + (routine is routines.unsigned_long_from_short) * (width % 2)
    assert all(primitive.calls for primitive in primitives)


@every_routine
@pytest.mark.parametrize("width", [2, 7, 16, 33, 64])
def test_other_word_sizes(routine, width):
    kind, bases, _ = ROUTINES[routine]
    primitives = [Primitive(base, width) for base in bases]
    check(routine, kind, primitives, width, some_pairs(kind, width, 300))


class SimulatedCore:
    """A divider in Amaranth's simulator, which runs only while a caller waits for a result."""

    def __init__(self, kind):
        signedness = "signed" if kind.signed else "unsigned"
        self.core = RestoringDivider(Division(long=kind.dividend == 2, signedness=signedness))
        self.simulator = Simulator(self.core)
        self.simulator.add_clock(1e-6)
        self.simulator.add_testbench(self.serve, background=True)

    async def serve(self, context):
        i, o = self.core.i, self.core.o
        context.set(o.ready, 1)
        while True:
            context.set(i.payload, self.operands)
            context.set(i.valid, 1)
            await context.tick().until(i.ready)
            context.set(i.valid, 0)
            (result,) = await context.tick().sample(o.payload).until(o.valid)
            self.result = result.quotient, result.remainder
            await context.tick()

    def __call__(self, n, d):
        self.operands, self.result = {"dividend": n, "divisor": d}, None
        while self.result is None:
            self.simulator.advance()
        return self.result


@every_routine
def test_on_a_simulated_core(routine):
    kind, bases, most = ROUTINES[routine]
    primitives = [Primitive(base, 32, SimulatedCore(base)) for base in bases]
    operands = [*some_pairs(kind, 32, 40)]
    if kind == DOUBLE:
        operands.append((2**64 - 1, 2**32 + 3))  # overflows if the estimate is not lowered first
    assert max(check(routine, kind, primitives, 32, operands)) == most
    assert all(primitive.calls for primitive in primitives)


def test_second_divide_only_for_a_long_quotient():
    for n, d in some_pairs(DOUBLE, 8, 500):
        divides = check(
            routines.unsigned_double_from_long, DOUBLE, [Primitive(LONG, 8)], 8, [(n, d)]
        )
        assert [*divides] == [0 if d == 0 else 1 if n // d < 256 else 2]


@pytest.mark.parametrize(
    "first", [routines.unsigned_from_signed, routines.unsigned_from_signed_long]
)
def test_chain_from_a_signed_core(first):
    def chain(signed_divide, n, d):
        short = partial(first, signed_divide)
        long = partial(routines.unsigned_long_from_short, short)
        return routines.signed_double_from_long(long, n, d)

    _, (base,), _ = ROUTINES[first]
    operands = some_pairs(SIGNED_DOUBLE, 32, 300)
    assert max(check(chain, SIGNED_DOUBLE, [Primitive(base, 32)], 32, operands)) == 4


def test_routines_cannot_reach_the_integer_in_a_word():
    sources = [p for p in Path(routines.__file__).parent.glob("*.py") if p.name != "word.py"]
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_text()))]
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    instructions = {"negative", "like", "leading_zeros", "multiply_high"}
    assert attributes == {"high", "low", "width"} | instructions


@pytest.mark.parametrize(
    "operation",
    [
        "int(w)",
        "w // w",
        "w % w",
        "divmod(w, w)",
        "w + 16",
        "w + -1",
        "w << 4",
        "w >> -1",
        "w >> w",
    ],
)
def test_word_refuses_what_is_no_instruction(operation):
    with pytest.raises((TypeError, UsageError)):
        eval(operation, {"w": Word(9, 4)})


def test_word_wraps():
    word = Word(-7, 4)
    assert (word.value, word.signed) == (9, -7)
    assert [word + 8, word - 10, word * word, word << 1, -word] == [1, 15, 1, 2, 7]
    assert word.multiply_high(word) == 5


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: Word(16, 4),
        lambda: Word(-9, 4),
        lambda: Word(0, 1),
        lambda: Double.split(256, 4),
        lambda: routines.shift_and_subtract(Double.split(9, 4), Word(3, 8)),
    ],
)
def test_wrong_sizes_are_refused(mistake):
    with pytest.raises(UsageError, match="bits"):
        mistake()
