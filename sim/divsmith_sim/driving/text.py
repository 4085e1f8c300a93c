"""The pieces of text that the reports of `simulate`, `check` and `prove` share."""

from collections.abc import Mapping

from divsmith import Format

from ..model.golden import show


def row(label: str, text: str) -> str:
    return f"  {label:9}{text}"


def counted(count: int, noun: str) -> str:
    """Such as `1 cycle` or `2 cycles`."""
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


def listed(
    values: Mapping[str, int | None], none: str = "", formats: Mapping[str, Format] | None = None
) -> str:
    """Such as `dividend=7, divisor=2`. `none` is the text for a value that is None."""

    def text(name: str, value: int | None) -> str:
        if value is None:
            return none
        if formats and name in formats:
            return f"{formats[name].text(value)} (0x{value % (1 << formats[name].width):X})"
        return show(value)

    return ", ".join(f"{name}={text(name, value)}" for name, value in values.items())


def pass_line(vectors: int, simulator: str, exhaustive: bool) -> str:
    line = f"PASS: {counted(vectors, 'vector')} on {simulator}"
    return f"{line}, with every possible operand" if exhaustive else line


def span(times: set[int]) -> tuple[int, int] | None:
    """The least and the most."""
    return (min(times), max(times)) if times else None


def span_json(times: tuple[int, int] | None) -> dict[str, int] | None:
    return {"least": times[0], "most": times[1]} if times else None


def span_row(label: str, times: tuple[int, int]) -> str:
    least, most = times
    return row(label, str(least) if least == most else f"{least} to {most}")
