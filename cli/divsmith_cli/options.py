"""The options that several subcommands share."""

import re
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Container
from contextlib import suppress
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from divsmith import Design, UsageError
from divsmith.algorithms import divider_classes
from divsmith.design import FORMS, INTERFACES, OPTIONS, TARGETS
from divsmith.division import OUTPUTS, ROUNDINGS, SIGNEDNESSES
from divsmith.fitting import LANGUAGES, LEVELS, RESETS
from divsmith.terms import ON_OVERFLOW, ON_ZERO, PRESETS
from divsmith_host.numbers import json_text

_TABLE_OPTIONS = ("columns", "expected", "base")


def integer(text: str) -> int:
    """Decimal, or with 0x, 0o or 0b."""
    try:
        if re.fullmatch(r"[+-]?[0-9]+", text):
            return int(Decimal(text))  # `int` limits decimal digits
        return int(text, 0 if re.match(r"[+-]?0[xob]", text.strip(), re.IGNORECASE) else 10)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a whole number, such as 42 or 0x2A") from None


def constant(text: str) -> int | str:
    """A whole number, or else the text of a ratio, which `Division` checks."""
    with suppress(ArgumentTypeError):
        return integer(text)
    return text


def add_design_options(parser: ArgumentParser, lists: Container[str] = ()) -> None:
    """An option that is not given stays out of the parsed arguments.

    One that is named in `lists` takes values between commas, and is parsed to a list.
    """
    what = _group(parser, "what to compute", lists)
    number: dict[str, Any] = {"type": integer, "metavar": "N"}
    what("--width", **number, help="bits in both operands (default 32)")
    what("--dividend-width", **number, help="default: --width")
    what("--divisor-width", **number, help="default: --width")
    what("--quotient-width", **number, help="default: full; narrower is faster but can overflow")
    what("--long", action="store_true", help="dividend of 2N bits, divisor and quotient of N")
    what("--by", type=constant, metavar="K", help="divide by a constant: 10, 1.36 or 355/113")
    what("--numerator", type=constant, metavar="K", help="divide this constant; 1 is a reciprocal")
    what("--signedness", choices=SIGNEDNESSES, help="default unsigned; mixed: signed dividend only")
    what("--rounding", choices=ROUNDINGS, help="default trunc; nearest sends ties to even")
    what("--outputs", choices=OUTPUTS, help="default both")

    point = _group(parser, "fixed point (Qm.n is signed, with m + n bits; UQm.n is not)", lists)
    point("--format", metavar="Qm.n", help="of both operands and the quotient")
    for port in ("dividend", "divisor", "quotient"):
        point(f"--{port}-format", metavar="Qm.n", help="default: --format")
    point("--fraction-bits", **number, help="or just divide dividend * 2^N (default 0)")

    rule = _group(parser, "special cases and processors", lists)
    rule("--preset", choices=tuple(PRESETS), help="a processor's width, signs and rules")
    rule("--on-zero", choices=ON_ZERO, help="the quotient of x / 0")
    rule("--on-overflow", choices=ON_OVERFLOW, help="a quotient that does not fit")
    rule("--no-flags", dest="flags", action="store_false", help="no div_by_zero and overflow")
    rule("--word-ops", action="store_true", help="add an input is_word, as for RISC-V's DIVW")

    how = _group(parser, "how to build it", lists)
    variable, fixed = (
        ", ".join(name for name, kind in divider_classes().items() if kind.constant_divisor == by)
        for by in (False, True)
    )
    how("--algorithm", help=f"{variable} (default restoring); with --by: {fixed} (default auto)")
    how("--form", choices=FORMS, help="default iterative; with --by, combinational")
    how("--bits-per-cycle", **number, help="quotient bits a clock or pipeline stage (default 1)")
    how("--stages", **number, help="a pipeline with a latency of exactly N cycles")
    if parser.get_default("interval") is None:  # or else the subcommand has its own
        how("--interval", **number, help="a smaller pipeline, which accepts once in N cycles")
    how("--mhz", type=float, metavar="F", help="the fewest cycles that reach this clock")
    how("--digit-width", **number, help="bits in a digit of the multiword divider (default 16)")
    how("--early-exit", action="store_true", help="finish sooner when the quotient is short")
    how("--flush", action="store_true", help="add an input that drops all work in flight")
    how("--no-backpressure", dest="backpressure", action="store_false", help="remove out_ready")
    how("--tag-width", **number, help="bits that travel with each operation (default 0)")
    how("--interface", choices=INTERFACES, help="default stream; serial is for multiword")
    how("--target", choices=TARGETS, help="FPGA family to tune for and measure on (default ice40)")

    fit = _group(parser, "how it fits your project", lists)
    fit("--language", choices=LANGUAGES, help="default verilog, or vhdl for a file FILE.vhd")
    fit("--clock-enable", action="store_true", help="add an input ce; while low, nothing changes")
    fit("--reset", choices=RESETS, help="default sync")
    if parser.get_default("reset_active") is None:  # or else the subcommand has its own
        fit("--reset-active", choices=LEVELS, help="default high; low names the port rst_n")
    fit("--reset-all", action="store_true", help="reset every register, not only the control")
    fit("--no-initial", dest="initial", action="store_false", help="write no initial values")
    fit("--timescale", metavar="UNIT/PRECISION", help="write this directive, as in 1ns/1ps")


