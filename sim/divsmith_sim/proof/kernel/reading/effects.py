"""Data-flow analysis of one process: which bits it reads and writes, and in what order."""

from collections import defaultdict
from itertools import product
from typing import Any, NamedTuple

from pyslang import ConstantValue, SVInt, ast
from pyslang.ast import ExpressionKind, StatementKind, SymbolKind

from divsmith_host.sources.verilog_ports import signal_behind

from .cases import Case

Masks = dict[Any, int]
"""A set of bits, as a bit mask for each signal."""
ALL_BITS = -1

WAITS = "a simulator waits here, but synthesis does not"

_SIGNALS = (SymbolKind.Net, SymbolKind.Variable)
_SELECTS = (ExpressionKind.ElementSelect, ExpressionKind.RangeSelect, ExpressionKind.MemberAccess)
_PATHS = (ExpressionKind.NamedValue, ExpressionKind.HierarchicalValue, *_SELECTS)
_MAX_UNROLLED_ITERATIONS = 100_000


class Hazard(NamedTuple):
    """A place where simulation and synthesis may differ."""

    location: Any
    reason: str


class Write(NamedTuple):
    signal: Any
    location: Any


class Read(NamedTuple):
    """A read of bits that may still have the value that they had before the process ran."""

    signal: Any
    mask: int
    location: Any
    writes_before: int
    """How many signals the process had assigned with `=` before this read."""
    is_in_call: bool
    """Whether the read is inside a function or a task."""


