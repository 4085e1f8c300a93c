"""A second opinion on tiny dividers, from nothing that the prover uses but Yosys's reader.

The rules are in judge.v, and the results in a table from the golden model. ABC's `pdr`, an engine
of SymbiYosys, then searches all states, from any state at all and for all time. It is called
through Yosys, so that one run judges a whole batch.
"""

import re
from functools import cache
from itertools import product
from pathlib import Path

from divsmith.verilog import ports
from divsmith_host import yowasp
from divsmith_sim.model.golden import Model, number_shapes, wrap
from support.mutants import START_VALUES

CONTROL = ("rst", "flush", "ce", "in_valid", "in_ready", "out_valid", "out_ready")
ABSENT = {"flush": 0, "ce": 1, "out_ready": 1, "in_ready": "!flush"}
SECONDS = 10
ECHOES = {"out_tag": "in_tag", "out_last": "in_last"}
PREPARE = "hierarchy; proc; async2sync; memory -nordff; techmap; opt_clean; flatten"


def are_right(design, texts, folder):
    """For each text of the design's module `dut`: whether it keeps every rule, or None."""
    names = [f"n{index}" for index in range(len(texts))]
    modules = [Path(__file__).with_suffix(".v").read_text(encoding="utf-8"), _table(design)]
    for name, text in zip(names, texts, strict=True):
        text = re.sub(rf"(?s){START_VALUES}.*?\n  end\n", "", text)
        modules += [text.replace("module dut", f"module dut_{name}"), _bench(design, name)]
    (folder / "all.v").write_text("\n".join(modules), encoding="utf-8")
    (folder / "gate.v").write_text("module gate(input a, b, output y); assign y = a & b; endmodule")
    engine = "iprove" if design.form == "combinational" else f"scorr; dc2; pdr -T {SECONDS}"
    searches = [f"read_aiger {n}.aig; strash; {engine}; write_status {n}.log" for n in names]
    (folder / "search.abc").write_text("\n".join(["&get -n", *searches, "&put", "map", ""]))
    script = [
        f"read_verilog all.v; {PREPARE}; setundef -undriven -anyseq; opt_clean; dffunmap; aigmap",
        *(f"select {name}; write_aiger -zinit {name}.aig" for name in names),
        "design -reset; read_verilog gate.v; techmap; abc -script search.abc",
    ]
    (folder / "judge.ys").write_text("\n".join(script))
    done = yowasp.run("yosys", ["-q", "judge.ys"], cwd=folder)
    assert not done.returncode, done.stderr
    verdicts = [(folder / f"{name}.log").read_text(encoding="utf-8").split()[0] for name in names]
    return [{"snl_UNSAT": True, "snl_SAT": False, "snl_UNK": None}[verdict] for verdict in verdicts]


def _fields(design, direction):
    """The data, as (field, its bits in the port), padded if it is a result."""
    for port in (port for port in ports(design) if port.direction == direction):
        for field in (field for field in port.fields if field.name not in ("clk", *CONTROL)):
            width = field.shape.width + field.padding * (direction == "output")
            yield field, width, f"p_{port.name}[{field.offset} +: {width}]"


def _table(design):
    """The module that says whether results are those of the operands."""
    operands, results = (list(_fields(design, way)) for way in ("input", "output"))
    model, rows = Model(design), []
    for values in product(*(range(1 << width) for _, width, _ in operands)):
        given = {field.name: value for (field, _, _), value in zip(operands, values, strict=True)}
        is_signed = bool(given.get("is_signed"))
        shapes = number_shapes(design.division, is_signed)
        numbers = {n: wrap(given[n], shapes[n]) for n in ("dividend", "divisor") if n in given}
        modes = {"is_signed": is_signed, "is_word": bool(given.get("is_word"))}
        wanted = model(numbers.get("dividend"), numbers.get("divisor"), **modes)
        wanted |= {shown: given.get(taken) for shown, taken in ECHOES.items()}
        row = ""
        for field, width, _ in results:
            value = wanted[field.name]
            bits = None if value is None else wrap(value, field.shape) % (1 << width)
            row += "?" * width if bits is None else f"{bits:0{width}b}"
        rows.append(row)
    size, count = len(rows[0]), len(rows)
    lines = [
        f"module answers(input [{count.bit_length() - 2}:0] operands,",
        f"input [{size - 1}:0] results, output is_right);",
        f"wire [{size - 1}:0] wrong; assign is_right = !wrong;",
    ]

    @cache
    def lookup(column):
        """A wire that gives the column's digit for the operands. Equal parts share their wires."""
        low, high = column[: len(column) // 2], column[len(column) // 2 :]
        if not low:
            return f"1'b{high}"
        if low == high:
            return lookup(low)
        choice = f"operands[{len(low).bit_length() - 1}] ? {lookup(high)} : {lookup(low)}"
        lines.append(f"wire w{len(lines)} = {choice};")
        return f"w{len(lines) - 1}"

    for bit in range(size):
        column = "".join(row[-1 - bit] for row in rows)
        value = lookup(column.replace("?", "0"))
        care = lookup(column.replace("0", "1").replace("?", "0"))
        lines.append(f"assign wrong[{bit}] = {care} && {value} != results[{bit}];")
    return "\n".join([*lines, "endmodule"])


def _bench(design, name):
    every = ports(design)
    inputs = [f"input [{p.width - 1}:0] p_{p.name}" for p in every if p.direction == "input"]
    lines = [
        f"module {name}({', '.join(inputs)}, input watch, output fault);",
        *(f"wire [{p.width - 1}:0] p_{p.name};" for p in every if p.direction == "output"),
        f"dut_{name} dut({', '.join(f'.{p.name}(p_{p.name})' for p in every)});",
    ]
    widths = []
    for word, way in (("operands", "input"), ("results", "output")):
        _, sizes, parts = zip(*_fields(design, way), strict=True)
        widths.append(sum(sizes))
        lines.append(f"wire [{widths[-1] - 1}:0] {word} = {{{', '.join(parts)}}};")
    lines.append(f"wire is_right; wire [{widths[0] - 1}:0] watched;")
    lines.append("answers answers(watched, results, is_right);")
    if design.form == "combinational":
        lines.append("assign watched = operands, fault = !is_right;")
    else:
        found = {f.name: f"{'!' * f.inverted}p_{p.name}" for p in every for f in p.fields}
        lines += [f"wire {pin} = {(ABSENT | found)[pin]};" for pin in ("clk", *CONTROL)]
        divider = design.build()
        numbers = [*widths, divider.latency, divider.interval, int(design.early_exit)]
        numbers.append(int(design.form == "pipelined" and divider.interval > 1))
        pins = ["clk", *CONTROL, "watch", "operands", "watched", "results", "is_right", "fault"]
        connections = ", ".join(f".{pin}({pin})" for pin in pins)
        lines.append(f"judge #({', '.join(map(str, numbers))}) judge({connections});")
    return "\n".join([*lines, "endmodule"])
