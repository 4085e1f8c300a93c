"""The new logic of one cycle, indexed by signature, so that words can be found in it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from ..kernel.gates import RIGID, TRUE
from .branch import Branch

Twins = dict[int, int]
"""For a node of the cycle's logic, as a literal that is not inverted, its likely equal.

A negative key is the complement of a literal of the system, whose value is no new node."""
Places = Mapping[int, Sequence[tuple[Sequence[int], int]]]
"""For a node of the system, the words that hold it, and where."""

_PROBES = 3


class Scene:
    def __init__(self, branch: Branch, roots: Iterable[int], places: Places, mask: int) -> None:
        self.lanes, self.mask, self._places = branch.lanes, mask, places
        self._first_lane = mask & -mask
        gates, frame = self.lanes.gates, branch.frame
        self.roots = {literal >> 1 for literal in frame.read(roots)}
        below = gates.cone((node << 1 for node in self.roots), branch.familiar)
        new = (node for node in below if gates.nodes[node] and gates.ranks[node] & RIGID)
        self._branch, self._familiar, self._values = branch, branch.familiar, frame.values
        self.sources: dict[int, list[int]] = {node: [] for node in new}
        """For each new node, the literals of the system that it stands for."""
        for source, literal in frame.values.items():
            if literal >> 1 in self.sources:
                self.sources[literal >> 1].append(source << 1 | literal & 1)
        self.lanes.work_out(node << 1 for node in self.sources)
        self._index: defaultdict[int, list[int]] = defaultdict(list)
        for node, sources in self.sources.items():
            if sources:
                signature = self.signature(node << 1)
                plain = self._plain(signature)
                self._index[plain].append(node << 1 | (plain != signature))

    def signature(self, literal: int) -> int:
        return self.lanes[literal] & self.mask

    def varies(self, literal: int) -> bool:
        return self.signature(literal) not in (0, self.mask)

    def tells(self, literal: int) -> bool:
        """Whether a word that is here must have new logic for this bit."""
        return self.varies(literal) and (
            bool(self.like(literal)) or self._plain(self.signature(literal)) not in self._old
        )

    def _plain(self, signature: int) -> int:
        return signature ^ self.mask if signature & self._first_lane else signature

    @cached_property
    def _old(self) -> set[int]:
        nodes = self.lanes.gates.nodes
        inputs = {x >> 1 for node in self.sources for x in nodes[node][1:]} | self.roots
        return {self._plain(self.signature(node << 1)) for node in inputs - self.sources.keys()}

    def value(self, source: int) -> int | None:
        """None if the cycle has no use for it."""
        literal = self._values.get(source >> 1)
        return None if literal is None else literal ^ source & 1

    def like(self, literal: int, *, anywhere: bool = False) -> list[int]:
        """The new literals with its signature: those that leave the cycle, if any do."""
        signature = self.signature(literal)
        plain = self._plain(signature)
        found, flip = self._index.get(plain, ()), plain != signature
        return [x ^ flip for x in [x for x in found if anywhere or x >> 1 in self.roots] or found]

    def has(self, row: Iterable[int]) -> bool:
        """Whether the lowest bits of a word seem to be here."""
        probes = 0
        for bit in filter(self.tells, row):
            if not self.like(bit):
                return False
            if (probes := probes + 1) == _PROBES:
                break
        return probes > 0

    def find(self, row: Sequence[int]) -> Twins:
        """Whole words first: only its neighbours can tell what a bit is that is seldom set."""
        anchor = next((index for index, bit in enumerate(row) if self.tells(bit)), 0)
        twins: Twins = {}
        for literal in self.like(row[anchor]):
            for source in self.sources[literal >> 1]:
                for word, position in self._places.get(source >> 1, ()):
                    flip = (word[position] ^ source ^ literal) & 1
                    for back in {0, min(anchor, position)}:
                        wanted = [bit ^ flip for bit in row[anchor - back :]]
                        twins |= self.along(word[position - back :], wanted)
        placed = {twin >> 1 for twin in twins.values()}
        for bit in (bit for bit in row if bit >> 1 not in placed and self.varies(bit)):
            twins = self.bit(bit) | twins
        return twins

    def bit(self, twin: int, *, anywhere: bool = False) -> Twins:
        return {literal & ~1: twin ^ literal & 1 for literal in self.like(twin, anywhere=anywhere)}

    def along(self, word: Sequence[int], row: Sequence[int]) -> Twins:
        """Nothing unless they agree all the way. The row's last bit is only its sign."""
        twins: Twins = {}
        for index, (source, twin) in enumerate(zip(word, row, strict=False)):
            if (literal := self.value(source)) is None:
                continue
            if self.signature(literal) != self.signature(twin):
                return twins if index == len(row) - 1 else {}
            if literal >> 1 in self.sources:
                twins[literal & ~1] = twin ^ literal & 1
            elif TRUE < literal != twin and self.lanes.gates.nodes[source >> 1]:
                twins[~source] = twin
        return twins

    def agrees(self, word: Sequence[int], row: Sequence[int]) -> bool:
        return all(
            literal is not None and self.signature(literal) == self.signature(twin)
            for literal, twin in zip(map(self.value, word), row, strict=True)
        )

    def pairs(self, twins: Twins) -> list[tuple[int, int]]:
        """The same in terms of the system, where a merge outlasts those before it."""
        branch, merged = self._branch, self._branch.familiar - self._familiar
        pairs = (
            (s, t) for x, t in twins.items() for s in ([~x] if x < 0 else self.sources[x >> 1])
        )
        return [pair for pair in pairs if branch.frame[pair[0]] >> 1 not in merged]