class Effects:
    """Walks through a process in the order in which a simulator runs it. Loops are unrolled."""

    def __init__(self, owner: Any) -> None:
        self.location = owner.location
        self.reads: list[Read] = []
        self.writes: list[Write] = []
        self.local_writes: list[Write] = []
        """The assignments to variables that exist only while a block or a function runs."""
        self.blocking: Masks = defaultdict(int)
        """The bits that are assigned with `=`. Signals are in the order of their first write."""
        self.nonblocking: Masks = defaultdict(int)
        """The bits that are assigned with `<=`."""
        self.hazards: list[Hazard] = []
        self.has_unit_delay = False
        """Whether it has an assignment such as `q <= #1 d`."""
        self.has_error = False
        """Whether slang found an error in it, or it assigns to something that is not a signal."""
        self.index_may_wrap = False
        """Whether an array index can be so far out of range that truncating it would matter."""
        self.function_has_side_effect = False
        """Whether a function that returns a value also assigns to a signal outside itself."""
        self.stale_static_reads: list[Hazard] = []
        """Reads of a static variable that may still hold its value from the previous call."""
        self._context = ast.EvalContext(owner)
        self._context.pushEmptyFrame()
        self._assigned: Masks = {}  # bits assigned with `=` on every path to this point
        self._scheduled: Masks = {}  # bits assigned with `<=` on some path to this point
        self._jumps: list[Masks] = []  # `_assigned` at each `break` and `continue`
        self._returns: list[Masks] = []  # `_assigned` at each `return`
        self._call_stack: list[Any] = []
        self._locals: set[Any] = set()
        self._static: set[Any] = set()  # the locals that keep their value between calls
        self._loop_counters: list[Any] = []

    def add_hazard(self, reason: str, location: Any = None) -> None:
        """By default, the hazard is reported at the start of the process."""
        self.hazards.append(Hazard(self.location if location is None else location, reason))

    def run(self, statement: Any) -> None:
        location = statement.sourceRange.start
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
                self._assigned[self._call_stack[-1].returnValVar] = ALL_BITS
                self._returns.append(dict(self._assigned))
            case StatementKind.Break | StatementKind.Continue:
                self._jumps.append(dict(self._assigned))
            case StatementKind.VariableDeclaration:
                self._declaration(statement.symbol, location)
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
                iterations = self._constant(statement.count)
                if iterations is not None and iterations.isTrue():  # it runs at least once
                    self._iteration(statement.body)
                self._any_iterations(statement.body)
            case StatementKind.WhileLoop:
                self.evaluate(statement.cond)
                self._any_iterations(statement.body)
            case StatementKind.Timed:
                self.add_hazard(WAITS, location)
                self.run(statement.stmt)
            case StatementKind.Invalid:
                self.has_error = True
            case kind if kind.name.endswith(("Empty", "Assertion")):
                pass
            case _:
                self.add_hazard("this statement is not synthesizable", location)
                statement.visit(lookup_table={ExpressionKind.Assignment: self.evaluate})

    def evaluate(self, expression: Any) -> None:
        """Record the reads and writes of an expression."""
        if expression is None:
            return
        self.has_error |= expression.bad
        if expression.kind == ExpressionKind.Assignment:
            self.evaluate(expression.right)
            if expression.isCompound:
                self.evaluate(expression.left)
            self._check_delay(expression)
            self.assign(expression.left, blocking=not expression.isNonBlocking)
        elif _is_increment(expression):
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
        location = target.sourceRange.start
        path = ast.ValuePath(target, self._context)
        signal = signal_behind(path.rootSymbol)
        if signal is None:
            self.has_error = True
            return
        self._selectors(target)
        if signal in self._loop_counters:
            reason = f"the loop counter {signal.name} is changed here, which synthesis may ignore"
            self.add_hazard(reason, location)
        mask = mask_of(path)
        if blocking and path.isFullyStatic:  # with a variable index, no bit is surely assigned
            self._assigned[signal] = self._assigned.get(signal, 0) | mask
        if signal in self._locals or signal.kind not in _SIGNALS:
            self.local_writes.append(Write(signal, location))
            return
        if any(not routine.returnType.isVoid for routine in self._call_stack):
            self.function_has_side_effect = True
        self.writes.append(Write(signal, location))
        if not blocking:
            self.nonblocking[signal] |= mask
            self._scheduled[signal] = self._scheduled.get(signal, 0) | mask
            return
        if mask & self._scheduled.get(signal, 0):
            reason = f"in simulation, an earlier <= to {signal.name} overwrites this = assignment"
            self.add_hazard(reason, location)
        self.blocking[signal] |= mask

    def _declaration(self, variable: Any, location: Any) -> None:
        if variable.lifetime.name == "Automatic":
            self._locals.add(variable)
            self.evaluate(variable.initializer)
            self._assigned[variable] = ALL_BITS
        elif variable.initializer is not None:
            reason = (
                f"{variable.name} is static, so a simulator initializes it only once: "
                "assign it in a separate statement"
            )
            self.add_hazard(reason, location)

    def _operands(self, expression: Any) -> None:
        def visit(node: Any) -> Any:
            if not isinstance(node, ast.Expression):
                return ast.VisitAction.Advance
            if node.kind in (ExpressionKind.Assignment, ExpressionKind.Call) or _is_increment(node):
                self.evaluate(node)
                return ast.VisitAction.Skip
            branch = self._constant_branch(node)
            if branch is not None:
                self.evaluate(branch)
                return ast.VisitAction.Skip
            if node.kind in _PATHS:
                path = ast.ValuePath(node, self._context)
                if path.rootSymbol is not None:
                    self._selectors(node)
                    signal = signal_behind(path.rootSymbol)
                    if signal is None:
                        self.add_hazard("a modport expression is not supported")
                    else:
                        self._read(signal, mask_of(path), node.sourceRange.start)
                    return ast.VisitAction.Skip
            return ast.VisitAction.Advance

        expression.visit(visit)

    def _constant_branch(self, node: Any) -> Any:
        """For a `?:` with a constant condition, the operand that it selects. Otherwise None."""
        if node.kind == ExpressionKind.ConditionalOp:
            value = self._constant(node.conditions[0].expr)
            if value is not None and not value.hasUnknown():
                return node.left if value.isTrue() else node.right
        return None

    def _read(self, signal: Any, mask: int, location: Any) -> None:
        mask &= ~self._assigned.get(signal, 0)
        if not mask:  # the process has assigned all these bits itself
            return
        if signal in self._static:
            reason = "may be unassigned here, so a simulator uses its value from the previous call"
            self.stale_static_reads.append(Hazard(location, f"{signal.name} {reason}"))
        if signal.kind in _SIGNALS and signal not in self._locals:
            self.reads.append(
                Read(signal, mask, location, len(self.blocking), bool(self._call_stack))
            )

    def _selectors(self, part: Any) -> None:
        """Evaluate the indices in a name such as `a[i].b[j +: 4]`."""
        while part.kind in _SELECTS:
            if part.kind == ExpressionKind.RangeSelect:
                self.evaluate(part.left)
            elif part.kind == ExpressionKind.ElementSelect:
                self.evaluate(part.selector)
                if part.value.type.isUnpackedArray:
                    self._check_array_index(part)
            part = part.value

    def _check_array_index(self, element: Any) -> None:
        """Check an index into an unpacked array, which Yosys may treat as a memory address."""
        index, span = element.selector.type, element.value.type.fixedRange
        value = self._constant(element.selector)
        if value is not None:
            self.index_may_wrap |= value.hasUnknown() or not span.containsPoint(int(value.value))
        elif index.isSigned and span.upper >> (index.bitWidth - 1):
            reason = "if this signed index is negative, synthesis reads it as a positive one"
            self.add_hazard(reason, element.sourceRange.start)
        else:
            is_of_plain_array = element.value.kind == ExpressionKind.NamedValue
            is_nested = element.type.isUnpackedArray or not is_of_plain_array
            self.index_may_wrap |= is_nested or index.bitWidth > span.upper.bit_length()

    def _call(self, call: Any) -> None:
        routine = None if call.isSystemCall else call.subroutine
        if routine is None and call.type.isVoid and not call.subroutineName.startswith("$readmem"):
            return  # a task such as $display has no effect on the logic
        outputs = []
        for argument in call.arguments:
            if argument.kind == ExpressionKind.Assignment:  # slang's form of an output argument
                outputs.append(argument.left)
            else:
                self.evaluate(argument)
        if routine is not None and routine not in self._call_stack:
            self._subroutine(routine, call.sourceRange.start)
        for output in outputs:
            self.function_has_side_effect |= not call.type.isVoid
            self.assign(output, blocking=True)

    def _subroutine(self, routine: Any, location: Any) -> None:
        """Walk through the body of a function or a task."""
        results = [each for each in routine.arguments if each.direction.name == "Out"]
        if not routine.returnType.isVoid:
            results.append(routine.returnValVar)
        variables = set(results)
        routine.visit(lookup_table={SymbolKind.Variable: variables.add})
        self._locals |= variables
        self._static |= {
            each
            for each in variables
            if "Static" in (routine.defaultLifetime.name, each.lifetime.name)
        }
        before = {s: mask for s, mask in self._assigned.items() if s not in variables}
        outer_jumps, outer_returns = self._jumps, self._returns
        self._jumps, self._returns = [], []
        self._assigned = dict(before)
        self._call_stack.append(routine)
        self.run(routine.body)
        self._join_paths(self._returns)
        for result in results:
            self._read(result, (1 << result.type.selectableWidth) - 1, location)
        if routine.subroutineKind.name != "Task":  # `&&` or `?:` may skip a function call
            self._join_paths([before])
        self._jumps, self._returns = outer_jumps, outer_returns
        self._call_stack.pop()

    def _check_delay(self, assignment: Any) -> None:
        """Only `q <= #1 d` is allowed. It is a common way to make waveforms easier to read."""
        timing = assignment.timingControl
        if timing is None:
            return
        time = self._constant(timing.expr) if timing.kind.name == "Delay" else None
        if assignment.isNonBlocking and time is not None and time.convertToReal().value <= 1:
            self.has_unit_delay = True
        else:
            reason = "this assignment has a delay, which synthesis ignores"
            self.add_hazard(reason, assignment.sourceRange.start)

    def _conditional(self, statement: Any) -> None:
        condition = statement.conditions[0].expr
        self.evaluate(condition)
        if statement.check.name != "None_":
            reason = "`unique if` and `priority if` can make synthesis differ from simulation"
            self.add_hazard(reason, statement.sourceRange.start)
        value = self._constant(condition)
        if value is None:
            self._branches([statement.ifTrue, statement.ifFalse])
        elif value.isTrue():
            self._branches([statement.ifTrue])
        else:
            self._branches([statement.ifFalse])

    def _case(self, statement: Any) -> None:
        case = Case(statement, self._constant)
        for expression in (statement.expr, *case.labels):
            self.evaluate(expression)
        for reason in case.hazards():
            self.add_hazard(reason, statement.sourceRange.start)
        branches = [item.stmt for item in statement.items]
        if statement.defaultCase is not None or not case.is_full:
            branches.append(statement.defaultCase)
        self._branches(branches)

    def _foreach(self, loop: Any) -> None:
        dimensions = [each for each in loop.loopDims if each.loopVar is not None]
        for indices in product(*(_left_to_right(each.range) for each in dimensions)):
            for dimension, index in zip(dimensions, indices, strict=True):
                as_signed_int = ConstantValue(SVInt(32, index % 2**32, True))
                self._context.createLocal(dimension.loopVar, as_signed_int)
            self._iteration(loop.body)

    def _any_iterations(self, body: Any) -> None:
        """A loop body that runs any number of times. Two runs show how one affects the next."""
        self._branches([body, None])
        self._branches([body, None])

    def _iteration(self, body: Any) -> None:
        """One iteration of a loop, which `break` or `continue` may end early."""
        self.run(body)
        self._join_paths(self._jumps)

    def _for(self, loop: Any) -> None:
        starts = [(variable, variable.initializer) for variable in loop.loopVars]
        self._locals.update(loop.loopVars)
        for start in loop.initializers:
            self.evaluate(start)
            starts.append((start.left.getSymbolReference(), start.right))
        for variable, start in starts:
            value = self._constant(start)
            if value is not None:
                self._context.createLocal(variable, value)
        outer_counters = self._loop_counters
        self._loop_counters = [*outer_counters, *(variable for variable, _ in starts)]
        is_unrolled = self._unroll(loop)
        for variable, _ in starts:
            self._context.deleteLocal(variable)
        if not is_unrolled:
            self.evaluate(loop.stopExpr)
            self._any_iterations(loop.body)
        self._loop_counters = outer_counters

    def _unroll(self, loop: Any) -> bool:
        """Run a `for` loop while its counters are constants. True if that reaches its end."""
        for _ in range(_MAX_UNROLLED_ITERATIONS):
            condition = self._constant(loop.stopExpr)
            if condition is None:
                return False
            if not condition.isTrue():
                return True
            self._iteration(loop.body)
            # Evaluating a step also updates its counter in `_context`.
            if any(self._constant(step) is None for step in loop.steps):
                return False
        return False

    def _branches(self, statements: list[Any]) -> None:
        """Walk through alternatives, of which exactly one runs. None is an empty branch."""
        assigned, scheduled = self._assigned, self._scheduled
        assigned_after: list[Masks] = []
        scheduled_after = dict(scheduled)
        for statement in statements:
            self._assigned, self._scheduled = dict(assigned), dict(scheduled)
            if statement is not None:
                self.run(statement)
            assigned_after.append(self._assigned)
            for signal, mask in self._scheduled.items():
                scheduled_after[signal] = scheduled_after.get(signal, 0) | mask
        self._scheduled = scheduled_after
        self._join_paths(assigned_after)

    def _join_paths(self, others: list[Masks]) -> None:
        """Where paths join, a bit counts as assigned only if every path assigned it."""
        for other in others:
            self._assigned = {s: mask & other.get(s, 0) for s, mask in self._assigned.items()}

    def _constant(self, expression: Any) -> Any:
        """The value of an expression, or None if it is not a constant."""
        if expression is None:
            return None
        value = expression.eval(self._context)
        return None if value is None or value.value is None else value


def mask_of(path: Any) -> int:
    """The bits that a name may refer to: those of its longest static prefix."""
    low, high = path.lspBounds
    return (2 << high) - (1 << low)


def _left_to_right(span: Any) -> range:
    step = -1 if span.left > span.right else 1
    return range(span.left, span.right + step, step)


def _is_increment(expression: Any) -> bool:
    """Whether it is ++ or --."""
    return expression.kind == ExpressionKind.UnaryOp and expression.op.name.endswith("crement")
