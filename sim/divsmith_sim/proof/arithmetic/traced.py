"""Cases that hold the circuit against school long division, one checkpoint at a time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import compress, product
from math import gcd

from divsmith import Design

from ..checkpoints import Checkpoint, Claim, Equal
from ..circuit import Frame, Machine
from ..logic import FALSE, Ledger, Reader, UnprovedError, Word
from . import specification
from .case import Case, Knowledge
from .lemmas import prove_lemmas
from .trace import Trace, ZeroTrace

_MOST_BITS_A_STEP = 4


class TracedCase(Case):
    """Checks each stretch between two checkpoints alone, from any state that the first allows."""

    trace: Trace
    step_obligation: str

    def _begin(self, trace: Trace, checkpoints: Sequence[Checkpoint], *premises: Word) -> None:
        self.trace, self.checkpoints = trace, checkpoints
        self.start = Knowledge(tuple(self.truths([*trace.definitions, *premises])))
        self._unknowns: dict[int, dict[str, Word]] = {}

    def cut(self, frame: Frame, checkpoint: Checkpoint, known: Knowledge) -> Knowledge:
        gates, trace, left = self.ledger.gates, self.trace, checkpoint.left
        nets = {name: self.machine.nets(signal) for name, signal in checkpoint.signals.items()}

        def claims(state: Mapping[str, Word]) -> list[Claim]:
            return list(checkpoint.invariant(trace, left, state))

        def bits(claim: Equal) -> list[int]:
            return trace.scale.cast(claim.value).low(len(nets.get(claim.name, ())))

        def goals(claim: Claim) -> Iterable[int]:
            if not isinstance(claim, Equal):
                return self.truths([claim])
            built = [net is not None for net in nets.get(claim.name, ())]
            return compress(gates.equalities(actual.get(claim.name, []), bits(claim)), built)

        if known.left is not None and left > known.left:
            self.require("the steps come in order", [FALSE], known)
        actual = {name: frame.read(nets[name]) for name in nets}
        state = {name: Word(gates, actual[name]) for name in nets}
        self._require_stretch([goal for c in claims(state) for goal in goals(c)], known, left)

        # What a claim does not pin down becomes unknown: the same unknown on every path here.
        state = {name: self._unknown(nets[name]) for name in nets}
        if left != known.left:
            state = self._unknowns.setdefault(id(checkpoint), state)
        pinned = {c.name: bits(c) for c in claims(state) if isinstance(c, Equal) and c.name in nets}
        state = state | {name: Word(gates, value) for name, value in pinned.items()}
        for name in nets:
            frame.replace(nets[name], state[name].low(len(nets[name])))
        relations = (claim for claim in claims(state) if not isinstance(claim, Equal))
        return Knowledge(tuple(self.truths(relations)), left)

    def _unknown(self, nets: Sequence[object]) -> Word:
        gates = self.ledger.gates
        constants = {"0": FALSE, "1": FALSE ^ 1}
        return Word(
            gates, [constants[n] if n in constants else gates.variables(1)[0] for n in nets]
        )

    def _require_stretch(self, goals: list[int], known: Knowledge, left: int) -> None:
        trace = self.trace
        if known.left is None:
            facts = [*trace.beginning(left), *trace.steps(left, left)]
        else:
            facts = list(trace.steps(known.left, left))
        known = known.also(self.truths(facts))
        try:  # on so few facts, all passes of a loop are the same small problem
            self.require(self.step_obligation, goals, known)
        except UnprovedError:
            more = (
                trace.steps(trace.top, left) if known.left is None else trace.shortness(known.left)
            )
            known = known.also([*self.start.assumptions, *self.truths(more)])
            self.require(self.step_obligation, goals, known)


class ZeroDivisor(TracedCase):
    step_obligation = "invariants with a zero divisor"

    def __init__(
        self, design: Design, machine: Machine, ledger: Ledger, checkpoints: Sequence[Checkpoint]
    ) -> None:
        super().__init__(design, machine, ledger)
        self.inputs["divisor"] = [FALSE] * self.division.divisor_width
        self._numerator, _ = specification.operands(self.division, self.operands)
        defined = design.textbook or not self.division.narrow
        self._begin(ZeroTrace(design, self._numerator), checkpoints if defined else ())

    def _check_results(self, frame: Frame, known: Knowledge) -> None:
        claims = specification.shows_zero_divisor(self.design, self._ports(frame), self._numerator)
        known = known.also(self.start.assumptions)
        self.require("results of a zero divisor", self.truths(claims), known)


class Dividing(TracedCase):
    """A divisor other than zero, and a quotient whose magnitude fits its width or else does not."""

    step_obligation = "invariants of long division"

    def __init__(
        self,
        design: Design,
        machine: Machine,
        ledger: Ledger,
        checkpoints: Sequence[Checkpoint],
        *,
        too_large: bool | None,
    ) -> None:
        super().__init__(design, machine, ledger)
        n, d = specification.operands(self.division, self.operands)
        normalised = max((checkpoint.normalised for checkpoint in checkpoints), default=0)
        size = gcd(*(checkpoint.left for checkpoint in checkpoints))
        size = size if 1 <= size <= _MOST_BITS_A_STEP else 1
        prove_lemmas(ledger, self.division.rounding, 1 << size)
        trace = Trace(design, n, n.cast(d), size=size, normalised=normalised)
        premises = [trace.divisor != 0]
        if too_large is not None:
            width = self.division.quotient_width
            premises += [*trace.beginning(width), (trace.quotient >> width != 0) == too_large]
        self._too_large = too_large
        self._begin(trace, checkpoints, *premises)

    def _check_results(self, frame: Frame, known: Knowledge) -> None:
        trace = self.trace
        q, r, facts = trace.results(self.division.rounding)
        if not self._too_large:
            left = trace.top if known.left is None else known.left
            facts += [*trace.steps(left, 0), *trace.shortness(left)]
        if self.division.narrow and self.checkpoints:  # `overflow` reads the first remainder too
            facts += trace.beginning(max(checkpoint.left for checkpoint in self.checkpoints))
        known = known.also([*self.start.assumptions, *self.truths(facts)])
        claims = specification.shows_results(self.division, self._ports(frame), q, r)
        name = "overflow of a narrow quotient" if self._too_large else "results"
        self.require(name, self.truths(claims), known)

    def _suspects(self, value_of: Reader, known: Knowledge) -> Iterator[dict[str, int]]:
        """The solver saw one stretch. These operands lead to the state with which it began."""
        yield from super()._suspects(value_of, known)
        if known.left is None or self.division.by is not None:
            return
        trace, left = self.trace, known.left
        n, d, q, r = map(
            value_of, (trace.numerator, trace.divisor, trace.quotient, trace.remainder(left))
        )
        scales = {value_of(trace.scale), 0}
        for digits, scale, n_sign, d_sign in product({q >> left, 0}, scales, (1, -1), (1, -1)):
            numerator = (digits * d + r << left) + n % (1 << left) >> scale
            dividend = n_sign * numerator >> self.division.fraction_bits
            yield {"dividend": dividend, "divisor": d_sign * d >> scale}
