"""An independent check of very small dividers. It shares only Yosys's reader with the prover.

The handshake rules are in judge.v, and the correct results are a table from the golden model. ABC's
model checker `pdr` then checks them for all time, from any initial state. ABC is called through
Yosys, so that one run judges a whole batch.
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
# ABC's limit for one text, in wall-clock time. The hardest design takes about 20 s on a free core,
# so a machine that is several times slower or busier still reaches the same verdicts.
SECONDS = 120
SIDEBAND = {"out_tag": "in_tag", "out_last": "in_last"}
VERDICTS = {"snl_UNSAT": True, "snl_SAT": False, "snl_UNK": None}
PREPARE = "hierarchy; proc; async2sync; memory -nordff; techmap; opt_clean; flatten"


def are_right(design, texts, folder):
    """For each text of the module `dut`: whether it obeys every rule, or None if ABC gives up."""
    names = [f"n{index}" for index in range(len(texts))]
    modules = [Path(__file__).with_suffix(".v").read_text(encoding="utf-8"), _table(design)]
    for name, text in zip(names, texts, strict=True):
        text = re.sub(rf"(?s){START_VALUES}.*?\n  end\n", "", text)
        modules += [text.replace("module dut", f"module dut_{name}"), _harness(design, name)]
    is_clocked = design.form != "combinational"
    return list(run_model_checker("\n".join(modules), names, folder, is_clocked).values())


def run_model_checker(verilog, names, folder, is_clocked=True):
    """For each named module: whether its one output always stays low, or None if ABC gives up."""
    (folder / "all.v").write_text(verilog, encoding="utf-8")
    (folder / "gate.v").write_text("module gate(input a, b, output y); assign y = a & b; endmodule")
    if not is_clocked:
        return _search("iprove", names, folder)
    verdicts = _search(f"scorr; dc2; pdr -T {SECONDS}", names, folder)
    # `scorr` may remove every register, and then `pdr` does nothing. So try again without it.
    unjudged = [name for name in names if verdicts[name] is None]
    if unjudged:
        verdicts |= _search(f"dc2; pdr -T {SECONDS}", unjudged, folder)
    return verdicts


def _search(engine, names, folder):
    """Run these ABC commands on each named harness of all.v. Returns the verdicts by name."""
    searches = [f"read_aiger {n}.aig; strash; {engine}; write_status {n}.log" for n in names]
    (folder / "search.abc").write_text("\n".join(["&get -n", *searches, "&put", "map", ""]))
    script = [
        f"read_verilog -sv all.v; {PREPARE}",
        "setundef -undriven -anyseq; opt_clean; dffunmap; aigmap",
        *(f"select {name}; write_aiger -zinit {name}.aig" for name in names),
        "design -reset; read_verilog gate.v; techmap; abc -script search.abc",
    ]
    (folder / "judge.ys").write_text("\n".join(script))
    done = yowasp.run("yosys", ["-q", "judge.ys"], cwd=folder)
    assert not done.returncode, done.stderr
    statuses = {name: (folder / f"{name}.log").read_text(encoding="utf-8") for name in names}
    return {name: VERDICTS[status.split()[0]] for name, status in statuses.items()}


def _fields(design, direction):
    """Each data field, with its width and its slice of the port. A result includes its padding."""
    for port in (port for port in ports(design) if port.direction == direction):
        for field in (field for field in port.fields if field.name not in ("clk", *CONTROL)):
            width = field.shape.width
            if direction == "output":
                width += field.padding
            yield field, width, f"p_{port.name}[{field.offset} +: {width}]"


def _table(design):
    """The Verilog module that says whether the results are correct for the operands."""
    operands, results = (list(_fields(design, way)) for way in ("input", "output"))
    model, rows = Model(design), []
    for values in product(*(range(1 << width) for _, width, _ in operands)):
        given = {field.name: value for (field, _, _), value in zip(operands, values, strict=True)}
        is_signed = bool(given.get("is_signed"))
        shapes = number_shapes(design.division, is_signed)
        numbers = {n: wrap(given[n], shapes[n]) for n in ("dividend", "divisor") if n in given}
        modes = {"is_signed": is_signed, "is_word": bool(given.get("is_word"))}
        wanted = model(numbers.get("dividend"), numbers.get("divisor"), **modes)
        wanted |= {output: given.get(source) for output, source in SIDEBAND.items()}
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
        """A mux tree that selects the column's bit by the operands. Equal subtrees are shared."""
        low, high = column[: len(column) // 2], column[len(column) // 2 :]
        if not low:
            return f"1'b{high}"
        if low == high:
            return lookup(low)
        mux = f"operands[{len(low).bit_length() - 1}] ? {lookup(high)} : {lookup(low)}"
        lines.append(f"wire w{len(lines)} = {mux};")
        return f"w{len(lines) - 1}"

    for bit in range(size):
        column = "".join(row[-1 - bit] for row in rows)
        value = lookup(column.replace("?", "0"))
        care = lookup(column.replace("0", "1").replace("?", "0"))
        lines.append(f"assign wrong[{bit}] = {care} && {value} != results[{bit}];")
    return "\n".join([*lines, "endmodule"])


def _harness(design, name):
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
        drivers = dict(ABSENT)
        for port in every:
            for field in port.fields:
                drivers[field.name] = f"!p_{port.name}" if field.inverted else f"p_{port.name}"
        lines += [f"wire {pin} = {drivers[pin]};" for pin in ("clk", *CONTROL)]
        divider = design.build()
        numbers = [*widths, divider.latency, divider.interval, int(design.early_exit)]
        numbers.append(int(design.form == "pipelined" and divider.interval > 1))
        pins = ["clk", *CONTROL, "watch", "operands", "watched", "results", "is_right", "fault"]
        connections = ", ".join(f".{pin}({pin})" for pin in pins)
        lines.append(f"judge #({', '.join(map(str, numbers))}) judge({connections});")
    return "\n".join([*lines, "endmodule"])
