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
from divsmith.design import DELAY_LINES, FORMS, INTERFACES, OPTIONS, TARGETS
from divsmith.division import OUTPUTS, ROUNDINGS, SIGNEDNESSES
from divsmith.integration import LANGUAGES, LEVELS, RESETS
from divsmith.terms import ON_OVERFLOW, ON_ZERO, ON_ZERO_REMAINDER, PRESETS
from divsmith_host.clock_notes import log_clock_notes
from divsmith_host.numbers import json_text

_TABLE_OPTIONS = ("columns", "expected", "base")

_AddOption = Callable[..., None]


def integer(text: str) -> int:
    """A decimal number, or one with the prefix 0x, 0o or 0b."""
    try:
        if re.fullmatch(r"[+-]?[0-9]+", text):
            return int(Decimal(text))  # `int` refuses very long decimal numbers
        return int(text, 0 if re.match(r"[+-]?0[xob]", text.strip(), re.IGNORECASE) else 10)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a whole number, such as 42 or 0x2A") from None


_NUMBER: dict[str, Any] = {"type": integer, "metavar": "N"}


def constant(text: str) -> int | str:
    """A whole number, or else the text of a ratio, which `Division` checks."""
    with suppress(ArgumentTypeError):
        return integer(text)
    return text


def add_design_options(parser: ArgumentParser, lists: Container[str] = ()) -> None:
    """Add every design option. An option that is not given is absent from the parsed arguments.

    An option that is named in `lists` takes comma-separated values, and is parsed to a list.
    """
    _add_arithmetic_options(_group(parser, "what to compute", lists))
    title = "fixed point (Qm.n is signed and has m + n bits; UQm.n is unsigned)"
    _add_fixed_point_options(_group(parser, title, lists))
    _add_special_case_options(_group(parser, "special cases and processor presets", lists))
    _add_architecture_options(_group(parser, "how to build it", lists), parser)
    _add_interface_options(_group(parser, "ports and handshake", lists))
    _add_integration_options(_group(parser, "integration options", lists), parser)


def _add_arithmetic_options(add: _AddOption) -> None:
    add("--width", **_NUMBER, help="width of both operands in bits (default 32)")
    add("--dividend-width", **_NUMBER, help="width of the dividend (default: --width)")
    add("--divisor-width", **_NUMBER, help="width of the divisor (default: --width)")
    add(
        "--quotient-width",
        **_NUMBER,
        help="width of the quotient (default: full); narrower is faster, but can overflow",
    )
    add(
        "--long",
        action="store_true",
        help="make the dividend twice as wide as the divisor and the quotient",
    )
    add("--by", type=constant, metavar="K", help="divide by a constant: 10, 1.36 or 355/113")
    add("--digits", **_NUMBER, help="with --by K: output N digits in base K; --by 10 gives BCD")
    add(
        "--numerator",
        type=constant,
        metavar="K",
        help="use a constant dividend; 1 gives a reciprocal",
    )
    add(
        "--signedness",
        choices=SIGNEDNESSES,
        help="default unsigned; mixed: signed dividend only; runtime: adds an input is_signed",
    )
    add(
        "--rounding",
        choices=ROUNDINGS,
        help="how to round the quotient (default trunc: toward zero); nearest rounds ties to even",
    )
    add("--outputs", choices=OUTPUTS, help="which results have a port (default both)")


def _add_fixed_point_options(add: _AddOption) -> None:
    add("--format", metavar="Qm.n", help="format of both operands and of the quotient")
    for port in ("dividend", "divisor", "quotient"):
        add(f"--{port}-format", metavar="Qm.n", help=f"format of the {port} (default: --format)")
    add(
        "--fraction-bits",
        **_NUMBER,
        help="without formats: multiply the dividend by 2^N before dividing (default 0)",
    )


def _add_special_case_options(add: _AddOption) -> None:
    add(
        "--preset",
        choices=tuple(PRESETS),
        help="use the width, signedness and special results of a processor",
    )
    add("--on-zero", choices=ON_ZERO, help="the quotient when the divisor is 0")
    add(
        "--on-zero-remainder",
        choices=ON_ZERO_REMAINDER,
        help="the remainder when the divisor is 0 (default dividend)",
    )
    add("--on-overflow", choices=ON_OVERFLOW, help="the quotient when the true one does not fit")
    add(
        "--no-flags",
        dest="flags",
        action="store_false",
        help="remove the outputs div_by_zero and overflow",
    )
    add(
        "--word-ops",
        action="store_true",
        help="add an input is_word for half-width division, as in RISC-V's DIVW",
    )


