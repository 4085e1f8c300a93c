"""Integers of any length in decimal. Python's own conversions stop at 4300 digits."""

import json
import re
from decimal import Decimal
from typing import Any
from uuid import uuid4

_SAFE_BITS = 2000  # a user may lower the limit to 640 digits


def decimal_text(number: int) -> str:
    return f"{Decimal(number):f}"


def json_text(document: object) -> str:
    """Long integers pass through `json` as marked strings."""
    mark = uuid4().hex

    def marked(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: marked(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return list(map(marked, value))
        is_long = isinstance(value, int) and value.bit_length() > _SAFE_BITS
        return mark + decimal_text(value) if is_long else value

    return re.sub(rf'"{mark}(-?\d+)"', r"\1", json.dumps(marked(document), indent=2))
