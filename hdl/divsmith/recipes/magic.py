"""Magic multipliers: division as one multiplication and a shift."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from ..errors import UsageError, require_integer
from .bound import peaks
from .estimate import MAX_SHIFT, Estimate, Floor


@dataclass(frozen=True)
class Magic(Estimate):
    """Q = ((A >> pre_shift) * multiplier + addend) >> shift."""

    multiplier: int
    shift: int
    addend: int = 0
    pre_shift: int = 0

    def __post_init__(self) -> None:
        require_integer("shift", self.shift, 0, MAX_SHIFT)
        require_integer("pre_shift", self.pre_shift, 0, MAX_SHIFT)
        for name in ("multiplier", "addend"):
            value = getattr(self, name)
            if not isinstance(value, int) or value < 0 or value.bit_length() > MAX_SHIFT:
                raise UsageError(f"--{name} must be a whole number from 0 to 2^{MAX_SHIFT} - 1")

    def __call__(self, dividend: int) -> int:
        scaled = dividend >> self.pre_shift if self.pre_shift else dividend
        return scaled * self.multiplier + self.addend >> self.shift

    def floors(self) -> Iterator[Floor]:
        if self.pre_shift:
            yield Floor({0: 1}, 0, self.pre_shift)
        yield Floor({int(self.pre_shift > 0): self.multiplier}, self.addend, self.shift)

    def __str__(self) -> str:
        addend = f" + 0x{self.addend:X}" * bool(self.addend)
        scaled = f"(A >> {self.pre_shift})" if self.pre_shift else "A"
        return f"({scaled} * 0x{self.multiplier:X}{addend}) >> {self.shift}"


def smallest_magic(divisor: int, greatest: int, *, addend: bool) -> Magic:
    """The multiplier of least shift that is exact for dividends up to `greatest`.

    It is the reciprocal rounded up or, if `addend` allows and that is shorter, rounded down.
    """
    for shift in count():
        down, up = (1 << shift) // divisor, -((-1 << shift) // divisor)
        if 0 in _addends(up, shift, divisor, greatest):
            return Magic(up, shift)
        if addend and (addends := _addends(down, shift, divisor, greatest)):
            # The roundest one has the fewest bits to add.
            free = ((addends[0] - 1) ^ addends[-1]).bit_length() - 1
            return Magic(down, shift, addends[0] and addends[-1] >> free << free)
    raise AssertionError("unreachable")


def _addends(multiplier: int, shift: int, divisor: int, greatest: int) -> range:
    """Those that make the multiplier exact. Its error is a line, so only the ends matter."""
    least = max(greatest // divisor * ((1 << shift) - multiplier * divisor), 0)
    rooms = ((p // divisor + 1 << shift) - p * multiplier for p in peaks(divisor, greatest))
    return range(least, min(rooms))
