"""The comment at the top of a generated file: written for people, and read back by the tools."""

from .reading import Header, read_header
from .writing import header

__all__ = ["Header", "header", "read_header"]
