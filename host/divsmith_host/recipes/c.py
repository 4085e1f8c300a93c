"""Writes a formula as a C function.

C differs from hardware in two ways that matter here: a sum has no carry out, and a shift by the
width of the type is undefined. So each expression carries its maximum value along.
"""

from dataclasses import dataclass
from typing import NamedTuple

from divsmith.errors import UsageError
from divsmith.recipes.digits import trailing_zeros
from divsmith.recipes.magic import Magic
from divsmith.recipes.steps import Recipe

from .signed import SignedMagic

Formula = Magic | Recipe | SignedMagic

_MAX_STANDARD_BITS = 64  # the limit for the integer types and the constants of standard C
_INT_BITS = 32
_TYPE_BITS = (8, 16, 32, 64, 128)
_UINT128 = "__extension__ typedef unsigned __int128 uint128_t; /* Needs GCC or Clang. */"


@dataclass(frozen=True)
class _Expression:
    text: str
    """A name, or an expression in parentheses."""
    maximum: int

    def __rshift__(self, bits: int) -> "_Expression":
        if self.maximum >> bits == 0:  # the shift might be as wide as the type, so avoid it
            return _Expression(f"({self.text} & 0)", 0)
        if bits == 0:
            return self
        return _Expression(f"({self.text} >> {bits})", self.maximum >> bits)

    @property
    def without_parentheses(self) -> str:
        return self.text[1:-1] if self.text.startswith("(") else self.text


class _Assignment(NamedTuple):
    variable: str
    value: str
    comment: str = ""


class _Body(NamedTuple):
    """Assignments that compute the estimate `q` from `n`, which is the dividend's magnitude."""

    assignments: list[_Assignment]
    type_bits: int
    """The width of all variables."""


def max_magnitude(width: int, signed: bool) -> int:
    """The largest magnitude of a dividend of `width` bits."""
    return 1 << (width - 1) if signed else (1 << width) - 1


def c_function(formula: Formula, by: int, width: int, signed: bool, max_error: int | None) -> str:
    """A C function that divides by `by`. The formula's result may be up to `max_error` too small.

    If `max_error` is None, `formula` is a recipe that may lose guard bits until it fits the type of
    the dividend. Its error bound then gives `max_error`.
    """
    if width > _MAX_STANDARD_BITS:
        raise UsageError(f"C has no integer type of {width} bits: give a --width of 64 or less")
    usable_types = [bits for bits in _TYPE_BITS if bits >= width]
    dividend_bits, max_dividend = usable_types[0], max_magnitude(width, signed)
    if max_error is None:
        assert isinstance(formula, Recipe)
        while _shift_add_body(formula, max_dividend, dividend_bits) is None:
            formula = formula.with_guard(formula.guard - 1)
        max_error = formula.max_error(abs(by), max_dividend)
        assert max_error is not None  # fewer guard bits can only make Q smaller
    body = _narrowest_body(formula, max_dividend, usable_types)

    if signed:
        signedness, dividend_type, name = "signed", f"int{dividend_bits}_t", f"divide_s{width}"
    else:
        signedness, dividend_type, name = "unsigned", f"uint{dividend_bits}_t", f"divide_u{width}"
    name += f"_by_minus_{-by}" if by < 0 else f"_by_{by}"
    method = f"{formula}, then a correction" if max_error else str(formula)

    lines = ["#include <stdint.h>", ""]
    if body.type_bits > _MAX_STANDARD_BITS:
        lines += [_UINT128, ""]
    lines += [
        f"/* Returns dividend / {by}, for any {signedness} dividend of {width} bits.",
        f"   Method: {method}. */",
        f"{dividend_type} {name}({dividend_type} dividend)",
        "{",
        *(f"    {line}" for line in _statements(body, by, signed, dividend_type, max_error)),
        "}",
    ]
    return "\n".join(lines) + "\n"


def _statements(
    body: _Body, by: int, signed: bool, dividend_type: str, max_error: int
) -> list[str]:
    work_type, divisor = f"uint{body.type_bits}_t", abs(by)
    if signed:
        unsigned = f"({work_type})dividend"
        lines = [
            "/* Divide the magnitude, and give the quotient its sign at the end. */",
            f"{work_type} n = ({work_type})(dividend < 0 ? 0u - {unsigned} : {unsigned});",
        ]
    else:
        lines = [f"{work_type} n = dividend;"]
    variables = sorted({assignment.variable for assignment in body.assignments})
    lines.append(f"{work_type} {', '.join(variables)};")

    for assignment in body.assignments:
        value = assignment.value
        if body.type_bits < _INT_BITS:  # C promotes such operands to int, so cast the result back
            value = f"({work_type})({value})"
        comment = f" /* {assignment.comment} */" if assignment.comment else ""
        lines.append(f"{assignment.variable} = {value};{comment}")

    if max_error:
        keyword = "if" if max_error == 1 else "while"
        lines += [
            "/* Correction: q is too small if the remainder is not less than the divisor. */",
            f"{keyword} (n - q * {divisor}u >= {divisor}u) q++;",
        ]

    if signed:
        quotient_is_negative = "dividend < 0" if by > 0 else "dividend > 0"
        lines.append(f"return ({dividend_type})({quotient_is_negative} ? 0u - q : q);")
    elif work_type != dividend_type:
        lines.append(f"return ({dividend_type})q;")
    else:
        lines.append("return q;")
    return lines


