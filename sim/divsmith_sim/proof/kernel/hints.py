"""What a monitor tells the search about itself. No proof rests on these hints."""

from dataclasses import dataclass, field


@dataclass
class SearchHints:
    """Every number here is a literal of the system's gates."""

    inputs: dict[str, int] = field(default_factory=dict)
    """The control inputs that the caller may choose freely in every cycle."""
    signals: dict[str, int] = field(default_factory=dict)
    """Such as `begin`, `waiting` (for a result), `active` (the operands matter) and `due`."""
    phase: list[int] = field(default_factory=list)
    """The monitor's registers that say in which part of an operation it is."""
    age: list[int] = field(default_factory=list)
    """The monitor's counter of the cycles since the start."""
    results: dict[str, list[int]] = field(default_factory=dict)
    registers: dict[int, int] = field(default_factory=dict)
    """The divider's registers, with their next values."""
    rails: list[int] = field(default_factory=list)
    """Those of the registers that say whether another register is X."""
    words: dict[str, list[int]] = field(default_factory=dict)
    """The other registers, by name."""
    wires: dict[str, list[int]] = field(default_factory=dict)
    selectors: list[int] = field(default_factory=list)
    """The symbolic constants that say which of a unit's operations is tracked."""
    input_ports: dict[str, list[int]] = field(default_factory=dict)
    output_ports: dict[str, list[int]] = field(default_factory=dict)
    output_x_rails: dict[str, list[int]] = field(default_factory=dict)
    """These three give all that a simulator sees of the divider."""
    overlapping: bool = False
    """Whether other operations are in flight beside the one that the monitor tracks."""
    interval: int = 1
