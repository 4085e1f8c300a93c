"""The refusal of a file."""


class UnsupportedError(Exception):
    """The file is not plain synchronous logic, or tools would read it in different ways."""

    def __init__(self, place: str, reason: str) -> None:
        super().__init__(place, reason)
        self.place, self.reason = place, reason

    def __str__(self) -> str:
        return f"{self.place}: {self.reason}"
