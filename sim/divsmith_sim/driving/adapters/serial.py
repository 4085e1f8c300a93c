"""Makes the digit-serial interface look like one that takes and gives whole numbers."""

from collections import deque
from collections.abc import Iterator, Sequence
from random import Random

from divsmith import Division

from ...dut.roles import CONTROLS, FLAGS, OPERANDS, STATUS
from ...model.golden import number_shapes
from ...simulators.bench import Bench, Inputs, Outputs
from ..failure import Cause, Failure, Mismatch
from .adapter import is_interrupt
from .pins import without_padding


class SerialAdapter:
    """An operation is accepted with its first digit, and its result is valid with its last digit.

    While the driver pauses or stalls, this adapter also pauses between digits. The driver does not
    see those cycles.
    """

    def __init__(self, bench: Bench, division: Division, random: Random) -> None:
        self._bench = bench
        self._random = random
        self._digit_width = bench.inputs["in_digit"]
        shapes = number_shapes(division)
        self._operand_widths = {name: shapes[name].width for name in OPERANDS}
        self._results = {name: shape for name, shape in shapes.items() if name in division.results}
        self._result_digits = sum(self._digits(shape.width) for shape in self._results.values())
        self.inputs = {role: width for role, width in bench.inputs.items() if role != "in_digit"}
        self.inputs |= self._operand_widths
        self._unsent = deque[Inputs]()
        self._received: list[Outputs] = []
        # After a cycle with no transfer, cycles can be skipped until one of these outputs changes.
        self._watched: Sequence[str] = ()

    def step(self, inputs: Inputs) -> Outputs:
        pins = {role: inputs.get(role, 0) for role in self._bench.inputs}
        in_progress = bool(self._unsent or (self._received and "out_ready" in pins))
        driver_pauses = not inputs.get("out_ready", inputs["in_valid"])
        if in_progress and driver_pauses:
            self._bench.step({role: 0 if role in CONTROLS else pins[role] for role in pins})

        is_first_digit = not self._unsent
        is_last_digit = len(self._received) == self._result_digits - 1
        unsent = self._unsent
        if is_first_digit and inputs["in_valid"]:
            unsent = deque(self._transfers(inputs))
        if unsent:
            pins |= unsent[0]
        if "out_ready" in pins and not is_last_digit:
            pins["out_ready"] = 1
        outputs = dict(self._bench.step(pins))

        is_sent = bool(unsent and outputs["in_ready"])
        is_valid = bool(outputs["out_valid"] and not inputs["rst"])
        is_received = is_valid and pins.get("out_ready", 1)
        if is_sent or is_received:
            self._watched = ()
        else:
            self._watched = list(outputs) if is_valid else STATUS
        if is_sent:
            unsent.popleft()
            self._unsent = unsent

        whole = dict.fromkeys(self._results, 0) | _sidebands(outputs)
        if is_valid and outputs["out_last"] != is_last_digit:
            reason = "out_last must be high on the last digit, and only there"
            raise Mismatch(Failure("handshake", reason, cause=Cause.WRONG, signal="out_last"))
        if is_valid and is_last_digit:
            whole |= self._assemble([*self._received, outputs])
        if is_received:
            self._received = [] if is_last_digit else [*self._received, outputs]
        if is_interrupt(inputs):
            self._unsent, self._received = deque(), []
        return whole | {
            "in_ready": outputs["in_ready"] and int(is_first_digit),
            "out_valid": outputs["out_valid"] and int(is_last_digit),
        }

    def skip(self, most: int, watched: Sequence[str]) -> int:
        return self._bench.skip(most, self._watched) if self._watched else 0

    def _digits(self, width: int) -> int:
        return -(-width // self._digit_width)

    def _transfers(self, inputs: Inputs) -> Iterator[Inputs]:
        """The inputs for each digit of the operands. Noise fills the top digit of each operand."""
        size = self._digit_width
        held = {role: inputs[role] for role in ("is_signed", "in_tag") if role in inputs}
        for name, width in self._operand_widths.items():
            bits = self._random.getrandbits(size) << width | inputs[name]
            for start in range(0, width, size):
                yield held | {"in_valid": 1, "in_digit": (bits >> start) % (1 << size)}

    def _assemble(self, transfers: list[Outputs]) -> Outputs:
        if any(_sidebands(each) != _sidebands(transfers[-1]) for each in transfers):
            reason = "a flag or the tag changed within a result"
            raise Mismatch(Failure("wrong", reason, cause=Cause.UNSTABLE))
        size = self._digit_width
        remaining = [each["out_digit"] for each in transfers]
        results: dict[str, int | None] = {}
        for name, shape in self._results.items():
            count = self._digits(shape.width)
            digits, remaining = remaining[:count], remaining[count:]
            if None in digits:
                results[name] = None
            else:
                bits = sum((digit or 0) << index * size for index, digit in enumerate(digits))
                results[name] = without_padding(name, bits, shape, count * size)
        return results


def _sidebands(outputs: Outputs) -> dict[str, int | None]:
    return {role: outputs[role] for role in (*FLAGS, "out_tag") if role in outputs}
