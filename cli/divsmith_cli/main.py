"""Runs a subcommand, and turns every expected failure into one line and an exit status."""

import logging
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import nullcontext

from divsmith_host.progress import waiting

from .interrupts import INTERRUPTED, handle_interrupts
from .packages import install_advice
from .parser import ArgumentError, parse
from .streams import robust_streams

ERROR = 2
"""The exit status for bad input, or for a tool that is missing or has crashed."""


def main(words: Sequence[str] | None = None) -> int:
    handle_interrupts()
    with robust_streams():
        _log_to_stderr()
        try:
            return _run_and_report_errors(sys.argv[1:] if words is None else words)
        except KeyboardInterrupt:
            print("divsmith: interrupted", file=sys.stderr)
            return INTERRUPTED


def _run_and_report_errors(words: Sequence[str]) -> int:
    try:
        try:
            arguments = parse(words)
            with nullcontext() if "runs_until_stopped" in arguments else waiting("still working"):
                return _run(arguments)
        finally:
            sys.stdout.flush()
    except ArgumentError as error:
        return _fail(str(error))
    except ModuleNotFoundError as error:
        return _fail(install_advice(error))
    except ImportError as error:  # for example, too little memory to load a solver's library
        return _fail(f"cannot load {error.name or 'a module'}: {error}")
    except MemoryError:
        return _fail("out of memory")
    except OSError as error:
        reason = error.strerror or str(error)
        return _fail(f"{error.filename}: {reason}" if error.filename else reason)


def _run(arguments: Namespace) -> int:
    from divsmith import DivsmithError  # loads Amaranth, which `divsmith --help` does not need

    try:
        return int(arguments.run(arguments))
    except DivsmithError as error:
        return _fail(str(error))


class _DropRepeats(logging.Filter):
    """A note that is marked `once` is shown once, even if it applies to several dividers."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: set[str] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        if not getattr(record, "once", False):
            return True
        is_new = record.getMessage() not in self._shown
        self._shown.add(record.getMessage())
        return is_new


def _log_to_stderr() -> None:
    log = logging.getLogger("divsmith")
    handler = logging.StreamHandler(sys.stderr)
    handler.addFilter(_DropRepeats())
    log.handlers = [handler]
    log.setLevel(logging.INFO)
    log.propagate = False


def _fail(message: str) -> int:
    print("divsmith: error:", " ".join(message.splitlines()), file=sys.stderr)
    return ERROR
