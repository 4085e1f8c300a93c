"""Mutation testing: small faults injected into generated Verilog."""

import re

START_VALUES = r"initial begin\n +\w+ = "
"""The start of the block that initializes the registers. The contents of a table do not match."""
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
    """Yield (name, text) for `count` mutants, each with one fault in the module's logic.

    Half are simple edits. The others are wrong only in rare states, like the bugs that tests miss.
    """
    start = verilog.index("\n);")
    verilog = verilog[:start] + re.sub(r" *//.*", "", verilog[start:])
    end = re.search(rf"{START_VALUES}|wire unused|endmodule", verilog).start()
    simple_edits = [
        (kind, found, new(found) if callable(new) else new)
        for kind, swaps in SWAPS.items()
        for pattern, new in swaps
        for found in re.compile(pattern).finditer(verilog, start, end)
    ]
    edits = random.sample(simple_edits, min(len(simple_edits), count // 2))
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