def design_options(arguments: Namespace) -> dict[str, Any]:
    """The design options that the user gave."""
    return {name: value for name, value in vars(arguments).items() if name in OPTIONS}


def design_from(arguments: Namespace) -> Design:
    return Design.from_options(**design_options(arguments))


def add_stimulus_options(add: Callable[..., object]) -> None:
    add("--count", type=integer, metavar="N", help="random operations (default: up to 1000)")
    add("--seed", type=integer, metavar="S", help="default 0")
    add("--vectors", type=Path, metavar="FILE", help="a table of operands to run instead")
    add("--columns", metavar="NAMES", help="what its columns hold, as in divisor,dividend,skip,q")
    add("--expected", type=Path, metavar="FILE", help="a second table, with the results")
    add("--base", metavar="{2,10,16}", help="of its bare digits (default: what suits the file)")


def table_options(arguments: Namespace) -> dict[str, Any]:
    """Those that were given on how to read `--vectors`."""
    given = {n: v for n in _TABLE_OPTIONS if (v := getattr(arguments, n, None)) is not None}
    if given and not getattr(arguments, "vectors", None):
        raise UsageError(f"--{next(iter(given))} needs --vectors FILE")
    return given


def stimulus_from(arguments: Namespace, design: Design) -> dict[str, Any]:
    """The keyword arguments that choose a test's operands."""
    stimulus = {"count": arguments.count, "seed": arguments.seed or 0}
    table = table_options(arguments)
    if arguments.vectors:
        from divsmith_sim import read_vectors

        stimulus["vectors"] = read_vectors(arguments.vectors, design.division, **table)
    return stimulus


def add_json_option(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document instead")


def assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def show(arguments: Namespace, document: object, text: object, passed: bool = True) -> int:
    """Print one or the other, as `--json` says, and return the exit status."""
    print(json_text(document) if arguments.json else text)
    return 0 if passed else 1


def _group(parser: ArgumentParser, title: str, lists: Container[str]) -> Callable[..., None]:
    group = parser.add_argument_group(title)

    def add(flag: str, **options: Any) -> None:
        action = group.add_argument(flag, default=SUPPRESS, **options)
        if action.dest in lists and action.nargs is None:
            action.type = partial(_listed, options.get("type", str))
            if action.choices:  # `Design` checks them
                action.metavar, action.choices = "{" + ",".join(action.choices) + "}", None

    return add


def _listed(convert: Callable[[str], object], text: str) -> list[object]:
    words = [word.strip() for word in text.split(",")]
    if not all(words):
        raise ArgumentTypeError(f"a value is missing in {text!r}")
    return list(map(convert, words))
