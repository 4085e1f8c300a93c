"""Makes a design for each combination of some options, and names designs for a report."""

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
    "latency": "latency {}",
    "stages": "{}-stage",
    "interval": "interval {}",
    "delay_lines": "delay lines in {}",
    "mhz": "for {} MHz",
    "dividend_width": "{}-bit dividend",
    "divisor_width": "{}-bit divisor",
    "quotient_width": "{}-bit quotient",
    "digit_width": "{}-bit digits",
    "tag_width": "{}-bit tag",
    "fraction_bits": "{} fraction bits",
    "outputs": "{} only",
    "by": "by {}",
    "digits": "{} digits",
    "on_zero_remainder": "x / 0 leaves {}",
    "reset": "{} reset",
    "reset_active": "reset active {}",
}


def combinations(**options: Any) -> list[Design]:
    """The designs of `Design.from_options`, where an option may be a list of values.

    An invalid combination is left out, and logged. It is an error if a value then appears in no
    design at all.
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
    """The algorithms for a constant or a variable divisor. `auto` only picks one of them."""
    kinds = divider_classes().items()
    names = [name for name, kind in kinds if kind.constant_divisor == constant and name != "auto"]
    # The default algorithm comes first, because its error messages are the most useful.
    return sorted(names, key=lambda name: name != Design().algorithm)


def try_combinations(
    given: Mapping[str, Any], optional: Mapping[str, Iterable[Any]]
) -> tuple[list[Design], list[UsageError]]:
    """The valid designs, and the errors of the invalid combinations.

    Each value in `given` must appear in some valid design. A value in `optional` need not.
    """
    wanted = {name: _as_list(name, value) for name, value in given.items()}
    axes = {**optional, **wanted}
    designs: dict[Design, dict[str, Any]] = {}
    refusals: dict[UsageError, dict[str, Any]] = {}
    for number, values in enumerate(product(*axes.values())):
        if number == MAX_COMBINATIONS:
            raise UsageError(f"the lists give more than {number} combinations: shorten them")
        options = dict(zip(axes, values, strict=True))
        try:
            designs[Design.from_options(**options)] = options
        except UsageError as error:
            refusals[error] = options
    if not designs:
        raise next(iter(refusals))
    used = {name: [options[name] for options in designs.values()] for name in wanted}
    for refusal, options in refusals.items():
        if any(options[name] not in used[name] for name in wanted):
            raise refusal
    return list(designs), list(refusals)


def _as_list(option: str, value: Any) -> list[Any]:
    if not isinstance(value, list | tuple | range):
        return [value]
    if not value:
        raise UsageError(f"{flag(option)} needs at least one value")
    return list(value)


def named(subjects: Iterable[Subject]) -> dict[str, Subject]:
    """Each distinct subject, under a name that says how it differs from the others."""
    distinct: list[Subject] = []
    for subject in subjects:
        if subject not in distinct:  # a `Verilog` cannot be hashed
            distinct.append(subject)
    all_options = [subject.options() for subject in distinct if isinstance(subject, Design)]
    counts = Counter(pair for options in all_options for pair in options.items())
    shared = {name for (name, _), count in counts.items() if count == len(all_options)}
    result, uses = {}, Counter[str]()
    for subject in distinct:
        name = _name(subject, shared)
        uses[name] += 1
        if uses[name] > 1:
            name += f" ({uses[name]})"
        result[name] = subject
    return result


def _name(subject: Subject, shared: set[str]) -> str:
    if isinstance(subject, Verilog):
        return ", ".join([subject.top, *(f"{n}={v}" for n, v in subject.parameters.items())])
    words = [subject.algorithm]
    for option, value in subject.options().items():
        if option in shared or option == "algorithm":
            continue
        if value is True:
            words.append(option.replace("_", " "))
        elif value is False:
            words.append("no " + option.replace("_", " "))
        else:
            words.append(_PHRASES.get(option, "{}").format(value))
    return ", ".join(words)


def _log_refusals(refusals: list[UsageError]) -> None:
    for reason, count in Counter(map(str, refusals)).items():
        log.warning("left out %s: %s", "a design" if count == 1 else f"{count} designs", reason)
