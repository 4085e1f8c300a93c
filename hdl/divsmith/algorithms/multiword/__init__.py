"""The multiword divider: Knuth's Algorithm D, with the operands in block RAM.

`mac` is the datapath, `phases` lists the commands that it runs, and `core` is the control FSM.
"""

from .divider import MultiwordDivider

__all__ = ["MultiwordDivider"]
