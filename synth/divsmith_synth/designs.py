"""Sets of designs: all combinations of some options, and a name for each member."""

import logging
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

from divsmith import Design, UsageError
from divsmith.algorithms import divider_classes
from divsmith.errors import flag

from .sources import Subject, Verilog

log = logging.getLogger("divsmith")

MAX_COMBINATIONS = 10_000
_TEXTBOOK = (
    {"algorithm": "restoring"},
    {"algorithm": "nonrestoring"},
    {"algorithm": "shift-add", "by": 10},
)
_PHRASES = {
    "width": "{} bits",
    "bits_per_cycle": "{} bits/cycle",
    "stages": "{}-stage",
    "interval": "interval {}",
    "mhz": "for {} MHz",
    "dividend_width": "{}-bit dividend",
    "divisor_width": "{}-bit divisor",
    "quotient_width": "{}-bit quotient",
    "digit_width": "{}-bit digits",
    "tag_width": "{}-bit tag",
    "fraction_bits": "{} fraction bits",
    "outputs": "{} only",
    "by": "by {}",
    "reset": "{} reset",
    "reset_active": "reset active {}",
}


def combinations(**options: Any) -> list[Design]:
    """The designs of `Design.from_options`, where an option may be a list of values.

    A combination that has no meaning is left out, and logged. A value that is in no design at all
    is an error.
    """
    designs, refusals = try_combinations(options, {})
    _log_refusals(refusals)
    return designs


def usual_rivals(**options: Any) -> list[Design]:
    """The three textbook dividers, or with `by` every algorithm for a constant."""
    rivals = [{"algorithm": name} for name in algorithms(True)] if "by" in options else _TEXTBOOK
    designs, refusals = [], []
    for rival in rivals:
        try:
            designs += try_combinations(options | rival, {})[0]
        except UsageError as error:
            refusals.append(UsageError(f"{rival['algorithm']}: {error}"))
    if not designs:
        raise refusals[0]
    _log_refusals(refusals)
    return designs


def algorithms(constant: bool) -> list[str]:
    """Those for a constant or a variable divisor, without `auto`, which is one of the others."""
    kinds = divider_classes().items()
    names = [name for name, kind in kinds if kind.constant_divisor == constant and name != "auto"]
    return sorted(names, key=lambda name: name != Design().algorithm)  # its refusals say the most


def try_combinations(
    given: Mapping[str, Any], optional: Mapping[str, Iterable[Any]]
) -> tuple[list[Design], list[UsageError]]:
    """The designs and the refusals. Each `given` value must be used; an `optional` need not."""
    wanted = {n: list(v) if isinstance(v, list | tuple | range) else [v] for n, v in given.items()}
    for name in (name for name, values in wanted.items() if not values):
        raise UsageError(f"{flag(name)} needs at least one value")
    axes = {**optional, **wanted}
    designs: dict[Design, dict[str, Any]] = {}
    refused = []
    for number, values in enumerate(product(*axes.values())):
        if number == MAX_COMBINATIONS:
            raise UsageError(f"the lists have over {number} combinations: shorten them")
        options = dict(zip(axes, values, strict=True))
        try:
            designs[Design.from_options(**options)] = options
        except UsageError as error:
            refused.append((options, error))
    if not designs:
        raise refused[0][1]
    for options, refusal in refused:
        if any(all(options[name] != used[name] for used in designs.values()) for name in wanted):
            raise refusal
    return list(designs), [refusal for _, refusal in refused]


def named(subjects: Iterable[Subject]) -> dict[str, Subject]:
    """Each distinct subject, under a name that says how it differs from the others."""
    distinct: list[Subject] = []
    distinct.extend(subject for subject in subjects if subject not in distinct)
    all_options = [subject.options() for subject in distinct if isinstance(subject, Design)]
    counts = Counter(pair for options in all_options for pair in options.items())
    shared = {name for (name, _), count in counts.items() if count == len(all_options)}
    result, taken = {}, Counter[str]()
    for subject in distinct:
        name = _name(subject, shared)
        taken[name] += 1
        result[name if taken[name] == 1 else f"{name} ({taken[name]})"] = subject
    return result


def _name(subject: Subject, shared: set[str]) -> str:
    if isinstance(subject, Verilog):
        return ", ".join([subject.top, *(f"{n}={v}" for n, v in subject.parameters.items())])
    words = [subject.algorithm]
    for option, value in subject.options().items():
        if option in shared or option == "algorithm":
            continue
        if isinstance(value, bool):
            words.append(("" if value else "no ") + option.replace("_", " "))
        else:
            words.append(_PHRASES.get(option, "{}").format(value))
    return ", ".join(words)


def _log_refusals(refusals: list[UsageError]) -> None:
    for reason, count in Counter(map(str, refusals)).items():
        log.warning("left out %s: %s", "a design" if count == 1 else f"{count} designs", reason)
