"""A measurement whose times are counted at the system clock, and not at its own Fmax."""

from dataclasses import dataclass
from typing import Self

from ..measurement import Measurement


@dataclass(frozen=True, kw_only=True)
class AtSystemClock(Measurement):
    clock_mhz: float

    @classmethod
    def of(cls, result: Measurement, clock_mhz: float) -> Self:
        return cls(**vars(result), clock_mhz=clock_mhz)

    @property
    def ns(self) -> float | None:
        """A design that misses the system clock is timed at its own Fmax."""
        if not (self.interval and self.fmax_mhz):
            return None
        return 1000 * self.interval / min(self.fmax_mhz, self.clock_mhz)
