"""Benches that test the clock enable and the reset, so that the driver need know of neither."""

from collections.abc import Sequence
from random import Random

from divsmith import Design
from divsmith.verilog import ports
from divsmith.verilog.header import promises_low_ready

from ..simulators.bench import Bench, Inputs, Outputs
from .report import Failure, Mismatch

_PAUSE_CHANCE = 0.25


class EnableBench:
    """Slips in cycles with `ce` low, which must change nothing. They are not counted."""

    def __init__(self, bench: Bench, random: Random) -> None:
        self._bench, self._random = bench, random
        self.inputs = {name: width for name, width in bench.inputs.items() if name != "ce"}

    def step(self, inputs: Inputs) -> Outputs:
        if inputs["rst"]:
            return self._bench.step({**inputs, "ce": self._random.getrandbits(1)})
        paused = []
        while self._random.random() < _PAUSE_CHANCE:
            paused.append(self._pause(inputs))
        outputs = self._bench.step({**inputs, "ce": 1})
        meaningful = outputs if outputs["out_valid"] else ("out_valid", "in_ready")
        for shown in paused:
            for name in (name for name in meaningful if name in shown):
                if shown[name] != outputs[name]:
                    reason = f"{name} did not hold while the clock enable was low"
                    raise Mismatch(Failure("handshake", reason))
        return outputs

    def skip(self, most: int, watched: Sequence[str]) -> int:
        """Stops early, so that pauses also fall in the middle of a division."""
        return self._bench.skip(1 + self._random.randrange(most) // 8, watched)

    def _pause(self, coming: Inputs) -> Outputs:
        """One cycle, with the coming inputs or with noise. Returns the outputs that must stay."""
        if self._random.getrandbits(1):
            return self._bench.step({**coming, "ce": 0})
        noise = {name: self._random.getrandbits(width) for name, width in self.inputs.items()}
        outputs = self._bench.step(noise | {"rst": 0, "ce": 0})
        return {name: bits for name, bits in outputs.items() if name != "in_ready"}


def low_in_reset(design: Design, text: str | None = None) -> list[str]:
    """The outputs that need no clock edge to fall. Early AXI files made no promise of tready."""
    ready = any(port.name == "s_axis_tready" for port in ports(design))
    promised = ready and (text is None or promises_low_ready(text))
    return ["in_ready"] * promised + ["out_valid"] * (design.reset == "async")


class ResetBench:
    """Requires some outputs to be low in a cycle of reset, before its clock edge."""

    def __init__(self, bench: Bench, low: Sequence[str]) -> None:
        self._bench, self._low = bench, low
        self.inputs, self.skip = bench.inputs, bench.skip
        self._started = False  # a reset that is there from the start has no edge to simulate

    def step(self, inputs: Inputs) -> Outputs:
        outputs = self._bench.step(inputs)
        if inputs["rst"] and self._started:
            for name in (name for name in self._low if outputs[name] != 0):
                raise Mismatch(Failure("handshake", f"{name} is not low during reset"))
        self._started = True
        return outputs
