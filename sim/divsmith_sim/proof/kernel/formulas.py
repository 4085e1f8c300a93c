"""Records a formula as an expression tree, so that the SAT solver and Z3 get the same formula.

The generator gives its hints as Python functions, which are not trusted. If the kernel called one
once for each solver, it could return a different formula each time.
"""

import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any

Number = Any
"""An `int`, a `Word` or an `Integer`. None of them overflows, and a comparison gives 0 or 1."""

Term = int | str | tuple[str, "Term", "Term"]
"""An expression tree: a constant, the name of a variable, or an operator and its two operands."""

_ARITHMETIC = ("add", "sub", "mul", "floordiv", "mod", "lshift", "rshift", "and", "or", "xor")
_COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge")
_OPERATORS = {name: getattr(operator, f"__{name}__") for name in (*_ARITHMETIC, *_COMPARISONS)}


def record_formulas(
    function: Callable[..., Iterable[Any]], names: Iterable[str]
) -> tuple[Term, ...]:
    """Call `function` once, on variables with these names, and record the formulas it returns."""
    variables = {name: _Recorder(name) for name in names}
    return tuple(map(_term, function(**variables)))


def evaluate(term: Term, variables: Mapping[str, Number]) -> Number:
    # The types must match exactly: a subclass from untrusted code could change its behaviour.
    if type(term) is tuple:
        name, left, right = term
        return _OPERATORS[name](evaluate(left, variables), evaluate(right, variables))
    if type(term) is str:
        return variables[term]
    return int(operator.index(term))  # type: ignore[arg-type]


class _Recorder:
    """Acts as a number, and builds the expression tree of the operations on it."""

    def __init__(self, term: Term) -> None:
        self.term = term

    def __neg__(self) -> "_Recorder":
        return _Recorder(("sub", 0, self.term))

    def __bool__(self) -> bool:
        raise TypeError("a symbolic number has no truth value: use & or |")


def _term(operand: Any) -> Term:
    if isinstance(operand, _Recorder):
        return operand.term
    return int(operator.index(operand))


def _method(name: str) -> Callable[[Any, Any], _Recorder]:
    return lambda self, other: _Recorder((name, _term(self), _term(other)))


def _reflected_method(name: str) -> Callable[[Any, Any], _Recorder]:
    return lambda self, other: _Recorder((name, _term(other), _term(self)))


for _name in _OPERATORS:
    setattr(_Recorder, f"__{_name}__", _method(_name))
for _name in _ARITHMETIC:
    setattr(_Recorder, f"__r{_name}__", _reflected_method(_name))
