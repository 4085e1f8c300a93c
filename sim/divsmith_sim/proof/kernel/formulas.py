"""Claims written down as data, so that both solvers are given the same ones.

A hint is a function. If SAT and Z3 each called it, it could give them different answers.
"""

import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any

Number = Any
"""An `int`, a `Word` or an `Integer`: each is exact, and a comparison gives 0 or 1."""

Term = int | str | tuple[str, "Term", "Term"]
"""A constant, a number's name, or an operator between two terms."""

_ARITHMETIC = ("add", "sub", "mul", "floordiv", "mod", "lshift", "rshift", "and", "or", "xor")
_COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge")
_OPERATORS = {name: getattr(operator, f"__{name}__") for name in (*_ARITHMETIC, *_COMPARISONS)}


def written(function: Callable[..., Iterable[Any]], names: Iterable[str]) -> tuple[Term, ...]:
    """What `function` says of numbers with these names. It is called only this once."""
    return tuple(map(_term, function(**{name: _Recorder(name) for name in names})))


def value(term: Term, numbers: Mapping[str, Number]) -> Number:
    if type(term) is tuple:
        return _OPERATORS[term[0]](value(term[1], numbers), value(term[2], numbers))
    return numbers[term] if type(term) is str else int(operator.index(term))  # type: ignore[arg-type]


class _Recorder:
    """Stands for a number, and notes what is done with it."""

    def __init__(self, term: Term) -> None:
        self.term = term

    def __neg__(self) -> "_Recorder":
        return _Recorder(("sub", 0, self.term))

    def __bool__(self) -> bool:
        raise TypeError("a symbolic number is neither true nor false: use & or |")


def _term(thing: Any) -> Term:
    return thing.term if isinstance(thing, _Recorder) else int(operator.index(thing))


def _method(name: str, order: int) -> Callable[[Any, Any], _Recorder]:
    return lambda *pair: _Recorder((name, *map(_term, pair[::order])))  # type: ignore[arg-type]


for _name in _OPERATORS:
    setattr(_Recorder, f"__{_name}__", _method(_name, 1))
for _name in _ARITHMETIC:
    setattr(_Recorder, f"__r{_name}__", _method(_name, -1))
