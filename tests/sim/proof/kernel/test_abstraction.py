"""An abstraction is a hint. A wrong one is refused, and a wrong circular buffer is not proved."""

import re

import pytest

from divsmith import Design, Division, to_verilog
from divsmith_sim import prove
from divsmith_sim.dut import Arithmetic
from divsmith_sim.proof.kernel.abstraction import Abstraction, abstracted
from divsmith_sim.proof.kernel.gates import FALSE, INPUT, STATE, TRUE, Gates
from divsmith_sim.proof.kernel.induction import Claim, TransitionSystem
from divsmith_sim.proof.kernel.long_division import DivisionTheory
from divsmith_sim.proof.kernel.obligation_log import ObligationLog, UnprovedError
from divsmith_sim.proof.kernel.substitution import Substitution


class Toy:
    """`first` loads an input, and `low` stays low. `tap` is to stand for `first` or `low`."""

    def __init__(self):
        self.gates = gates = Gates()
        theory = DivisionTheory(Arithmetic(Division(width=1), {}), ObligationLog(gates, 60))
        self.first, self.low, self.tap, self.stray = gates.variables(4, STATE)
        self.input, self.clear = gates.variables(2, INPUT)
        (self.symbolic,) = theory.bits["dividend"]
        next_state = {self.first: self.input, self.low: self.low}
        start = {self.first: FALSE, self.low: FALSE}
        claims = [Claim("low", TRUE, (self.low ^ 1, self.stray))]
        self.system = TransitionSystem(theory, next_state, start, claims, {}, [])
        either = gates.or_(self.first, self.low)
        self.right = Abstraction(
            {self.tap: either}, [{self.tap: self.input}], self.clear ^ 1, self.low ^ 1
        )


def test_a_new_register_has_no_initial_value_and_is_free_without_the_condition():
    toy = Toy()
    system = abstracted(toy.system, toy.right)
    assert toy.tap not in system.start
    loads = system.next_state[toy.tap]
    assert Substitution(toy.gates, {toy.clear >> 1: FALSE})[loads] == toy.input
    in_clear = Substitution(toy.gates, {toy.clear >> 1: TRUE})[loads]
    assert in_clear not in (toy.input, toy.clear)
    assert toy.gates.dependencies(in_clear) == INPUT


def redefining(register):
    return lambda t: {
        "definitions": {register(t): FALSE},
        "next_states": [{register(t): FALSE}],
    }


CHEATS = {
    "a wrong next state": lambda t: {"next_states": [{t.tap: FALSE}]},
    "a wrong next state of an old register": lambda t: {
        "next_states": [{t.tap: t.input}, {t.first: FALSE}]
    },
    "no next state": lambda t: {"next_states": []},
    "no invariant": lambda t: {"invariant": TRUE},
    "an invariant that is false at power-up": lambda t: {"invariant": FALSE},
    "an invariant that does not last": lambda t: {
        "invariant": t.gates.and_(t.low ^ 1, t.first ^ 1)
    },
    "a definition that reads an input": lambda t: {
        "definitions": {t.tap: t.input},
        "next_states": [{t.tap: t.input}],
    },
    "a condition on the operands": lambda t: {"condition": t.symbolic},
    "an old register as a new one": redefining(lambda t: t.first),
    "a variable of a claim as a new register": redefining(lambda t: t.stray),
    "an input as a new register": redefining(lambda t: t.clear),
    "an inverted register": redefining(lambda t: t.first ^ 1),
    "a gate as a new register": redefining(lambda t: t.gates.and_(t.first, t.tap)),
    "a next state for an input": lambda t: {"next_states": [{t.tap: t.input, t.input: t.input}]},
}


@pytest.mark.parametrize("cheat", CHEATS.values(), ids=CHEATS)
def test_a_wrong_abstraction_is_refused(cheat):
    toy = Toy()
    with pytest.raises(UnprovedError):
        abstracted(toy.system, toy.right._replace(**cheat(toy)))


DESIGN = Design.from_options(
    width=3, stages=9, tag_width=8, delay_lines="ram", flush=True, initial=False
)
WRITE = r"delay1\[write_address\] <= delay1_input;"
# Each fault is a pattern and its replacement. The first shows only for one word at one address.
FAULTS = {
    "a rare write is lost": (WRITE, r"if (write_address != 3'd6 || tag_r1 != 8'd77) \g<0>"),
    "the read is too early": (r"(write_address - 3'd\d)", r"\1 + 3'd1"),
    "one read address is wrong": (r"(write_address - 3'd\d)", r"write_address == 3'd5 ? 3'd5 : \1"),
    "the counter skips": (r"write_address \+ 3'd1", r"write_address == 3'd6 ? 3'd0 : \g<0>"),
    "the counter runs in a stall": (r"if \(advance\) (write_address)", r"\1"),
    "the read runs in a stall": (r"if \(advance\)( begin\s+delay1_output)", r"\1"),
    "a flush leaves the counter X": (r"else if \(flush\) write_address <= 3'd0;", ""),
}


def fault_cases():
    (name, first), *others = FAULTS.items()
    yield pytest.param(*first, id=name)
    for name, fault in others:
        yield pytest.param(*fault, id=name, marks=pytest.mark.slow)


@pytest.mark.parametrize(("pattern", "replacement"), list(fault_cases()))
def test_a_wrong_circular_buffer_is_not_proved(pattern, replacement):
    verilog, count = re.subn(pattern, replacement, to_verilog(DESIGN))
    assert count == 1
    proof = prove(DESIGN, verilog=verilog)
    assert not proof.proved
    assert "obligation" in proof.reason  # the solvers refused it, and not only the smoke test


@pytest.mark.slow
def test_the_buffer_without_those_faults_is_proved():
    assert prove(DESIGN).proved