def _add_architecture_options(add: _AddOption, parser: ArgumentParser) -> None:
    classes = divider_classes().items()
    variable = ", ".join(name for name, kind in classes if not kind.constant_divisor)
    fixed = ", ".join(name for name, kind in classes if kind.constant_divisor)
    add("--algorithm", help=f"{variable} (default restoring); with --by: {fixed} (default auto)")
    add("--form", choices=FORMS, help="default iterative, or combinational with --by")
    add(
        "--bits-per-cycle",
        **_NUMBER,
        help="quotient bits per clock cycle or per pipeline stage (default 1)",
    )
    if parser.get_default("latency") is None:  # some subcommands define their own
        add(
            "--latency",
            **_NUMBER,
            help="exactly N cycles from operands to result; alone, the smallest iterative divider",
        )
    add("--stages", **_NUMBER, help="build a pipeline with a latency of exactly N cycles")
    if parser.get_default("interval") is None:  # some subcommands define their own
        add(
            "--interval",
            **_NUMBER,
            help="build a smaller pipeline that accepts operands every N cycles",
        )
    add(
        "--delay-lines",
        choices=DELAY_LINES,
        help="where a pipeline keeps the bits that only wait (default registers)",
    )
    add(
        "--mhz",
        type=float,
        metavar="F",
        help="use the lowest latency that reaches this clock frequency",
    )
    add("--digit-width", **_NUMBER, help="digit width of the multiword divider (default 16)")
    add(
        "--early-exit",
        action="store_true",
        help="skip the quotient's leading zeros; the latency then depends on the operands",
    )
    add("--target", choices=TARGETS, help="the chip to tune for and measure on (default ice40)")


def _add_interface_options(add: _AddOption) -> None:
    add(
        "--flush", action="store_true", help="add an input that discards all operations in progress"
    )
    add(
        "--no-backpressure",
        dest="backpressure",
        action="store_false",
        help="remove out_ready; each result is valid for one cycle",
    )
    add(
        "--tag-width",
        **_NUMBER,
        help="sideband bits that pass through with each operation (default 0)",
    )
    add(
        "--interface",
        choices=INTERFACES,
        help="stream (default): valid and ready; axis: AXI4-Stream; serial: multiword digits",
    )


def _add_integration_options(add: _AddOption, parser: ArgumentParser) -> None:
    add(
        "--language",
        choices=LANGUAGES,
        help="default verilog, or vhdl if the file name ends in .vhd",
    )
    add("--clock-enable", action="store_true", help="add a clock enable input, ce")
    add("--reset", choices=RESETS, help="synchronous (default) or asynchronous reset")
    if parser.get_default("reset_active") is None:  # some subcommands define their own
        add(
            "--reset-active",
            choices=LEVELS,
            help="reset polarity (default high); an active-low reset is named rst_n",
        )
    add(
        "--reset-all",
        action="store_true",
        help="reset every register, not only the control registers",
    )
    add(
        "--no-initial",
        dest="initial",
        action="store_false",
        help="write no initial block (Verilog) and no initial values (VHDL)",
    )
    add("--timescale", metavar="UNIT/PRECISION", help="add a `timescale directive, such as 1ns/1ps")


def design_options(arguments: Namespace) -> dict[str, Any]:
    """The design options that the user gave."""
    return {name: value for name, value in vars(arguments).items() if name in OPTIONS}


def design_from(arguments: Namespace) -> Design:
    options = design_options(arguments)
    design = Design.from_options(**options)
    log_clock_notes(options)
    return design


def add_stimulus_options(add: Callable[..., object]) -> None:
    add(
        "--count",
        type=integer,
        metavar="N",
        help="number of random operations (default: up to 1000)",
    )
    add("--seed", type=integer, metavar="S", help="seed of the random operations (default 0)")
    add("--vectors", type=Path, metavar="FILE", help="take the operands from this table")
    add("--columns", metavar="NAMES", help="the table's columns, such as divisor,dividend,skip,q")
    add("--expected", type=Path, metavar="FILE", help="a second table, with the expected results")
    add(
        "--base",
        metavar="{2,10,16}",
        help="base of numbers without a prefix (default: inferred from the file)",
    )


def table_options(arguments: Namespace) -> dict[str, Any]:
    """The given options that say how to read `--vectors`."""
    values = {name: getattr(arguments, name, None) for name in _TABLE_OPTIONS}
    given = {name: value for name, value in values.items() if value is not None}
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
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def show(arguments: Namespace, document: object, text: object, passed: bool = True) -> int:
    """Print the document with `--json` and the text without it. Returns the exit status."""
    print(json_text(document) if arguments.json else text)
    return 0 if passed else 1


def _group(parser: ArgumentParser, title: str, lists: Container[str]) -> _AddOption:
    group = parser.add_argument_group(title)

    def add(flag: str, **options: Any) -> None:
        action = group.add_argument(flag, default=SUPPRESS, **options)
        if action.dest in lists and action.nargs is None:
            action.type = partial(_listed, options.get("type", str))
            if action.choices:  # argparse cannot check a list, so `Design` checks each value
                action.metavar, action.choices = "{" + ",".join(action.choices) + "}", None

    return add


def _listed(convert: Callable[[str], object], text: str) -> list[object]:
    words = [word.strip() for word in text.split(",")]
    if not all(words):
        raise ArgumentTypeError(f"a value is missing in {text!r}")
    return list(map(convert, words))
