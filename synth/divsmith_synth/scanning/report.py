"""The result of a scan, as text and as JSON."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from divsmith import Division

from ..measurement import Measurement
from .finding import Finding, Replacement, WrittenFile

JSON_VERSION = 1
_VENDOR_CORES = {"lpm_divide": "Intel's lpm_divide", "div_gen": "AMD's Divider Generator"}


@dataclass(frozen=True)
class Scan:
    """The dividers of a design, in the order of their files and lines. `str` gives the report."""

    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    target: str
    mhz: float | None
    written: tuple[WrittenFile, ...] = ()

    def to_json(self) -> dict[str, Any]:
        findings = []
        for finding in self.findings:
            findings.append(self._finding_json(finding))
            # Each division of a chain is listed too, and points to the chain's commands.
            commands = {"commands": findings[-1]["commands"], "in_chain": True}
            findings += [self._finding_json(part) | commands for part in finding.parts]
        return {
            "version": JSON_VERSION,
            "target": self.target,
            "mhz": self.mhz,
            "findings": findings,
            "notes": list(self.notes),
            "written": [
                {"file": str(each.path), "proofs": each.proof_commands} for each in self.written
            ],
        }

    def __str__(self) -> str:
        blocks = ["\n".join(self._finding_lines(finding)) for finding in self.findings]
        if not blocks:
            blocks.append("No division becomes hardware.")
        for each in self.written:
            title = f"Wrote {each.path}. To prove it (or with `check`, to simulate it):"
            blocks.append("\n  ".join([title, *each.proof_commands]))
        if self.notes:
            blocks.append("\n".join(f"note: {note}" for note in self.notes))
        return "\n\n".join(blocks)

    def _finding_json(self, finding: Finding) -> dict[str, Any]:
        division = finding.division
        return {
            **finding.place._asdict(),
            "kind": finding.kind,
            "operators": [{"operator": text, **at._asdict()} for text, at in finding.operators],
            "dividend_width": division.dividend_width or division.numerator_width,
            "divisor_width": division.divisor_width or division.base.bit_length(),
            "by": division.by,
            "numerator": division.numerator,
            "digits": division.digits,
            "signedness": division.signedness,
            "in_chain": False,
            **self._figures_json(finding.measured),
            "commands": [each.command for each in finding.replacements],
            "replacements": list(map(self._replacement_json, finding.replacements)),
            "notes": list(finding.notes),
        }

    def _replacement_json(self, replacement: Replacement) -> dict[str, Any]:
        return {
            "purpose": replacement.purpose,
            "command": replacement.command,
            "latency": replacement.design.build().latency,
            **self._figures_json(replacement.measured),
        }

    def _figures_json(self, measured: Measurement | None) -> dict[str, Any]:
        if measured is None:
            return dict.fromkeys(("cells", "delay_ns", "meets_clock"))
        delay = measured.delay_ns and round(measured.delay_ns, 2)
        return {"cells": measured.cells, "delay_ns": delay, "meets_clock": self._meets(measured)}

    def _meets(self, measured: Measurement) -> bool | None:
        if self.mhz is None or measured.fmax_mhz is None:
            return None
        return measured.fmax_mhz >= self.mhz

    def _finding_lines(self, finding: Finding) -> Iterator[str]:
        file, line, instance = finding.place
        yield f"{file}:{line}: in {instance}: {_title(finding)}"
        for part in finding.parts:
            yield f"  line {part.place.line}: {_title(part)}"
        if finding.measured:
            yield f"  as written  {self._figures(finding.measured)}"
        for each in finding.replacements:
            figures = f", {self._figures(each.measured)}" if each.measured else ""
            yield f"  {each.purpose:10}  latency {each.design.build().latency}{figures}"
            yield f"              {each.command}"
        for note in finding.notes:
            yield f"  note: {note}"

    def _figures(self, measured: Measurement) -> str:
        text = f"{measured.cells} cells"
        if measured.delay_ns:
            text += f", {measured.delay_ns:.1f} ns"
        meets = self._meets(measured)
        if meets is not None:
            text += f": {'meets' if meets else 'misses'} {self.mhz:g} MHz"
        return text


def _title(finding: Finding) -> str:
    division = finding.division
    if finding.kind == "digits":
        chain = f"a chain of {len(finding.parts)} divisions"
        return f"{chain} makes {division.digits} digits in base {division.by}"
    if finding.kind in _VENDOR_CORES:
        return f"{_VENDOR_CORES[finding.kind]}, {_operands(division)}"

    operators = " and ".join(
        f"`{text}`" if at.line == finding.place.line else f"`{text}` (line {at.line})"
        for text, at in finding.operators
    )
    title = f"{operators}, {_operands(division)}"
    if finding.kind != "shift":
        return title
    if division.signedness == "unsigned" or division.rounding == "floor":
        return f"{title}: a shift, which is free"
    return f"{title}: a shift, which is free but for an adder that rounds a negative dividend"


def _operands(division: Division) -> str:
    dividend = division.numerator or _bits(division.dividend_width)
    divisor = division.by or _bits(division.divisor_width)
    sign = "signed by unsigned" if division.signedness == "mixed" else division.signedness
    return f"{dividend} by {divisor}, {sign}"


def _bits(width: int) -> str:
    return "1 bit" if width == 1 else f"{width} bits"
