"""`divsmith scan`: finds each division in the user's design, and says how to replace it.

| File | Job |
|---|---|
| `scanner` | From file names and options to a `Scan`. Start here |
| `elaboration` | Yosys turns the sources into a flat netlist of word-level cells |
| `bounds` | The largest value of a signal in that netlist, which gives its true width |
| `operators` | The dividers among those cells, and the chains that make digits |
| `finding`, `report` | Plain data that says what was found; the same as text and as JSON |
| `replacements` | The generated dividers that can replace a finding, and their figures |
| `vendor` | Intel's and AMD's divider cores, and modules that can stand in for them |
"""

from .report import Scan
from .scanner import scan

__all__ = ["Scan", "scan"]
