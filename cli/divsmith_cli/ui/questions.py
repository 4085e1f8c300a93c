"""The page's first questions, in the user's words. Every other option is listed as in `--help`."""

from typing import Any

KINDS: list[dict[str, Any]] = [
    # A design has the first kind for which one of the `marks` fields is set.
    {
        "label": "Decimal digits",
        "marks": ["digits"],
        "fields": ["width", "by", "digits"],
        "start": {"width": "16", "by": "10", "digits": "5"},
    },
    {
        "label": "By a constant",
        "marks": ["by"],
        "fields": ["width", "by", "signedness"],
        "start": {"width": "16", "by": "10"},
    },
    {
        "label": "Fixed point",
        "marks": ["format", "dividend-format", "divisor-format", "quotient-format"],
        "fields": ["dividend-format", "divisor-format", "quotient-format"],
        "start": {"dividend-format": "Q24.8", "divisor-format": "Q8.8"},
    },
    {
        "label": "Integers",
        "marks": [],
        "fields": ["width", "divisor-width", "signedness", "preset"],
        "start": {"width": "32"},
    },
]

SECTIONS = {
    "How often, and at what clock?": ["form", "interval", "latency", "mhz"],
    "For which chip and language?": ["target", "language", "name"],
}

LABELS = {
    "width": "Width in bits",
    "divisor-width": "Width of the divisor",
    "signedness": "Sign",
    "preset": "As in a processor",
    "by": "Constant divisor",
    "digits": "Number of digits",
    "dividend-format": "Dividend",
    "divisor-format": "Divisor",
    "quotient-format": "Quotient",
    "form": "A new division starts",
    "interval": "Cycles between starts",
    "latency": "Latency in cycles",
    "mhz": "Clock in MHz",
    "target": "Chip",
    "language": "Language",
}

CHOICE_LABELS = {
    "form": {
        "iterative": "after the last one (iterative)",
        "pipelined": "while others run (pipelined)",
        "combinational": "with no clock (combinational)",
    },
    "signedness": {
        "mixed": "signed dividend only",
        "runtime": "chosen by an input",
    },
    "language": {"verilog": "Verilog", "vhdl": "VHDL"},
}

EXAMPLES = {
    "RISC-V core": {"preset": "rv32", "dividend": "-100", "divisor": "7", "is-signed": "1"},
    "Q16.16": {
        "dividend-format": "Q16.16",
        "divisor-format": "Q16.16",
        "quotient-format": "Q16.16",
        "on-overflow": "saturate",
        "on-zero": "saturate",
        "dividend": "1.5",
        "divisor": "0.375",
    },
    "Average of 3 x 3 pixels": {
        "width": "12",
        "by": "9",
        "rounding": "nearest",
        "outputs": "quotient",
        "latency": "2",
        "form": "pipelined",
        "dividend": "1130",
    },
    "Four-digit display": {"width": "13", "by": "10", "digits": "4", "dividend": "1984"},
    "8 / 3, step by step": {"width": "4", "dividend": "8", "divisor": "3"},
}
