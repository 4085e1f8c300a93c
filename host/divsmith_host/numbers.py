"""Writes integers of any length in decimal. Python's `str` and `json` stop at 4300 digits."""

import json
import re
from decimal import Decimal
from typing import Any
from uuid import uuid4

_SAFE_BITS = 2000  # about 600 digits, because a user may lower Python's limit to 640


def decimal_text(number: int) -> str:
    return f"{Decimal(number):f}"


def json_text(document: object) -> str:
    """Like `json.dumps`. A long integer is dumped as a marked string, and then unquoted."""
    mark = uuid4().hex

    def marked(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: marked(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return list(map(marked, value))
        if isinstance(value, int) and value.bit_length() > _SAFE_BITS:
            return mark + decimal_text(value)
        return value

    return re.sub(rf'"{mark}(-?\d+)"', r"\1", json.dumps(marked(document), indent=2))
