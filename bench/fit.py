"""Fit a target's delays, and print them for its file in hdl/divsmith/targets.

The designs here are the training set. bench/sections/clock.py reports on others.
"""

from argparse import ArgumentParser
from statistics import mean, quantiles

from bench.tools import design, measure
from divsmith import Design
from divsmith.datapath import delay_of
from divsmith.datapath.cutting import period_of
from divsmith.design import divider_classes
from divsmith.forms import Pipeline
from divsmith.recurrence import RecurrenceDivider
from divsmith.recurrence.looping import body_of
from divsmith.targets import FAMILIES, Delays

LOOPS = (
    *(f"--width {width} --bits-per-cycle {n}" for width in (8, 16, 32, 64) for n in (1, 2, 4)),
    *(f"--width {width} --algorithm nonrestoring" for width in (16, 64)),
    *(f"--width 16 --algorithm parallel --bits-per-cycle {n}" for n in (2, 3)),
    "--width 16 --algorithm srt --bits-per-cycle 2",
    "--width 32 --algorithm parallel --bits-per-cycle 4 --no-flags",
)
"""Their steps give the delays of logic."""
WHOLE = {f"{loop} --form pipelined": loop for loop in LOOPS[3:5]}
"""Pipelines whose longest stage is the step of a loop."""
PIPELINES = (
    "--width 16 --stages 6",
    "--width 16 --stages 20 --algorithm nonrestoring",
    "--width 16 --stages 22 --signedness signed --rounding nearest",
    "--width 32 --stages 12",
)
"""What a cut costs."""
DEEPEST = ("--width 8 --stages 24", "--width 16 --stages 40")
"""With more stages than pay, so that only wires are left."""
_TERMS = ("lut", "carry", "chain", "word", "register")
_NOTHING = Delays(**dict.fromkeys(_TERMS, 0))


def fit(target: str) -> tuple[Delays, float]:
    """The delays and the margin. Pipelines are cut by the present delays: repeat if those move."""
    texts = *LOOPS, *WHOLE, *PIPELINES, *DEEPEST
    designs = {text: design(f"{text} --target {target}") for text in texts}
    ns = {text: found.delay_ns or 0 for text, found in measure(designs, seeds=1).items()}

    # A period is linear in the terms. Each row is divided by its measurement, for relative errors.
    units = [_NOTHING._replace(**{term: 1}) for term in _TERMS]
    rows = [[_step_period(designs[text], unit) / ns[text] for unit in units] for text in LOOPS]
    lut, carry, chain, word, register = _least_squares(rows)
    delays = Delays(lut=lut, carry=carry, chain=chain, word=word, register=register)
    modelled = {text: _step_period(designs[text], delays) for text in LOOPS}

    line = max(mean(ns[text] - modelled[loop] for text, loop in WHOLE.items()), 0)
    logic = {text: _pipeline_period(designs[text]) + line for text in PIPELINES}
    cut = max(mean(ns[text] - logic[text] for text in PIPELINES), 0)
    modelled |= {text: period + cut for text, period in logic.items()}
    one = Delays(reach=1)
    reach = mean(
        (ns[text] - delays.register - line) / one.across(designs[text].division.divisor_width)
        for text in DEEPEST
    )
    margin = quantiles([ns[text] / period for text, period in modelled.items()], n=10)[-1]
    return delays._replace(line=line, cut=cut, reach=reach), margin


def _step_period(loop: Design, delays: Delays) -> float:
    divider = divider_classes()[loop.algorithm]
    assert issubclass(divider, RecurrenceDivider)
    algorithm = divider.method(loop)
    algorithm.delays = delays
    return delays.register + delay_of(body_of(algorithm))


def _pipeline_period(pipeline: Design) -> float:
    form = pipeline.build()._form
    assert isinstance(form, Pipeline)
    return pipeline.family.delays.register + period_of(form.cycles)


def _least_squares(rows: list[list[float]]) -> list[float]:
    """The weights, none negative, that bring each row's sum nearest to 1. By coordinate descent."""
    weights, errors = [0.0] * len(rows[0]), [1.0] * len(rows)
    for _ in range(5000):
        for n, column in enumerate(zip(*rows, strict=True)):
            pairs = [*zip(column, errors, strict=True)]
            step = max(sum(x * e for x, e in pairs) / sum(x * x for x in column), -weights[n])
            weights[n] += step
            errors = [e - step * x for x, e in pairs]
    return weights


if __name__ == "__main__":
    parser = ArgumentParser(prog="python -m bench.fit", description=__doc__)
    parser.add_argument("target", choices=[n for n, family in FAMILIES.items() if family.timed])
    found, spare = fit(parser.parse_args().target)
    terms = ", ".join(f"{n}={getattr(found, n):.3g}" for n in (*_TERMS, "line", "cut", "reach"))
    print(f"fitted=Delays({terms}),\nmargin={spare:.2f},")
