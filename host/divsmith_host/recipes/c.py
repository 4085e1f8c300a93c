"""Recipes as C, in which a sum has no carry-out and a shift by a whole word is undefined."""

from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from divsmith.errors import UsageError
from divsmith.recipes.estimate import Estimate
from divsmith.recipes.magic import Magic
from divsmith.recipes.steps import Recipe

from .signed import SignedMagic

_LONGEST = 64  # of C's own integers, and of a constant
_WORDS = (8, 16, 32, _LONGEST, 128)
_DOUBLE = "__extension__ typedef unsigned __int128 uint128_t; /* GCC and Clang have it. */\n"


@dataclass(frozen=True)
class _Term:
    text: str
    greatest: int

    def __rshift__(self, bits: int) -> "_Term":
        if not self.greatest >> bits:
            return _Term(f"({self.text} & 0)", 0)  # `bits` may be more than the word has
        return _Term(f"({self.text} >> {bits})", self.greatest >> bits) if bits else self


class _Body(NamedTuple):
    """Assignments that leave the estimate in `q`, given the dividend's magnitude in `n`."""

    assignments: list[tuple[str, str]]
    word: int
    """The bits in each variable."""


def c_function(
    estimate: Estimate | SignedMagic, by: int, width: int, signed: bool, corrections: int | None
) -> str:
    """With `corrections` None, a recipe may trade guard bits for them, to keep within one word."""
    if width > _LONGEST:
        raise UsageError(f"C has no integers of {width} bits: give a --width of 64 or less")
    words = [word for word in _WORDS if word >= width]
    divisor, greatest = abs(by), 1 << width - 1 if signed else (1 << width) - 1
    if corrections is None:
        assert isinstance(estimate, Recipe)
        narrower = map(estimate.guarded, count(estimate.guard, -1))
        estimate = next(recipe for recipe in narrower if _steps(recipe, greatest, words[0]))
        corrections = estimate.shortfall(divisor, greatest)
    body = next(filter(None, (_body(estimate, greatest, word) for word in words)), None)
    if not body:
        raise UsageError(
            f"{estimate} needs more than 128 bits: give it fewer guard bits, or let divsmith "
            "derive the steps"
        )

    outer, inner = f"{'u' * (not signed)}int{words[0]}_t", f"uint{body.word}_t"
    magnitude, result = "dividend", "q"
    if signed:
        magnitude = f"({inner})(dividend < 0 ? 0u - ({inner})dividend : ({inner})dividend)"
        result = f"({outer})(dividend {'<' if by > 0 else '>'} 0 ? 0u - q : q)"
    elif inner != outer:
        result = f"({outer})q"

    def assigned(name: str, text: str) -> str:
        # C computes with words shorter than `int` as `int`.
        text = f"({inner})({text})" if body.word < 32 else text
        return f"{name} = {text};"

    others = sorted({name for name, _ in body.assignments} - {"q"})
    lines = [f"{inner} n = {magnitude};", f"{inner} {', '.join([*others, 'q'])};"]
    lines += [assigned(*assignment) for assignment in body.assignments]
    if corrections:
        loop = "if" if corrections == 1 else "while"
        lines.append(f"{loop} (n - q * {divisor}u >= {divisor}u) q++;")
    name = f"divide_{'s' if signed else 'u'}{width}_by_{'minus_' * (by < 0)}{divisor}"
    opening = [
        "#include <stdint.h>\n",
        *[_DOUBLE] * (body.word > _LONGEST),
        f"/* dividend / {by}, for any {'un' * (not signed)}signed dividend of {width} bits."
        f"\n   Method: {estimate}{', then a correction' * bool(corrections)}. */",
        f"{outer} {name}({outer} dividend)\n{{",
    ]
    return "\n".join([*opening, *(f"    {line}" for line in [*lines, f"return {result};"]), "}\n"])


def _body(estimate: Estimate | SignedMagic, greatest: int, word: int) -> _Body | None:
    """None if a value outgrows the word."""
    if isinstance(estimate, Recipe):
        return _steps(estimate, greatest, word)
    if isinstance(estimate, SignedMagic):
        # With an odd multiplier, the lowest part of the product has a one to take.
        multiplier, shift = abs(estimate.multiplier), estimate.shift
        zeros = min((multiplier & -multiplier).bit_length() - 1, shift)
        less = f" - (dividend {'<' if estimate.multiplier > 0 else '>'} 0 ? 1u : 0u)"
        return _product(Magic(multiplier >> zeros, shift - zeros), less, greatest, word)
    assert isinstance(estimate, Magic)
    return _product(estimate, "", greatest, word)


def _product(magic: Magic, less: str, greatest: int, word: int) -> _Body | None:
    """One that outgrows a long word is summed in halves of a word, from the lowest up."""
    n, half = _Term("n", greatest) >> magic.pre_shift, word // 2
    multiplier, addend, shift = magic.multiplier, magic.addend, magic.shift
    most, assignments, extra = n.greatest * multiplier + addend, [], less

    def total(factor: int, term: int) -> str:
        return f"({n.text} * 0x{factor:X}u{f' + 0x{term:X}u' * bool(term)}{extra})"

    while most >> word or (multiplier | addend) >> _LONGEST:
        if word < _LONGEST or n.greatest >> half or shift < half:
            return None
        (multiplier, factor), (addend, term) = (divmod(v, 1 << half) for v in (multiplier, addend))
        assignments.append(("q", f"{total(factor, term)} >> {half}"))
        most, shift, extra = most >> half, shift - half, " + q"
    quotient = _bare(_Term(total(multiplier, addend), most) >> shift)
    return _Body([*assignments, ("q", quotient)], word)


def _steps(recipe: Recipe, greatest: int, word: int) -> _Body | None:
    assignments, a, guard = [], _Term("n", greatest), recipe.guard
    scaled = _Term(f"(n << {guard})", greatest << guard) if guard > 0 else a >> -guard
    if scaled.greatest >> word:
        return None
    if not recipe.steps:
        return _Body([("q", _bare(scaled))], word)
    if guard:
        assignments, a = [("a", _bare(scaled))], _Term("a", scaled.greatest)
    q = a
    for step in recipe.steps:
        left, right = step.operands(a, q)
        x, y, most = left.text, right.text, left.greatest + right.greatest
        if not most >> word:
            total = _Term(f"({x} + {y})", most) >> step.outer
        elif step.outer:  # half of the sum, with no carry to lose
            total = _Term(f"(({x} & {y}) + (({x} ^ {y}) >> 1))", most >> 1) >> step.outer - 1
        else:
            return None
        assignments.append(("q", _bare(total)))
        q = _Term("q", total.greatest)
    return _Body(assignments, word)


def _bare(term: _Term) -> str:
    return term.text[1:-1] if term.text.startswith("(") else term.text
