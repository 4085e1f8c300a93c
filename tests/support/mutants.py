"""Small faults put into generated Verilog, which has one gate or register to an operator."""

import re

START_VALUES = r"initial begin\n +\w+ = "
"""How those of the registers begin, unlike the contents of a table."""
SWAPS = {
    "flipped gate": [
        (r" & ", " | "),
        (r" \| ", " & "),
        (r" \^ ", " | "),
        (r"~", ""),
        (" == ", " != "),
    ],
    "wrong operator": [(r" \+ ", " - "), (r" - ", " + "), (r" \? ", " ^ 1'b1 ? ")],
    "wrong constant": [
        (r"(?<='b)[01]", lambda m: str(1 - int(m[0]))),
        (r"(?<='d)\d+", lambda m: str(int(m[0]) ^ 1)),
    ],
    "wrong table entry": [(r"(?<='h)[0-9a-f]+", lambda m: f"{int(m[0], 16) ^ 2:x}")],
    "wrong bit": [(r"(?<=\w\[)[1-9]\d*(?=\])", lambda m: str(int(m[0]) - 1))],
    "lost condition": [(r"(?<=if \()\w+(?=\))", "1'b1"), (r"(?<=if \()\w+(?=\))", "1'b0")],
    "lost assignment": [(r"(\w+) <= [^;]*;", lambda m: f"{m[1]} <= {m[1]};")],
}


def mutants(verilog, random, count):
    """(name, text) for so many faults, from the module's ports to its start values.

    Half are plain slips. The others strike only in some states, as those that outlive tests do.
    """
    start = verilog.index("\n);")
    verilog = verilog[:start] + re.sub(r" *//.*", "", verilog[start:])
    end = re.search(rf"{START_VALUES}|wire unused|endmodule", verilog).start()
    slips = [
        (kind, found, new(found) if callable(new) else new)
        for kind, swaps in SWAPS.items()
        for pattern, new in swaps
        for found in re.compile(pattern).finditer(verilog, start, end)
    ]
    edits = random.sample(slips, min(len(slips), count // 2))
    values = list(re.compile(r"(?:(?<= = )|(?<= <= ))[^;]*(?=;)").finditer(verilog, start, end))
    values = [v for v in values if "localparam" not in verilog[: v.start()].rpartition("\n")[2]]
    signals = re.findall(
        r"(?:reg|input +wire) (?:signed )?(?:\[(\d+):0\] )?(?!a?clk)(\w+)\b(?! \[)", verilog
    )
    while len(edits) < count:
        found, triggers = random.choice(values), random.sample(signals, min(len(signals), 3))
        when = " && ".join(
            f"$unsigned({name}) == {random.getrandbits(int(top or 0) + 1)}"
            for top, name in triggers[: random.randint(1, 3)]
        )
        fault = random.choice(["{when} ? 1'sb0 : ({old})", "({old}) ^ $signed({{1'b0, {when}}})"])
        edits.append(("rare fault", found, fault.format(when=when, old=found[0])))
    for kind, found, text in edits:
        mutant = verilog[: found.start()] + text + verilog[found.end() :]
        line = mutant.splitlines()[verilog.count("\n", 0, found.start())]
        yield f"{kind}: {line.strip()}", mutant


def edited(verilog, pattern, replacement):
    text, count = re.subn(pattern, replacement, verilog, count=1)
    assert count, f"no {pattern!r} in the Verilog"
    return text
