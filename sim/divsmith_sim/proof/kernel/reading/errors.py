"""The error for a source that the prover cannot model."""


class UnsupportedError(Exception):
    """The source is not plain synchronous logic, or its simulation and synthesis may differ."""

    def __init__(self, place: str, reason: str) -> None:
        super().__init__(place, reason)
        self.place = place
        """The file and line, or else the module's name."""
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.place}: {self.reason}"
