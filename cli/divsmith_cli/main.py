"""Runs a subcommand, and turns every expected failure into one line and an exit status."""

import logging
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence

from divsmith_host.progress import waiting

from .packages import cure_for
from .parser import ArgumentError, parse
from .streams import patient_streams

USAGE_ERROR = 2
INTERRUPTED = 130


def main(words: Sequence[str] | None = None) -> int:
    for name in ("SIGTERM", "SIGHUP"):  # unwind as on Ctrl-C, which ends every child process
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, signal.default_int_handler)
    with patient_streams():
        _log_to_stderr()
        return _status(sys.argv[1:] if words is None else words)


def _status(words: Sequence[str]) -> int:
    try:
        try:
            with waiting("still working"):
                return _run(parse(words))
        finally:
            sys.stdout.flush()
    except ArgumentError as error:
        return _fail(str(error))
    except ModuleNotFoundError as error:
        return _fail(cure_for(error))
    except OSError as error:
        parts = filter(None, (error.filename, error.strerror or error))
        return _fail(": ".join(map(str, parts)))
    except KeyboardInterrupt:
        print("divsmith: interrupted", file=sys.stderr)
        return INTERRUPTED


def _run(arguments: Namespace) -> int:
    from divsmith import DivsmithError

    try:
        return int(arguments.run(arguments))
    except DivsmithError as error:
        return _fail(str(error))


def _log_to_stderr() -> None:
    log = logging.getLogger("divsmith")
    log.handlers = [logging.StreamHandler(sys.stderr)]
    log.setLevel(logging.INFO)
    log.propagate = False


def _fail(message: str) -> int:
    print("divsmith: error:", " ".join(message.splitlines()), file=sys.stderr)
    return USAGE_ERROR
