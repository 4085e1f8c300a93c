"""Which bits a process reads and writes, and in what order."""

from collections import defaultdict
from typing import Any, NamedTuple

from pyslang import ast
from pyslang.ast import ExpressionKind, StatementKind, SymbolKind

from .source import comments_before

Masks = dict[Any, int]
"""Some bits of each of some signals."""

_SIGNALS = (SymbolKind.Net, SymbolKind.Variable)
_SELECTS = (ExpressionKind.ElementSelect, ExpressionKind.RangeSelect, ExpressionKind.MemberAccess)
_PATHS = (ExpressionKind.NamedValue, ExpressionKind.HierarchicalValue, *_SELECTS)
_MOST_PASSES = 100_000


class Read(NamedTuple):
    """Of a value from before the process ran."""

    signal: Any
    mask: int
    location: Any
    after: int
    """How many signals the process had assigned with `=` by then."""
    in_call: bool


class Effects:
    """Follows a process in the order that a simulator runs it, with its loops unrolled."""

    def __init__(self, owner: Any) -> None:
        self.location = owner.location
        self.reads: list[Read] = []
        self.blocking: Masks = defaultdict(int)
        self.nonblocking: Masks = defaultdict(int)
        self.writes: list[tuple[Any, Any]] = []
        """Each signal that is assigned, and where."""
        self.faults: list[tuple[Any, str]] = []
        self.has_delay = self.is_unreadable = False
        self._context = ast.EvalContext(owner)
        self._context.pushEmptyFrame()
        self._assigned: Masks = {}  # with `=`, on every path to here
        self._scheduled: Masks = {}  # with `<=`, on some path to here
        self._calls: list[Any] = []
        self._locals: set[Any] = set()

    def run(self, statement: Any) -> None:
        at = statement.sourceRange.start
        match statement.kind:
            case StatementKind.List:
                for each in statement.list:
                    self.run(each)
            case StatementKind.Block if statement.blockKind.name == "Sequential":
                self.run(statement.body)
            case StatementKind.ExpressionStatement | StatementKind.Return:
                self.evaluate(statement.expr)
            case StatementKind.VariableDeclaration:
                variable = statement.symbol
                if variable.lifetime.name == "Automatic":
                    self._locals.add(variable)
                    self.evaluate(variable.initializer)
            case StatementKind.Conditional:
                self._conditional(statement)
            case StatementKind.Case:
                self._case(statement)
            case StatementKind.ForLoop:
                self._for(statement)
            case StatementKind.RepeatLoop | StatementKind.WhileLoop | StatementKind.ForeachLoop:
                self.evaluate(getattr(statement, "count", None) or getattr(statement, "cond", None))
                self._branches([statement.body, None])
                self._branches([statement.body, None])
            case StatementKind.Timed:
                self.faults.append((at, "a simulator waits here, and synthesis does not"))
                self.run(statement.stmt)
            case StatementKind.Invalid:
                self.is_unreadable = True
            case kind if kind.name.endswith(("Empty", "Assertion", "Break", "Continue")):
                pass
            case _:
                self.faults.append((at, "synthesis does not do what this statement does"))
                statement.visit(lookup_table={ExpressionKind.Assignment: self.evaluate})

    def evaluate(self, expression: Any) -> None:
        if expression is None:
            return
        self.is_unreadable |= expression.bad
        if expression.kind == ExpressionKind.Assignment:
            self.evaluate(expression.right)
            if expression.isCompound:
                self.evaluate(expression.left)
            self._delay(expression)
            self.assign(expression.left, blocking=not expression.isNonBlocking)
        elif _is_step(expression):
            self.evaluate(expression.operand)
            self.assign(expression.operand, blocking=True)
        elif expression.kind == ExpressionKind.Call:
            self._call(expression)
        else:
            self._operands(expression)

    def assign(self, target: Any, *, blocking: bool) -> None:
        if target.kind == ExpressionKind.Concatenation:
            for part in target.operands:
                self.assign(part, blocking=blocking)
            return
        at, path = target.sourceRange.start, ast.ValuePath(target, self._context)
        if (signal := path.rootSymbol) is None:
            self.is_unreadable = True
            return
        self._selectors(target)
        if signal in self._locals or signal.kind not in _SIGNALS:
            return
        mask = mask_of(path)
        self.writes.append((signal, at))
        if not blocking:
            self.nonblocking[signal] |= mask
            self._scheduled[signal] = self._scheduled.get(signal, 0) | mask
            return
        if mask & self._scheduled.get(signal, 0):
            self.faults.append((at, f"a simulator lets an earlier <= to {signal.name} undo this ="))
        self.blocking[signal] |= mask
        if path.isFullyStatic:
            self._assigned[signal] = self._assigned.get(signal, 0) | mask

    def _operands(self, expression: Any) -> None:
        def visit(node: Any) -> Any:
            if not isinstance(node, ast.Expression):
                return ast.VisitAction.Advance
            if node.kind in (ExpressionKind.Assignment, ExpressionKind.Call) or _is_step(node):
                self.evaluate(node)
            elif (
                node.kind in _PATHS
                and (path := ast.ValuePath(node, self._context)).rootSymbol is not None
            ):
                self._selectors(node)
                self._read(path.rootSymbol, mask_of(path), node.sourceRange.start)
            else:
                return ast.VisitAction.Advance
            return ast.VisitAction.Skip

        expression.visit(visit)

    def _read(self, signal: Any, mask: int, at: Any) -> None:
        mask &= ~self._assigned.get(signal, 0)
        if mask and signal.kind in _SIGNALS and signal not in self._locals:
            self.reads.append(Read(signal, mask, at, len(self.blocking), bool(self._calls)))

    def _selectors(self, part: Any) -> None:
        while part.kind in _SELECTS:
            if part.kind == ExpressionKind.RangeSelect:
                self.evaluate(part.left)
            elif part.kind == ExpressionKind.ElementSelect:
                self.evaluate(part.selector)
                index, array = part.selector.type, part.value.type
                if index.isSigned and array.isUnpackedArray:
                    highest = array.fixedRange.upper
                    if highest >> (index.bitWidth - 1) and self._constant(part.selector) is None:
                        reason = "where this index is negative, synthesis reads it as positive"
                        self.faults.append((part.sourceRange.start, reason))
            part = part.value

    def _call(self, call: Any) -> None:
        routine = None if call.isSystemCall else call.subroutine
        if routine is None and call.type.isVoid and not call.subroutineName.startswith("$readmem"):
            return  # it only reports
        results = [each for each in call.arguments if each.kind == ExpressionKind.Assignment]
        for argument in (each for each in call.arguments if each.kind != ExpressionKind.Assignment):
            self.evaluate(argument)
        if routine is not None and routine not in self._calls:
            routine.visit(lookup_table={SymbolKind.Variable: self._locals.add})
            self._locals.add(routine.returnValVar)
            self._calls.append(routine)
            self._branches(
                [routine.body, None]
                if routine.subroutineKind.name == "Function"
                else [routine.body]
            )
            self._calls.pop()
        for result in results:
            self.assign(result.left, blocking=True)

    def _delay(self, assignment: Any) -> None:
        """`q <= #1 d` is an old habit that only makes waveforms easier to read."""
        if (timing := assignment.timingControl) is not None:
            time = self._constant(timing.expr) if timing.kind.name == "Delay" else None
            if assignment.isNonBlocking and time is not None and time.convertToReal().value <= 1:
                self.has_delay = True
            else:
                reason = "a simulator delays this assignment, and synthesis does not"
                self.faults.append((assignment.sourceRange.start, reason))

    def _conditional(self, statement: Any) -> None:
        condition = statement.conditions[0].expr
        self.evaluate(condition)
        if statement.check.name != "None_":
            reason = (
                "synthesis takes the word of `unique if` or `priority if`; a simulator does not"
            )
            self.faults.append((statement.sourceRange.start, reason))
        branches = [statement.ifTrue, statement.ifFalse]
        value = self._constant(condition)
        self._branches(branches if value is None else [branches[not value.isTrue()]])

    def _case(self, statement: Any) -> None:
        labels = [label for item in statement.items for label in item.expressions]
        for expression in (statement.expr, *labels):
            self.evaluate(expression)
        at, syntax = statement.sourceRange.start, statement.syntax
        wild = {"Normal": "", "WildcardJustZ": "z"}.get(statement.condition.name, "xz")
        patterns = [self._pattern(label, wild) for label in labels]
        fixed = [pattern for pattern in patterns if pattern is not None]
        if any("x" in pattern or "z" in pattern for pattern in fixed):
            self.faults.append(
                (at, "a simulator can match this case's X or Z, and hardware cannot")
            )
        is_full = statement.defaultCase is not None or _covers(fixed, _own_type(statement.expr))
        marked = [
            syntax.caseKeyword,
            syntax.openParen,
            syntax.closeParen,
            syntax.items[0].getFirstToken(),
        ]
        promises = " ".join([*map(str, syntax.attributes), *map(comments_before, marked)])
        promises += {
            "Unique": "parallel_case full_case",
            "Unique0": "parallel_case",
            "Priority": "full_case",
        }.get(statement.check.name, "")
        if "full_case" in promises and not is_full:
            reason = "synthesis is told that this case is full, and it is not: give it a default"
            self.faults.append((at, reason))
        if "parallel_case" in promises and (None in patterns or _overlap(fixed)):
            reason = "synthesis is told that this case is parallel, and two of its items may match"
            self.faults.append((at, reason))
        default = [] if is_full and statement.defaultCase is None else [statement.defaultCase]
        self._branches([*(item.stmt for item in statement.items), *default])

    def _pattern(self, label: Any, wild: str) -> str | None:
        """Its bits, lowest first, with ? for one that matches both."""
        if not label.type.isIntegral or (value := self._constant(label)) is None:
            return None
        digits = (str(value.value[index]).lower() for index in range(label.type.bitWidth))
        return "".join("?" if digit in wild else digit for digit in digits)

    def _for(self, loop: Any) -> None:
        starts = [(variable, variable.initializer) for variable in loop.loopVars]
        self._locals.update(loop.loopVars)
        for start in loop.initializers:
            self.evaluate(start)
            starts.append((start.left.getSymbolReference(), start.right))
        for variable, start in starts:
            if (value := self._constant(start)) is not None:
                self._context.createLocal(variable, value)
        for _ in range(_MOST_PASSES):
            if (again := self._constant(loop.stopExpr)) is None or not again.isTrue():
                break
            self.run(loop.body)
            if any(self._constant(step) is None for step in loop.steps):
                again = None
                break
        for variable, _ in starts:
            self._context.deleteLocal(variable)
        if again is None or again.isTrue():  # it could not be followed to its end
            self.evaluate(loop.stopExpr)
            self._branches([loop.body, None])
            self._branches([loop.body, None])

    def _branches(self, statements: list[Any]) -> None:
        """Run any one of them. None does nothing."""
        assigned, scheduled, ends = self._assigned, self._scheduled, []
        after = dict(scheduled)
        for statement in statements:
            self._assigned, self._scheduled = dict(assigned), dict(scheduled)
            if statement is not None:
                self.run(statement)
            ends.append(self._assigned)
            after |= {s: mask | after.get(s, 0) for s, mask in self._scheduled.items()}
        for end in ends:
            self._assigned = {s: mask & end.get(s, 0) for s, mask in self._assigned.items()}
        self._scheduled = after

    def _constant(self, expression: Any) -> Any:
        value = expression.eval(self._context) if expression is not None else None
        return None if value is None or value.value is None else value


def mask_of(path: Any) -> int:
    """The bits that it may stand for."""
    low, high = path.lspBounds
    return (2 << high) - (1 << low)


def _is_step(expression: Any) -> bool:
    return expression.kind == ExpressionKind.UnaryOp and expression.op.name.endswith("crement")


def _own_type(expression: Any) -> Any:
    """Before it was widened to match the labels."""
    while expression.kind == ExpressionKind.Conversion and expression.isImplicit:
        expression = expression.operand
    return expression.type


def _overlap(patterns: list[str]) -> bool:
    return any(
        all("?" in pair or pair[0] == pair[1] for pair in zip(a, b, strict=True))
        for index, a in enumerate(patterns)
        for b in patterns[:index]
    )


def _covers(patterns: list[str], selector: Any) -> bool:
    def cover(rests: list[str]) -> bool:
        if not rests or any(not rest.strip("?") for rest in rests):
            return bool(rests)
        return all(cover([rest[1:] for rest in rests if rest[0] in (bit, "?")]) for bit in "01")

    width = selector.bitWidth
    widened = [
        p[:width] for p in patterns if not p[width:].strip("?" if selector.isSigned else "0?")
    ]
    return cover(widened)
