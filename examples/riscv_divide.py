"""The divide unit of a RISC-V processor: DIV, DIVU, REM and REMU, and their W forms on RV64.

Division by zero and overflow need no logic here: the divider gives RISC-V's results for both.

Run: python examples/riscv_divide.py
"""

from amaranth.hdl import Cat, Module, Mux
from amaranth.lib import data, enum, stream, wiring
from amaranth.lib.wiring import In, Out
from amaranth.sim import Simulator, SimulatorContext

from divsmith import Division, RestoringDivider


class Funct3(enum.Enum, shape=3):
    DIV = 0b100
    DIVU = 0b101
    REM = 0b110
    REMU = 0b111


class DivideUnit(wiring.Component):
    """`flush` drops the instruction in flight, as after a mispredicted branch or a trap.

    `word` is bit 3 of the opcode, which is set in DIVW, DIVUW, REMW and REMUW. RV32 ignores it.
    """

    def __init__(self, xlen: int = 32) -> None:
        self.xlen = xlen
        instruction = {"funct3": Funct3, "word": 1, "rs1": xlen, "rs2": xlen, "rd": 5}
        super().__init__(
            {
                "issue": In(stream.Signature(data.StructLayout(instruction))),
                "retire": Out(stream.Signature(data.StructLayout({"value": xlen, "rd": 5}))),
                "flush": In(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        division = Division(preset=f"rv{self.xlen}", flags=False)
        m.submodules.divider = divider = RestoringDivider(division, flush=True, tag_width=6)

        # The tag is sideband data for write-back: quotient or remainder, and the register number.
        instruction, result = self.issue.payload, divider.o.payload
        unsigned, wants_remainder, _ = instruction.funct3.as_value()
        m.d.comb += [
            divider.flush.eq(self.flush),
            divider.i.valid.eq(self.issue.valid),
            self.issue.ready.eq(divider.i.ready),
            divider.i.payload.dividend.eq(instruction.rs1),
            divider.i.payload.divisor.eq(instruction.rs2),
            divider.i.payload.is_signed.eq(~unsigned),
            divider.i.payload.tag.eq(Cat(wants_remainder, instruction.rd)),
            self.retire.valid.eq(divider.o.valid),
            divider.o.ready.eq(self.retire.ready),
            self.retire.payload.value.eq(Mux(result.tag[0], result.remainder, result.quotient)),
            self.retire.payload.rd.eq(result.tag[1:]),
        ]
        if division.word_ops:
            m.d.comb += divider.i.payload.is_word.eq(instruction.word)
        return m


def run(program: list[tuple[str, int, int, int]], xlen: int = 32) -> list[tuple[int, int]]:
    """Run each (mnemonic, rd, rs1's value, rs2's value). Returns the (rd, value) that it writes."""
    unit, writes = DivideUnit(xlen), []

    async def processor(context: SimulatorContext) -> None:
        issue, retire = unit.issue, unit.retire
        context.set(retire.ready, 1)
        for mnemonic, rd, rs1, rs2 in program:
            opcode = {"funct3": Funct3[mnemonic.removesuffix("W")], "word": mnemonic.endswith("W")}
            operands = {"rs1": rs1 % 2**xlen, "rs2": rs2 % 2**xlen}
            context.set(issue.payload, {**opcode, **operands, "rd": rd})
            context.set(issue.valid, 1)
            await context.tick().until(issue.ready)
            context.set(issue.valid, 0)
            [write] = await context.tick().sample(retire.payload).until(retire.valid)
            writes.append((write.rd, write.value))

    simulator = Simulator(unit)
    simulator.add_clock(1e-6)
    simulator.add_testbench(processor)
    simulator.run()
    return writes


if __name__ == "__main__":
    programs = {
        32: [("DIV", 5, -15, 4), ("REM", 6, -15, 4), ("DIVU", 7, -15, 4), ("REMU", 8, 9, 0)],
        64: [("DIVU", 5, 2**31, 1), ("DIVUW", 6, 2**31, 1), ("REMW", 7, 2**32 - 15, 4)],
    }
    for xlen, program in programs.items():
        for (mnemonic, _, a, b), (rd, value) in zip(program, run(program, xlen), strict=True):
            print(f"RV{xlen} {mnemonic:4} {a}, {b}: x{rd} = 0x{value:0{xlen // 4}X}")
