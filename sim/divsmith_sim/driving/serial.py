"""Shows the digit-serial interface as one that takes and gives whole numbers."""

from collections import deque
from collections.abc import Iterator, Sequence
from random import Random

from divsmith import Division

from ..model.golden import number_shapes
from ..simulators.bench import CONTROLS, HANDSHAKE, Bench, Inputs, Outputs
from .fields import without_padding
from .report import Failure, Mismatch


class SerialBench:
    """An operation is accepted with its first digit, and its result is shown with its last.

    While the driver holds back, this bench pauses between digits too. Those cycles are not counted.
    """

    def __init__(self, bench: Bench, division: Division, random: Random) -> None:
        self._bench, self._random = bench, random
        self._size = bench.inputs["in_digit"]
        shapes = number_shapes(division)
        self._operands = {name: shapes[name].width for name in ("dividend", "divisor")}
        self._results = {name: shape for name, shape in shapes.items() if name in division.results}
        self._result_digits = sum(self._digits(shape.width) for shape in self._results.values())
        self.inputs = {n: w for n, w in bench.inputs.items() if n != "in_digit"} | self._operands
        self._unsent = deque[Inputs]()
        self._received: list[Outputs] = []
        self._steady: Sequence[str] = ()  # after a cycle with no transfer: what must not change

    def step(self, inputs: Inputs) -> Outputs:
        pins = {name: inputs.get(name, 0) for name in self._bench.inputs}
        under_way = bool(self._unsent or (self._received and "out_ready" in pins))
        if under_way and not inputs.get("out_ready", inputs["in_valid"]):
            self._bench.step({name: 0 if name in CONTROLS else pins[name] for name in pins})

        starting, ending = not self._unsent, len(self._received) == self._result_digits - 1
        unsent = self._unsent or deque(self._beats(inputs) if inputs["in_valid"] else ())
        if unsent:
            pins |= unsent[0]
        if "out_ready" in pins and not ending:
            pins["out_ready"] = 1
        outputs = dict(self._bench.step(pins))
        sent = bool(unsent and outputs["in_ready"])
        shown = bool(outputs["out_valid"] and not inputs["rst"])
        taken = shown and pins.get("out_ready", 1)
        self._steady = () if sent or taken else list(outputs) if shown else HANDSHAKE
        if sent:
            unsent.popleft()
            self._unsent = unsent

        whole = dict.fromkeys(self._results, 0) | _side_signals(outputs)
        if shown and outputs["out_last"] != ending:
            raise Mismatch(Failure("handshake", "out_last is not on the last digit alone"))
        if shown and ending:
            whole |= self._assemble([*self._received, outputs])
        if taken:
            self._received = [] if ending else [*self._received, outputs]
        if inputs["rst"] or inputs.get("flush"):
            self._unsent, self._received = deque(), []
        return whole | {
            "in_ready": outputs["in_ready"] and int(starting),
            "out_valid": outputs["out_valid"] and int(ending),
        }

    def skip(self, most: int, watched: Sequence[str]) -> int:
        return self._bench.skip(most, self._steady) if self._steady else 0

    def _digits(self, width: int) -> int:
        return -(-width // self._size)

    def _beats(self, inputs: Inputs) -> Iterator[Inputs]:
        held = {name: inputs[name] for name in ("is_signed", "in_tag") if name in inputs}
        for name, width in self._operands.items():
            bits = self._random.getrandbits(self._size) << width | inputs[name]
            for start in range(0, width, self._size):
                yield held | {"in_valid": 1, "in_digit": (bits >> start) % (1 << self._size)}

    def _assemble(self, beats: list[Outputs]) -> Outputs:
        if any(_side_signals(beat) != _side_signals(beats[-1]) for beat in beats):
            raise Mismatch(Failure("wrong", "a flag or the tag changed within a result"))
        results: dict[str, int | None] = {}
        for name, shape in self._results.items():
            count = self._digits(shape.width)
            digits, beats = [beat["out_digit"] for beat in beats[:count]], beats[count:]
            bits = sum((digit or 0) << index * self._size for index, digit in enumerate(digits))
            known, width = None not in digits, count * self._size
            results[name] = without_padding(name, bits, shape, width) if known else None
        return results


def _side_signals(beat: Outputs) -> dict[str, int | None]:
    return {name: beat[name] for name in ("div_by_zero", "overflow", "out_tag") if name in beat}
