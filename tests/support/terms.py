"""Small designs in the user's terms: formats, constants, words and special results."""

from random import Random

from divsmith.design import FORMS
from divsmith.terms import ON_OVERFLOW, ON_ZERO, OUTPUTS, ROUNDINGS, SIGNEDNESSES
from divsmith_sim.model.stimulus import operand_bits

from .designs import CONSTANT, RECURRENCES, SMALL_WIDTHS, design_of

KINDS = ("recurrence", "constant", "multiword")
_RATIOS = ("1.36", "-1.36", "355/113", "0.3", "-7/3", "1.25", "0.5", "22/7", "10/23", "0.7")


def drawn(kind, random):
    """A random design of one of `KINDS`, small enough to try every operand."""
    while True:
        design = design_of(**_what(kind, random), **_how(kind, random))
        if design and operand_bits(design.division) <= (7 if kind == "multiword" else 10):
            return design


def sample(kind, count, seed=0):
    random = Random(seed)
    return [drawn(kind, random) for _ in range(count)]


def _what(kind, random):
    pick, constant = random.choice, kind == "constant"
    options = {
        "rounding": pick(("trunc", *ROUNDINGS)),
        "outputs": pick((None, None, *OUTPUTS)),
        "flags": pick((True, False)),
        "on_zero": pick((None, *ON_ZERO)),
        "on_overflow": pick((None, "saturate", *ON_OVERFLOW)),
    }
    if constant:
        options["by"] = pick((pick(_RATIOS), pick((-1, 1, 2, 3, -3, 6, -10, 12, 300))))
    elif random.random() < 0.25:
        options["numerator"] = pick((1, 1, -1, 4, -8, 7, 37, "0.75", "-2.5"))
    terms = pick(("formats", "formats", "widths", "widths", "words"))
    if terms == "formats":
        ports = ("dividend", "divisor", "quotient")
        fixed = "divisor" if constant else "dividend" if "numerator" in options else None
        most = {"dividend": 8 if constant else 4, "divisor": 4, "quotient": 8}
        named = (port for port in ports if port != fixed and random.random() < 0.95)
        return options | {f"{port}_format": _format(random, most[port]) for port in named}
    options["signedness"] = pick(SIGNEDNESSES)
    if terms == "words":
        return options | {"word_ops": True, "width": pick((2, 2, 4))} | _plain(options)
    n, d, q = pick(SMALL_WIDTHS)
    width = n + pick((0, 4)) if constant else d
    widths = {"width": width} if constant or "numerator" in options else {"widths": (n, d, q)}
    return options | {"quotient_width": q, "fraction_bits": pick((0, 0, 2))} | widths


def _plain(options):
    return {"numerator": None} if "numerator" in options else {}


def _format(random, most):
    width, signed = random.randint(1, most), random.random() < 0.5
    whole = random.randint(signed, width)
    return f"{'Q' if signed else 'UQ'}{whole}.{width - whole}"


def _how(kind, random):
    pick = random.choice
    if kind == "multiword":
        interface = pick(("stream", "serial", "axis"))
        return {"algorithm": kind, "digit_width": pick((2, 2, 3)), "interface": interface}
    form = pick(FORMS)
    options = {"algorithm": pick(CONSTANT if kind == "constant" else RECURRENCES), "form": form}
    if form == "iterative":
        options |= {"bits_per_cycle": pick((1, 1, 2)), "early_exit": random.random() < 0.2}
    timings = [{"mhz": pick((60, 150))}] * (form != "combinational")
    if form == "pipelined":
        timings += [{"stages": pick((1, 2, 9))}, {"interval": pick((2, 3))}]
    options |= pick([{}, {}, *timings])
    return options | {"interface": pick(("stream", "stream", "axis"))}
