"""Reads Verilog as the prover does, and runs the gates on plain numbers."""

from divsmith_host.sources import read_module
from divsmith_sim.proof.kernel.gates import AND, MUX, XOR
from divsmith_sim.proof.kernel.reading import read_circuit

ONLY_SLANG = "wire only_slang = 1'b1 inside {[0:1]}; let unused = 1;"
"""Yosys's own reader refuses this."""


def read(folder, text, **options):
    (path := folder / "m.sv").write_text(text, encoding="utf-8")
    return read_circuit(read_module(path, **options))


def run(circuit, cycles):
    """For the inputs of each cycle, the outputs as a simulator prints them: `01x0`."""
    state = {register.variable: int(bool(register.initial)) for register in circuit.registers}
    for inputs in cycles:
        given = state | {
            variable: inputs.get(port, 0) >> index & 1
            for port, variables in circuit.inputs.items()
            for index, variable in enumerate(variables)
        }
        values = []
        for node in circuit.gates.nodes:
            if node:
                a, b, c = (values[operand] for operand in (*node[1:], 0)[:3])
                outputs = {AND: a & b, XOR: a ^ b, MUX: b if a else c}
                value = outputs.get(node[0], a + b + c >> 1)
            else:
                value = given.get(len(values), 0)
            values += value, value ^ 1
        yield {
            port: "".join(
                "x" if values[doubt] else str(values[bit])
                for bit, doubt in zip(bits, circuit.unknown[port], strict=True)
            )[::-1]
            for port, bits in circuit.outputs.items()
        }
        state = {register.variable: values[register.next] for register in circuit.registers}
