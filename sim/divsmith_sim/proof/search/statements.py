"""An index from gates to the statements proved about them. It selects each query's premises."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..kernel.gates import TRUE
from ..kernel.relations import Statement, Words

WordNodes = tuple[int, ...]
"""The nodes of a word's bits, lowest first, without its constant bits."""

_MOST_WIDENINGS = 4


@dataclass(frozen=True, eq=False)
class IndexedStatement(Statement):
    inputs: Sequence[WordNodes] = ()
    """The words from which its outputs are computed."""
    lemma: bool = False
    """Whether it follows from other statements, and not from gates."""


class StatementIndex:
    """Finds statements by gate, and also by whole word.

    Two words can share gates by chance, as when remainders modulo 2 ** n - 1 only rotate. Then the
    latest statement about a gate may be about the other word.
    """

    def __init__(self) -> None:
        self._by_gate: defaultdict[int, list[IndexedStatement]] = defaultdict(list)
        self._by_word: defaultdict[int, dict[WordNodes, list[IndexedStatement]]] = defaultdict(dict)
        """The outer key is the word's lowest node."""

    def add(self, statement: IndexedStatement, outputs: Sequence[WordNodes]) -> None:
        # A bit that only passes through is described by an earlier statement.
        passed_through = set() if statement.lemma else _nodes(statement.inputs)
        for gate in _nodes(outputs).difference(passed_through):
            self._by_gate[gate].append(statement)
        for word in outputs:
            if passed_through.issuperset(word):
                continue
            earlier = self._by_word[word[0]].get(word, [])
            if statement.lemma:  # it replaces the statements that it was derived from
                earlier = [other for other in earlier if other.lemma]
            self._by_word[word[0]][word] = [*earlier, statement]

    def premises(
        self, outputs: Sequence[WordNodes], inputs: Sequence[WordNodes] = ()
    ) -> Iterator[list[IndexedStatement]]:
        """First the statements about `outputs` and their fanin back to `inputs`, then more."""
        is_expanded: dict[IndexedStatement, bool] = {}
        pending, input_nodes = [*outputs, *inputs], _nodes(inputs)
        while pending:
            for gates, statement in self._about(pending.pop()):
                if is_expanded.get(statement):
                    continue
                is_expanded[statement] = not input_nodes.issuperset(gates)
                if is_expanded[statement]:
                    pending += statement.inputs
        chosen = list(is_expanded)
        yield chosen
        for _ in range(_MOST_WIDENINGS):
            read = [word for statement in chosen for word in statement.inputs]
            gates = sorted(_nodes([*outputs, *inputs, *read]))
            wider = dict.fromkeys([*chosen, *(s for gate in gates for s in self._by_gate[gate])])
            if len(wider) > len(chosen):
                chosen = list(wider)
                yield chosen

    def _about(self, word: WordNodes) -> Iterator[tuple[Collection[int], IndexedStatement]]:
        """The latest statement about each gate, and all about the longest known parts of the word.

        Each comes with the gates for which it is the latest.
        """
        for gate in word:
            if self._by_gate[gate]:
                yield [gate], self._by_gate[gate][-1]
        while word:
            known = self._by_word[word[0]]
            prefixes = (part for part in known if word[: len(part)] == part)
            part = max(prefixes, key=len, default=word[:1])
            statements = known.get(part, [])
            for statement in statements:
                yield (part if statement is statements[-1] else ()), statement
            word = word[len(part) :]


def word_nodes(words: Words, names: Iterable[str]) -> list[WordNodes]:
    return [tuple(bit >> 1 for bit in words[name].bits if bit > TRUE) for name in names]


def _nodes(words: Iterable[WordNodes]) -> set[int]:
    return {node for word in words for node in word}