def _narrowest_body(formula: Formula, max_dividend: int, usable_types: list[int]) -> _Body:
    for type_bits in usable_types:
        if isinstance(formula, Recipe):
            body = _shift_add_body(formula, max_dividend, type_bits)
        elif isinstance(formula, SignedMagic):
            body = _signed_multiply_body(formula, max_dividend, type_bits)
        else:
            body = _multiply_body(formula, max_dividend, type_bits)
        if body is not None:
            return body
    raise UsageError(
        f"{formula} needs more than 128 bits, which C does not have: give it fewer guard bits, or "
        "let divsmith derive the steps"
    )


def _signed_multiply_body(magic: SignedMagic, max_dividend: int, type_bits: int) -> _Body | None:
    """On magnitudes, the compiler's rounding of a negative product is (product - 1) >> shift."""
    # Make the multiplier odd. The lowest partial product is then not 0, so it cannot underflow.
    zeros = min(trailing_zeros(magic.multiplier), magic.shift)
    unsigned = Magic(abs(magic.multiplier) >> zeros, magic.shift - zeros)
    rounding = f" - (dividend {magic.negative_product_operator} 0 ? 1u : 0u)"
    return _multiply_body(unsigned, max_dividend, type_bits, rounding)


def _multiply_body(
    magic: Magic, max_dividend: int, type_bits: int, extra_term: str = ""
) -> _Body | None:
    """None if the product does not fit the type. `extra_term` is C text that the sum ends with."""
    n = _Expression("n", max_dividend) >> magic.pre_shift
    multiplier, addend, shift = magic.multiplier, magic.addend, magic.shift
    maximum = n.maximum * multiplier + addend

    def multiply_add(multiplier: int, addend: int, extra_term: str) -> str:
        addend_term = f" + 0x{addend:X}u" if addend else ""
        return f"({n.text} * 0x{multiplier:X}u{addend_term}{extra_term})"

    # A product that is too wide even for a 64-bit type is added up from partial products, lowest
    # first. Each takes half a type's bits of the multiplier, and passes its carry on in q.
    half = type_bits // 2
    assignments = []
    while maximum >> type_bits or (multiplier | addend) >> _MAX_STANDARD_BITS:
        if type_bits < _MAX_STANDARD_BITS or n.maximum >> half or shift < half:
            return None
        multiplier, low_multiplier = divmod(multiplier, 1 << half)
        addend, low_addend = divmod(addend, 1 << half)
        partial_product = multiply_add(low_multiplier, low_addend, extra_term)
        comment = "carry of a partial product"
        assignments.append(_Assignment("q", f"{partial_product} >> {half}", comment))
        maximum >>= half
        shift -= half
        extra_term = " + q"
    quotient = _Expression(multiply_add(multiplier, addend, extra_term), maximum) >> shift
    return _Body([*assignments, _Assignment("q", quotient.without_parentheses)], type_bits)


def _shift_add_body(recipe: Recipe, max_dividend: int, type_bits: int) -> _Body | None:
    """None if a value does not fit the type."""
    if recipe.guard > 0:
        a = _Expression(f"(n << {recipe.guard})", max_dividend << recipe.guard)
    else:
        a = _Expression("n", max_dividend) >> -recipe.guard
    if a.maximum >> type_bits:
        return None
    if not recipe.steps:
        return _Body([_Assignment("q", a.without_parentheses)], type_bits)

    assignments = []
    if recipe.guard:
        comment = "add guard bits" if recipe.guard > 0 else "drop the low bits"
        assignments.append(_Assignment("a", a.without_parentheses, comment))
        a = _Expression("a", a.maximum)
    q = a
    for step in recipe.steps:
        left, right = step.operands(a, q)
        x, y, maximum = left.text, right.text, left.maximum + right.maximum
        if maximum >> type_bits == 0:
            result = _Expression(f"({x} + {y})", maximum) >> step.result_shift
            comment = str(step)
        elif step.result_shift:
            half_sum = _Expression(f"(({x} & {y}) + (({x} ^ {y}) >> 1))", maximum >> 1)
            result = half_sum >> (step.result_shift - 1)
            comment = f"{step}: half of the sum, without overflow"
        else:
            return None
        assignments.append(_Assignment("q", result.without_parentheses, comment))
        q = _Expression("q", result.maximum)
    return _Body(assignments, type_bits)
