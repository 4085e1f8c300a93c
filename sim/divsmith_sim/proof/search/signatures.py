"""Indexes the new logic of one cycle by simulation signature, to find equivalence candidates.

A source is a literal of the system. Its value is its literal in this cycle. A target is a bit of
long division, which is to replace the values that are equivalent to it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import islice

from ..kernel.gates import SYMBOLIC, TRUE, XOR
from .branch import Branch
from .patterns import is_constant

Candidates = dict[int, int]
"""The target for each new node. The key is the node's literal that is not inverted.

A source whose value is not a new node has the negative key `~source`."""
WordPositions = Mapping[int, Sequence[tuple[Sequence[int], int]]]
"""For a node of the system, each word that contains it, and its position there."""

_PROBED_BITS = 3


class SignatureIndex:
    """The new logic is the fanin of `roots` that depends on the operands and is not yet swept."""

    def __init__(self, branch: Branch, roots: Iterable[int], positions: WordPositions) -> None:
        self.patterns, self.mask = branch.patterns, branch.knowledge.signature_mask
        self._branch, self._positions = branch, positions
        self._swept_before, self._values = branch.swept, branch.frame.values
        self._first_pattern = self.mask & -self.mask
        gates = self.patterns.gates
        self.roots = {value >> 1 for value in branch.frame.read(roots)}
        cone = gates.cone((node << 1 for node in self.roots), branch.swept)
        new_nodes = (
            node for node in cone if gates.nodes[node] and gates.dependency_masks[node] & SYMBOLIC
        )
        self.sources: dict[int, list[int]] = {node: [] for node in new_nodes}
        """For each new node, the sources whose value it is."""
        for source_node, value in self._values.items():
            if value >> 1 in self.sources:
                self.sources[value >> 1].append((source_node << 1) | (value & 1))
        self.patterns.simulate(node << 1 for node in self.sources)
        self._by_signature: defaultdict[int, list[int]] = defaultdict(list)
        for node, sources in self.sources.items():
            if sources:
                signature = self.signature(node << 1)
                key = self._normalised(signature)
                self._by_signature[key].append((node << 1) | (key != signature))

    def signature(self, literal: int) -> int:
        return self.patterns[literal] & self.mask

    def varies(self, literal: int) -> bool:
        return not is_constant(self.patterns[literal], self.mask)

    def needs_new_logic(self, target: int) -> bool:
        """Whether a word with this bit must compute it in this cycle, and not just pass it on."""
        if not self.varies(target):
            return False
        is_old = self._normalised(self.signature(target)) in self._old_signatures
        return bool(self.matches(target)) or not is_old

    def value(self, source: int) -> int | None:
        """None if nothing in this cycle reads the source."""
        value = self._values.get(source >> 1)
        return None if value is None else value ^ (source & 1)

    def matches(self, target: int) -> list[int]:
        """The new literals with the target's signature. If some are stored, only those."""
        signature = self.signature(target)
        key = self._normalised(signature)
        found = [literal ^ (key != signature) for literal in self._by_signature.get(key, ())]
        return [literal for literal in found if literal >> 1 in self._stored] or found

    def may_contain(self, targets: Iterable[int]) -> bool:
        """A quick test for a word: whether its lowest bits that need new logic all have a match."""
        found = False
        for target in islice(filter(self.needs_new_logic, targets), _PROBED_BITS):
            if not self.matches(target):
                return False
            found = True
        return found

    def find_word(self, targets: Sequence[int]) -> Candidates:
        """Match whole words of the circuit first, and then single bits.

        A bit that is seldom set has many false matches. Only its position in a word identifies it.
        """
        anchor = next((i for i, target in enumerate(targets) if self.needs_new_logic(target)), 0)
        candidates: Candidates = {}
        for literal in self.matches(targets[anchor]):
            for source in self.sources[literal >> 1]:
                for word, position in self._positions.get(source >> 1, ()):
                    inverted = (word[position] ^ source ^ literal) & 1
                    # Align the two words from the anchor up, and also from as low as both go.
                    for below in {0, min(anchor, position)}:
                        wanted = [target ^ inverted for target in targets[anchor - below :]]
                        candidates |= self.align(word[position - below :], wanted)
        placed = {target >> 1 for target in candidates.values()}
        for target in targets:
            if target >> 1 not in placed and self.varies(target):
                candidates = self.find_bit(target) | candidates
        return candidates

    def find_bit(self, target: int) -> Candidates:
        return {literal & ~1: target ^ (literal & 1) for literal in self.matches(target)}

    def align(self, word: Sequence[int], targets: Sequence[int]) -> Candidates:
        """Pair the bits in order. There are no candidates unless all signatures agree.

        The last target is only a sign bit, which the word need not have.
        """
        candidates: Candidates = {}
        for index, (source, target) in enumerate(zip(word, targets, strict=False)):
            value = self.value(source)
            if value is None:
                continue
            if self.signature(value) != self.signature(target):
                return candidates if index == len(targets) - 1 else {}
            if value >> 1 in self.sources:
                candidates[value & ~1] = target ^ (value & 1)
            elif value > TRUE and value != target and self.patterns.gates.nodes[source >> 1]:
                candidates[~source] = target
        return candidates

    def agrees(self, word: Sequence[int], targets: Sequence[int]) -> bool:
        return all(
            value is not None and self.signature(value) == self.signature(target)
            for value, target in zip(map(self.value, word), targets, strict=True)
        )

    def pairs(self, candidates: Candidates) -> list[tuple[int, int]]:
        """The candidates as pairs of a source and a target, without those merged in the meantime.

        A merge changes the values of the logic after it, but the sources stay valid.
        """
        frame, merged = self._branch.frame, self._branch.swept - self._swept_before
        pairs = []
        for key, target in candidates.items():
            sources = [~key] if key < 0 else self.sources[key >> 1]
            pairs += [(source, target) for source in sources if frame[source] >> 1 not in merged]
        return pairs

    def _normalised(self, signature: int) -> int:
        """The same key for a signature and its inverse."""
        return signature ^ self.mask if signature & self._first_pattern else signature

    @cached_property
    def _stored(self) -> set[int]:
        """The roots, and what reaches a root through an XOR, as a quotient bit with its sign."""
        gates = (self.patterns.gates.nodes[node] for node in self.roots & self.sources.keys())
        return self.roots | {
            operand >> 1 for gate in gates if gate[0] == XOR for operand in gate[1:]
        }

    @cached_property
    def _old_signatures(self) -> set[int]:
        """Those of the nodes that the new logic reads, and of the roots that are not new."""
        nodes = self.patterns.gates.nodes
        read = {operand >> 1 for node in self.sources for operand in nodes[node][1:]}
        old = (read | self.roots) - self.sources.keys()
        return {self._normalised(self.signature(node << 1)) for node in old}
