"""Parses the command line. Only the chosen subcommand is loaded, so `--help` needs no Amaranth."""

import ast
import re
from argparse import Action, ArgumentParser, HelpFormatter, Namespace
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from importlib import import_module
from importlib.resources import files
from typing import Any, NoReturn

from . import commands


class ArgumentError(ValueError):
    """The command line is not valid."""


class _Formatter(HelpFormatter):
    """The usage line has only the operands, since every option is listed below it."""

    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=34)

    def add_usage(
        self,
        usage: str | None,
        actions: Iterable[Action],
        groups: object,
        prefix: str | None = None,
    ) -> None:
        if usage is None and prefix is None:
            operands = (self._format_args(a, a.dest) for a in actions if not a.option_strings)
            usage, actions = " ".join(["%(prog)s [OPTIONS]", *operands]), ()
        super().add_usage(usage, actions, (), prefix)


class _Parser(ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation would stop working when a new option came to share it.
        super().__init__(allow_abbrev=False, formatter_class=_Formatter, **options)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # -0x10 is a value too
        self.examples: Sequence[str] = ()

    def format_help(self) -> str:
        """The examples come directly after the usage line."""
        if not self.examples:
            return super().format_help()
        usage, _, rest = super().format_help().partition("\n\n")
        return f"{usage}\n\n{_format_examples(self.examples)}\n\n{rest}"

    def error(self, message: str) -> NoReturn:
        raise ArgumentError(f"{message}; see `{self.prog} --help`")

    def reject(self, word: str) -> NoReturn:
        message = f"unknown argument {word!r}"
        suggestion = self._suggestion(word) if word.startswith("-") else None
        if suggestion:
            message += f" (did you mean {suggestion}?)"
        self.error(message)

    def _suggestion(self, word: str) -> str | None:
        """What the user probably meant by an unknown option. A weak guess is not offered."""
        # The leading dashes are left out, because they make any two options look alike.
        typed = word.partition("=")[0].lstrip("-").lower().replace("_", "-")
        options = {
            option.removeprefix("--"): action
            for option, action in self._option_string_actions.items()
            if option.startswith("--")
        }
        # A value of an option: --vhdl for --language vhdl.
        guesses = [f"{name} {typed}" for name in options if typed in (options[name].choices or ())]
        # A spelling mistake.
        guesses += get_close_matches(typed, options, n=1, cutoff=0.8)
        # A part of the name: --algo for --algorithm, --latency for --max-latency.
        if len(typed) >= 3:
            guesses += [name for name in options if f"-{typed}" in f"-{name}"]
        return f"--{guesses[0]}" if guesses else None


def _format_examples(examples: Sequence[str]) -> str:
    """A comment goes above its command, so that a long command still fits on its line."""
    lines = ["examples:"]
    for example in examples:
        command, _, comment = example.partition(" # ")
        if comment:
            lines.append(f"  # {comment}")
        lines.append(f"  {command.rstrip()}")
    return "\n".join(lines)


class _Version(Action):
    def __call__(self, parser: ArgumentParser, *_: object) -> None:
        from importlib.metadata import version

        print("divsmith", version("divsmith"))
        parser.exit()


def parse(words: Sequence[str]) -> Namespace:
    """The parsed arguments. Their `run` is the function of the chosen subcommand."""
    parser = _Parser(
        prog="divsmith",
        description="Generate, test, prove and measure integer dividers for FPGAs.",
        epilog="Exit status: 0 success; 1 a check or proof failed; 2 bad input, or a tool that is "
        "missing or has crashed.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in commands.NAMES:
        # The docstring is read without an import, which would load Amaranth.
        source = (files(commands) / f"{name}.py").read_bytes()
        text = ast.get_docstring(ast.parse(source)) or ""
        subparser = subparsers.add_parser(name, help=text.partition("\n")[0], description=text)
        subparser.set_defaults(parser=subparser)
        if name in words:
            command = import_module(f"{commands.__name__}.{name}")
            subparser.set_defaults(run=command.run)
            subparser.examples = command.EXAMPLES
            command.configure(subparser)
    arguments, unknown = parser.parse_known_args(_join_design_values(words))
    if unknown:
        arguments.parser.reject(unknown[0])
    return arguments


def _join_design_values(words: Sequence[str]) -> list[str]:
    """Rewrite `--design VALUE` as `--design=VALUE`.

    The value is itself a list of options, so argparse would not take it from the next word.
    """
    joined = []
    remaining = iter(words)
    for word in remaining:
        if word == "--design":
            joined.append(f"--design={next(remaining, '')}")
        else:
            joined.append(word)
    return joined
