"""Chooses the case splits of a cycle, so that the control is constant in each case."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import takewhile
from operator import or_

from ..kernel.gates import FALSE, SYMBOLIC, TRUE
from ..kernel.hints import SearchHints
from ..kernel.induction import TransitionSystem, Unreachable
from ..kernel.obligation_log import UnprovedError
from . import premises
from .branch import FLAGS_AND_OPERANDS, Branch, Premises
from .patterns import Patterns, is_constant
from .registers import RegisterClasses

ALL_PATHS = "every path is followed"

# The signals to split on, in order of preference.
_INPUTS = ("rst", "flush", "ce", "out_ready", "last", "in_valid")
_ALL_SIGNALS = (*_INPUTS, "out_valid", "in_ready", "pick")


class CaseSplitter:
    """`latencies` gives the mask of patterns for each latency.

    `on_failure` is told of a case that no pattern takes, but that cannot be ruled out.
    """

    def __init__(
        self,
        system: TransitionSystem,
        marks: SearchHints,
        patterns: Patterns,
        latencies: dict[int, int],
        registers: RegisterClasses,
        on_failure: Callable[[Branch, UnprovedError], None],
    ) -> None:
        self._system, self._marks, self._patterns = system, marks, patterns
        self._theory, self._gates = system.theory, patterns.gates
        self._latencies, self._registers, self._on_failure = latencies, registers, on_failure
        long_division = self._theory.long_division
        complemented_divisor = long_division.divisor - (self._theory.divisor < 0)
        words = long_division.numerator, long_division.divisor, complemented_divisor
        self._operand_nodes = {bit >> 1 for word in words for bit in word.bits}
        n_sign, d_sign = self._theory.numerator.bits[-1], self._theory.divisor.bits[-1]
        self._sign_facts = (n_sign, d_sign, self._gates.xor(n_sign, d_sign))
        n_negative, d_negative = patterns[n_sign], patterns[d_sign]
        self._sign_masks = [
            n & d for n in (n_negative, ~n_negative) for d in (d_negative, ~d_negative)
        ]
        """The patterns of each combination of the two signs."""

    def control_signal(self, branch: Branch) -> int | None:
        """A signal to split on, or None once the monitor's next phase is a constant."""
        marks, frame = self._marks, branch.frame
        for name in ("flush", "ce"):
            literal = marks.inputs.get(name, FALSE)
            if frame[literal] > TRUE and frame[marks.signals["rst"]] == FALSE:
                return literal
        needed = [marks.signals["rst"]]
        if branch.cycle.claims_pending:
            needed.append(marks.signals["begin"])
        needed += [self._system.next_state[register] for register in marks.phase]
        names = (*_ALL_SIGNALS, *marks.inputs)
        for literal in needed:
            if frame[literal] > TRUE:
                return self._first_read(branch, [frame[literal]], names) or literal
        return None

    def mux_select(self, branch: Branch, roots: Iterable[int]) -> int | None:
        """An input that selects between this operation's data and other data, if there is one."""
        ranks = {value: self._gates.dependencies(value) for value in branch.frame.read(roots)}
        mixed = [value for value, rank in ranks.items() if rank & SYMBOLIC and rank > SYMBOLIC]
        return self._first_read(branch, mixed, _INPUTS) if mixed else None

    def latency_signal(self, branch: Branch, roots: Sequence[int], at_source: bool) -> int | None:
        """A signal that tells how long the operation will take, if that varies.

        A split `at_source` also simplifies the other readers of that value. Some dividers need
        that, but in others it removes logic that the search would have matched.
        """
        if len(self._latencies) <= 1:
            return None
        known, counter_bit = branch.knowledge, None
        for register, literal in self._loaded_from_operands(branch, roots):
            signature = self._patterns[branch.frame[literal]]
            if not all(is_constant(signature, mask) for mask in known.cycles_to_go.values()):
                continue
            if not is_constant(signature, known.path_mask):
                if at_source or self.reads_only_signs(branch, literal):
                    return self._where_computed(branch, literal)
                return literal
            if self._is_rest_of_counter(branch, register, branch.frame[literal]):
                counter_bit = literal
        return counter_bit

    def counter_signal(self, branch: Branch) -> int | None:
        """A bit of a counter or FSM that the signs of the operands decide, if there is one.

        Such paths take their steps at different times, even if they have the same latency.
        """
        for word in self._registers.counter_words:
            loads = [self._system.next_state[register] for register in word]
            if any(self._gates.dependencies(bit) > SYMBOLIC for bit in branch.frame.read(loads)):
                continue
            mask = branch.knowledge.path_mask
            varying = [x for x in loads if not is_constant(self._patterns[branch.frame[x]], mask)]
            if varying and all(self.reads_only_signs(branch, literal) for literal in varying):
                return self._where_computed(branch, varying[0])
        return None

    def idle_counter_signal(self, branch: Branch) -> int | None:
        """A signal to split on, so that a constant counter stays one while nothing is tracked.

        A start in the cycle of a flush may begin an operation that the monitor has dropped. Only
        the counter then says when the divider is ready again.
        """
        frame, counter = branch.frame, self._registers.fsm_counter_bits
        loads = [self._system.next_state[register] for register in counter]
        varying = [literal for literal in loads if frame[literal] > TRUE]
        if not varying:
            return None
        if start := self._first_read(branch, frame.read(varying), ["in_valid"]):
            return start
        is_busy = frame[self._marks.signals.get("in_ready", TRUE)] == FALSE
        if is_busy and max(frame.read(counter)) <= TRUE:
            return self._where_computed(branch, varying[0])
        return None

    def radix_signal(self, branch: Branch) -> int | None:
        """A signal with which the operands choose the radix of the steps, if there is one."""
        for flag in self._registers.radix_flags:
            literal = self._system.next_state[flag]
            if self._gates.dependencies(branch.frame[literal]) == SYMBOLIC:
                return self._where_computed(branch, literal)
        return None

    def reads_only_signs(self, branch: Branch, literal: int) -> bool:
        """Whether the signs of the operands decide the literal, in the branch's patterns."""
        signature, taken = self._patterns[branch.frame[literal]], branch.knowledge.path_mask
        return all(is_constant(signature, mask & taken) for mask in self._sign_masks)

    def learn_signs(self, branch: Branch) -> None:
        """State what a path knows of the signs in a standard form, which a join can keep."""
        for literal in self._sign_facts:
            for fact in (literal, literal ^ 1):
                is_new = fact > TRUE and fact not in branch.knowledge.constraints
                if not is_new or self._patterns[fact ^ 1] & branch.knowledge.path_mask:
                    continue
                if branch.proves(FLAGS_AND_OPERANDS, [fact], [Premises(branch.facts)]):
                    branch.add_constraint(fact)

    def add_quicker_patterns(self, case: Branch, parent: Branch) -> None:
        """After a split on the latency, also compare signatures on patterns that exit earlier."""
        taken = case.knowledge.path_mask
        longest = max(cycles for cycles, mask in self._latencies.items() if mask & taken)
        quicker = (mask for cycles, mask in self._latencies.items() if cycles <= longest)
        mask = parent.knowledge.signature_mask & reduce(or_, quicker)
        too_long = self._patterns[self._has_lost_divisor_bits(case)]
        case.learn(signature_mask=mask if too_long & taken else mask & ~too_long)

    def split(self, branch: Branch, literal: int) -> list[Branch]:
        """Split on a literal, and return the cases that are not proved impossible."""
        value, taken = branch.frame[literal], branch.knowledge.path_mask or self._patterns.all
        cases = []
        for case, condition in zip(branch.split(literal), (value ^ 1, value), strict=True):
            if self._contradicts_earlier_split(case, branch, condition):
                case.steps.append(Unreachable())
                continue
            if self._patterns[condition] & taken:
                cases.append(case)
                continue
            error = case.prove(ALL_PATHS, [FALSE], self._ruling_out(case, branch))
            if not error:
                case.steps.append(Unreachable())
            elif self._gates.dependencies(value) > SYMBOLIC:
                cases.append(case)
            else:  # no pattern takes this path, so there are no signatures to guess from
                self._on_failure(case, error)
                raise error
        return cases

    def _contradicts_earlier_split(self, case: Branch, parent: Branch, condition: int) -> bool:
        """Two signals may have one value, as a ready does with and without a start."""
        signature = self._patterns[condition]
        if self._gates.dependencies(condition) <= SYMBOLIC:
            return False
        for earlier in parent.conditions:
            seems_to_exclude = self._patterns[earlier] and not self._patterns[earlier] & signature
            if seems_to_exclude and case.proves(
                ALL_PATHS, [FALSE], [Premises([earlier, condition])]
            ):
                return True
        return False

    def _first_read(self, branch: Branch, values: list[int], names: Iterable[str]) -> int | None:
        """The first of the named signals that is not constant and is in the fanin of `values`."""
        signals = {**self._marks.signals, **self._marks.inputs}
        fanin = set(self._gates.cone(values))
        for name in names:
            if name in signals:
                value = branch.frame[signals[name]]
                if value > TRUE and value >> 1 in fanin:
                    return signals[name]
        return None

    def _has_lost_divisor_bits(self, branch: Branch) -> int:
        """The literal for "the divisor has a 1 among the top bits that no register keeps".

        A divider that aligns its divisor shifts those bits out, when it has seen that they are 0.
        """
        magnitude = self._theory.long_division.divisor.bits[:-1]
        magnitude_nodes = {bit >> 1 for bit in magnitude}
        loaded = branch.frame.read(self._marks.registers.values())
        logic = self._gates.cone(loaded, stop=magnitude_nodes)
        operands = (operand for node in logic for operand in self._gates.nodes[node][1:])
        read = {literal >> 1 for literal in (*loaded, *operands)}

        def low_bits_kept(word: Iterable[int]) -> int:
            return len(list(takewhile(lambda bit: bit >> 1 in read, word)))

        kept = max(low_bits_kept(magnitude), low_bits_kept(self._theory.bits.get("divisor", ())))
        return self._gates.any(magnitude[kept:]) if kept else FALSE

    def _where_computed(self, branch: Branch, literal: int) -> int:
        """The first signal in the literal's fanin that has its value, or the inverse.

        A split there makes that value a constant for all its readers, and not only for this one.
        """
        value, values = branch.frame[literal], branch.frame.values
        fanin = self._gates.cone([literal])
        return next(node << 1 for node in fanin if values.get(node, FALSE) >> 1 == value >> 1)

    def _is_rest_of_counter(self, branch: Branch, register: int, value: int) -> bool:
        """Whether this is a further bit of the iteration counter, when the latency is known."""
        known, signature = branch.knowledge, self._patterns[value]
        if len(known.cycles_to_go) != 1 or register not in self._registers.counters:
            return False
        if value >> 1 in self._operand_nodes:  # a short operand's register looks like a counter
            return False
        if is_constant(signature, known.signature_mask):
            return False
        # The latency fixes a counter, except in the one case that skips all iterations.
        masks = (mask & known.signature_mask for mask in self._latencies.values())
        return sum(not is_constant(signature, mask) for mask in masks) <= 1

    def _loaded_from_operands(
        self, branch: Branch, roots: Sequence[int]
    ) -> Iterator[tuple[int, int]]:
        """The handshake registers that load a function of the operands, counters first.

        Each comes with the literal to split on. A count that also shifts the numerator is split
        where it is computed. Any other split can wait for one cycle after the accept, and is then
        made once for all the locations that accept an operation.
        """
        following, frame, registers = self._system.next_state, branch.frame, self._registers
        ordered = dict.fromkeys([*registers.fsm, *registers.counters, *registers.handshake])
        loads = {register: frame[following[register]] >> 1 for register in ordered}
        loads = {
            r: node for r, node in loads.items() if self._gates.dependency_masks[node] == SYMBOLIC
        }
        shift_counts = {loads[r] for r in registers.counters if r in loads} - branch.swept
        if shift_counts:
            data = set(frame.read(roots)).difference(frame.read(following[r] for r in ordered))
            shift_counts.intersection_update(self._gates.cone(data, branch.swept))
        for register in sorted(loads, key=lambda r: loads[r] in self._operand_nodes):
            node = loads[register]
            if node in shift_counts:
                sources = (source for source, value in frame.values.items() if value >> 1 == node)
                yield register, min(sources) << 1
            elif branch.cycle.claims_pending or register in registers.fsm:
                yield register, following[register]

    def _ruling_out(self, case: Branch, parent: Branch) -> Iterator[Premises]:
        yield Premises(case.facts)
        for facts, cut_points in premises.for_other_bits(self._theory, parent):
            yield Premises([*facts, *case.facts, *self._theory.bounds], cut_points)
        yield premises.for_overflow(self._theory, case)  # a quotient may always fit, or never
