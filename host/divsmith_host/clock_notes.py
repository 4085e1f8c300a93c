"""Warns of the two cases in which `--mhz` may be built for another chip than the user's."""

import logging
from collections.abc import Mapping
from typing import Any

log = logging.getLogger("divsmith")


def log_clock_notes(options: Mapping[str, Any]) -> None:
    """`options` are the design options that the user gave. `target` may be a list."""
    if options.get("mhz") is None:
        return
    if "target" not in options:
        _note("--mhz assumed an iCE40, which is slower than most FPGAs: name yours with --target")
        return
    given = options["target"]
    targets = given if isinstance(given, list) else [given]
    if "xilinx7" in targets:
        _note(
            "--mhz leaves out the wires on xilinx7, so a real chip will be much slower: "
            "use --target artix7"
        )


def _note(text: str) -> None:
    log.info("note: %s", text, extra={"once": True})
