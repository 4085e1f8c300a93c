"""`check`: the testbench, on a divider that someone else wrote.

session      compiles the files, and gets their description
structs      the names of the ports that are fields of a struct
run          tests each operation, then sequences that mix them
shrinking    makes a failure as short and as small as it can be
diagnosis    looks for an option that explains a failure
report       the text and the JSON
"""

from .checker import check
from .discovery import Setup, Unit, discover
from .report import CheckReport, OperationReport

__all__ = ["CheckReport", "OperationReport", "Setup", "Unit", "check", "discover"]
