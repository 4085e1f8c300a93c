"""What has been proved of each gate. This decides only what the solver gets to see."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..kernel import relations
from ..kernel.gates import TRUE
from ..kernel.relations import Words

Run = tuple[int, ...]
"""The gates of a word's bits, lowest first."""

_MOST_WIDENINGS = 4


@dataclass(frozen=True, eq=False)
class Statement(relations.Statement):
    reads: Sequence[Run] = ()
    lemma: bool = False


class Statements:
    """Words can share gates by chance, as when remainders by 2 ** n - 1 only rotate. So the latest
    statement about a gate may be about another word, and they are looked up by whole words too."""

    def __init__(self) -> None:
        self._by_gate: defaultdict[int, list[Statement]] = defaultdict(list)
        self._by_run: defaultdict[int, dict[Run, list[Statement]]] = defaultdict(dict)

    def add(self, statement: Statement, made: Sequence[Run]) -> None:
        read = set() if statement.lemma else _gates(statement.reads)
        for gate in _gates(made).difference(read):
            self._by_gate[gate].append(statement)
        for run in (run for run in made if not read.issuperset(run)):
            earlier = self._by_run[run[0]].get(run, [])
            kept = [other for other in earlier if other.lemma or not statement.lemma]
            self._by_run[run[0]][run] = [*kept, statement]

    def bases(self, made: Sequence[Run], given: Sequence[Run] = ()) -> Iterator[list[Statement]]:
        """Those about the words and about what they read, back to those `given`; then ever more."""
        followed: dict[Statement, bool] = {}
        pending, ends = [*made, *given], _gates(given)
        while pending:
            for gates, statement in self._about(pending.pop()):
                if not followed.get(statement):
                    followed[statement] = not ends.issuperset(gates)
                    pending += statement.reads if followed[statement] else ()
        basis = list(followed)
        yield basis
        for _ in range(_MOST_WIDENINGS):
            read = sorted(_gates([*made, *given, *(run for s in basis for run in s.reads)]))
            wider = dict.fromkeys([*basis, *(s for gate in read for s in self._by_gate[gate])])
            if len(wider) > len(basis):
                yield (basis := list(wider))

    def _about(self, run: Run) -> Iterator[tuple[Collection[int], Statement]]:
        """The latest about each gate, and all about the longest words that make up the run.

        Each comes with the gates for which it is the latest.
        """
        yield from (([gate], latest) for gate in run for latest in self._by_gate[gate][-1:])
        while run:
            known = self._by_run[run[0]]
            part = max((p for p in known if run[: len(p)] == p), key=len, default=run[:1])
            about = known.get(part, [])
            yield from ((part if one is about[-1] else (), one) for one in about)
            run = run[len(part) :]


def runs_of(words: Words, names: Iterable[str] | None = None) -> list[Run]:
    chosen = words if names is None else names
    return [tuple(bit >> 1 for bit in words[name].bits if bit > TRUE) for name in chosen]


def _gates(runs: Iterable[Run]) -> set[int]:
    return {gate for run in runs for gate in run}
