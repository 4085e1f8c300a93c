"""Which bits a process reads and writes, and in what order."""

from collections import defaultdict
from itertools import product
from typing import Any, NamedTuple

from pyslang import ConstantValue, SVInt, ast
from pyslang.ast import ExpressionKind, StatementKind, SymbolKind

from .cases import Case

Masks = dict[Any, int]
"""Some bits of each of some signals."""

Fault = tuple[Any, str]
"""A location, and the reason."""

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
        self.faults: list[Fault] = []
        self.has_delay = self.is_unreadable = False
        self.may_wrap = False
        """Whether an index may lie so far outside an array that its top bits tell."""
        self.calls_change = False
        """Whether a function that gives a value also assigns to something outside it."""
        self.leftovers: list[Fault] = []
        """Where a static routine may use what its last call left in a variable."""
        self._context = ast.EvalContext(owner)
        self._context.pushEmptyFrame()
        self._assigned: Masks = {}  # with `=`, on every path to here
        self._scheduled: Masks = {}  # with `<=`, on some path to here
        self._jumps: list[Masks] = []  # what was assigned at each `break` and `continue`
        self._returns: list[Masks] = []
        self._calls: list[Any] = []
        self._locals: set[Any] = set()
        self._static: set[Any] = set()  # the locals that outlive a call
        self._counters: list[Any] = []

    def fault(self, reason: str, location: Any = None) -> None:
        self.faults.append((self.location if location is None else location, reason))

    def run(self, statement: Any) -> None:
        at = statement.sourceRange.start
        match statement.kind:
            case StatementKind.List:
                for each in statement.list:
                    self.run(each)
            case StatementKind.Block if statement.blockKind.name == "Sequential":
                self.run(statement.body)
            case StatementKind.ExpressionStatement:
                self.evaluate(statement.expr)
            case StatementKind.Return:
                self.evaluate(statement.expr)
                self._assigned[self._calls[-1].returnValVar] = -1
                self._returns.append(dict(self._assigned))
            case StatementKind.Break | StatementKind.Continue:
                self._jumps.append(dict(self._assigned))
            case StatementKind.VariableDeclaration:
                variable = statement.symbol
                if variable.lifetime.name == "Automatic":
                    self._locals.add(variable)
                    self.evaluate(variable.initializer)
                    self._assigned[variable] = -1
                elif variable.initializer is not None:
                    reason = f"a simulator sets {variable.name} here only once: assign it apart"
                    self.fault(reason, at)
            case StatementKind.Conditional:
                self._conditional(statement)
            case StatementKind.Case:
                self._case(statement)
            case StatementKind.ForLoop:
                self._for(statement)
            case StatementKind.ForeachLoop:
                self._foreach(statement)
            case StatementKind.RepeatLoop:
                self.evaluate(statement.count)
                if (passes := self._constant(statement.count)) is not None and passes.isTrue():
                    self._body(statement.body)
                self._any_passes(statement.body)
            case StatementKind.WhileLoop:
                self.evaluate(statement.cond)
                self._any_passes(statement.body)
            case StatementKind.Timed:
                self.fault("a simulator waits here, and synthesis does not", at)
                self.run(statement.stmt)
            case StatementKind.Invalid:
                self.is_unreadable = True
            case kind if kind.name.endswith(("Empty", "Assertion")):
                pass
            case _:
                self.fault("synthesis does not do what this statement does", at)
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
        if signal in self._counters:
            self.fault(f"synthesis may miss this change to the loop's counter {signal.name}", at)
        mask = mask_of(path)
        if blocking and path.isFullyStatic:
            self._assigned[signal] = self._assigned.get(signal, 0) | mask
        if signal in self._locals or signal.kind not in _SIGNALS:
            return
        self.calls_change |= any(not routine.returnType.isVoid for routine in self._calls)
        self.writes.append((signal, at))
        if not blocking:
            self.nonblocking[signal] |= mask
            self._scheduled[signal] = self._scheduled.get(signal, 0) | mask
            return
        if mask & self._scheduled.get(signal, 0):
            self.fault(f"a simulator lets an earlier <= to {signal.name} undo this =", at)
        self.blocking[signal] |= mask

    def _operands(self, expression: Any) -> None:
        def visit(node: Any) -> Any:
            if not isinstance(node, ast.Expression):
                return ast.VisitAction.Advance
            if node.kind in (ExpressionKind.Assignment, ExpressionKind.Call) or _is_step(node):
                self.evaluate(node)
            elif (side := self._side_taken(node)) is not None:
                self.evaluate(side)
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

    def _side_taken(self, node: Any) -> Any:
        """Of a `?:` whose condition is a constant."""
        if node.kind == ExpressionKind.ConditionalOp:
            value = self._constant(node.conditions[0].expr)
            if value is not None and not value.hasUnknown():
                return node.left if value.isTrue() else node.right
        return None

    def _read(self, signal: Any, mask: int, at: Any) -> None:
        mask &= ~self._assigned.get(signal, 0)
        if mask and signal in self._static:
            reason = "may be unassigned here: a simulator gives its value from the last call"
            self.leftovers.append((at, f"{signal.name} {reason}"))
        if mask and signal.kind in _SIGNALS and signal not in self._locals:
            self.reads.append(Read(signal, mask, at, len(self.blocking), bool(self._calls)))

    def _selectors(self, part: Any) -> None:
        while part.kind in _SELECTS:
            if part.kind == ExpressionKind.RangeSelect:
                self.evaluate(part.left)
            elif part.kind == ExpressionKind.ElementSelect:
                self.evaluate(part.selector)
                if part.value.type.isUnpackedArray:
                    self._index(part)
            part = part.value

    def _index(self, word: Any) -> None:
        index, span = word.selector.type, word.value.type.fixedRange
        if (value := self._constant(word.selector)) is not None:
            self.may_wrap |= value.hasUnknown() or not span.containsPoint(int(value.value))
        elif index.isSigned and span.upper >> (index.bitWidth - 1):
            reason = "where this index is negative, synthesis reads it as positive"
            self.fault(reason, word.sourceRange.start)
        else:
            is_nested = word.type.isUnpackedArray or word.value.kind != ExpressionKind.NamedValue
            self.may_wrap |= is_nested or index.bitWidth > span.upper.bit_length()

    def _call(self, call: Any) -> None:
        routine = None if call.isSystemCall else call.subroutine
        if routine is None and call.type.isVoid and not call.subroutineName.startswith("$readmem"):
            return  # it only reports
        results = [each for each in call.arguments if each.kind == ExpressionKind.Assignment]
        for argument in (each for each in call.arguments if each.kind != ExpressionKind.Assignment):
            self.evaluate(argument)
        if routine is not None and routine not in self._calls:
            self._routine(routine, call.sourceRange.start)
        for result in results:
            self.calls_change |= not call.type.isVoid
            self.assign(result.left, blocking=True)

    def _routine(self, routine: Any, at: Any) -> None:
        results = [each for each in routine.arguments if each.direction.name == "Out"]
        results += [] if routine.returnType.isVoid else [routine.returnValVar]
        variables = set(results)
        routine.visit(lookup_table={SymbolKind.Variable: variables.add})
        self._locals |= variables
        self._static |= {
            each
            for each in variables
            if "Static" in (routine.defaultLifetime.name, each.lifetime.name)
        }
        before = {s: mask for s, mask in self._assigned.items() if s not in variables}
        outer = self._jumps, self._returns
        self._jumps, self._returns, self._assigned = [], [], dict(before)
        self._calls.append(routine)
        self.run(routine.body)
        self._meet(self._returns)
        for result in results:
            self._read(result, (1 << result.type.selectableWidth) - 1, at)
        if routine.subroutineKind.name != "Task":  # `&&` or `?:` may skip it
            self._meet([before])
        self._jumps, self._returns = outer
        self._calls.pop()

    def _delay(self, assignment: Any) -> None:
        """`q <= #1 d` is an old habit that only makes waveforms easier to read."""
        if (timing := assignment.timingControl) is not None:
            time = self._constant(timing.expr) if timing.kind.name == "Delay" else None
            if assignment.isNonBlocking and time is not None and time.convertToReal().value <= 1:
                self.has_delay = True
            else:
                reason = "a simulator delays this assignment, and synthesis does not"
                self.fault(reason, assignment.sourceRange.start)

    def _conditional(self, statement: Any) -> None:
        condition = statement.conditions[0].expr
        self.evaluate(condition)
        if statement.check.name != "None_":
            reason = (
                "synthesis takes the word of `unique if` or `priority if`; a simulator does not"
            )
            self.fault(reason, statement.sourceRange.start)
        branches = [statement.ifTrue, statement.ifFalse]
        value = self._constant(condition)
        self._branches(branches if value is None else [branches[not value.isTrue()]])

    def _case(self, statement: Any) -> None:
        case = Case(statement, self._constant)
        for expression in (statement.expr, *case.labels):
            self.evaluate(expression)
        for reason in case.faults():
            self.fault(reason, statement.sourceRange.start)
        branches = [item.stmt for item in statement.items]
        if statement.defaultCase is not None or not case.is_full:
            branches.append(statement.defaultCase)
        self._branches(branches)

    def _foreach(self, loop: Any) -> None:
        counters = [(dim.loopVar, dim.range) for dim in loop.loopDims if dim.loopVar is not None]
        ranges = (
            range(span.lower, span.upper + 1)[:: -1 if span.left > span.right else 1]
            for _, span in counters
        )
        for values in product(*ranges):
            for (variable, _), value in zip(counters, values, strict=True):
                self._context.createLocal(variable, ConstantValue(SVInt(32, value % 2**32, True)))
            self._body(loop.body)

    def _any_passes(self, body: Any) -> None:
        """A second pass meets what the first has left."""
        self._branches([body, None])
        self._branches([body, None])

    def _body(self, body: Any) -> None:
        """Of a loop: it may be left by a jump."""
        self.run(body)
        self._meet(self._jumps)

    def _for(self, loop: Any) -> None:
        starts = [(variable, variable.initializer) for variable in loop.loopVars]
        self._locals.update(loop.loopVars)
        for start in loop.initializers:
            self.evaluate(start)
            starts.append((start.left.getSymbolReference(), start.right))
        for variable, start in starts:
            if (value := self._constant(start)) is not None:
                self._context.createLocal(variable, value)
        outer, self._counters = self._counters, [*self._counters, *dict(starts)]
        for _ in range(_MOST_PASSES):
            if (again := self._constant(loop.stopExpr)) is None or not again.isTrue():
                break
            self._body(loop.body)
            if any(self._constant(step) is None for step in loop.steps):
                again = None
                break
        for variable, _ in starts:
            self._context.deleteLocal(variable)
        if again is None or again.isTrue():  # it could not be followed to its end
            self.evaluate(loop.stopExpr)
            self._any_passes(loop.body)
        self._counters = outer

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
        self._scheduled = after
        self._meet(ends)

    def _meet(self, others: list[Masks]) -> None:
        for other in others:
            self._assigned = {s: mask & other.get(s, 0) for s, mask in self._assigned.items()}

    def _constant(self, expression: Any) -> Any:
        value = expression.eval(self._context) if expression is not None else None
        return None if value is None or value.value is None else value


def mask_of(path: Any) -> int:
    """The bits that it may stand for."""
    low, high = path.lspBounds
    return (2 << high) - (1 << low)


def _is_step(expression: Any) -> bool:
    return expression.kind == ExpressionKind.UnaryOp and expression.op.name.endswith("crement")
