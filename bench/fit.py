"""Fit a target's delay model to measurements, and print it for hdl/divsmith/targets/TARGET.py.

The designs here are the training set. bench/sections/clock.py tests the model on other designs.
"""

from argparse import ArgumentParser
from statistics import mean, quantiles

from bench.least_squares import least_squares
from bench.tools import design, measure
from divsmith import Design
from divsmith.datapath import delay_of
from divsmith.datapath.cutting import period_of
from divsmith.design import divider_classes
from divsmith.forms import Pipeline
from divsmith.recurrence import RecurrenceDivider
from divsmith.recurrence.steps import iteration_steps
from divsmith.targets import FAMILIES, Delays

ITERATIVE = (
    *(f"--width {width} --bits-per-cycle {n}" for width in (8, 16, 32, 64) for n in (1, 2, 4)),
    *(f"--width {width} --algorithm nonrestoring" for width in (16, 64)),
    *(f"--width 16 --algorithm parallel --bits-per-cycle {n}" for n in (2, 3)),
    "--width 16 --algorithm srt --bits-per-cycle 2",
    "--width 32 --algorithm parallel --bits-per-cycle 4 --no-flags",
)
"""Iterative dividers. Their clock periods give the delays of the logic in one step."""
UNCUT_PIPELINES = {f"{options} --form pipelined": options for options in ITERATIVE[3:5]}
"""Pipelines whose longest stage is one whole step, each with its iterative counterpart."""
PIPELINES = (
    "--width 16 --stages 6",
    "--width 16 --stages 20 --algorithm nonrestoring",
    "--width 16 --stages 22 --signedness signed --rounding nearest",
    "--width 32 --stages 12",
)
"""Pipelines with registers inside the steps. They give the extra delay of such a cut."""
DEEPEST = ("--width 8 --stages 24", "--width 16 --stages 40")
"""Pipelines with so many stages that only the routing delay is left."""
_PARAMETERS = ("lut", "carry", "chain", "word", "register")
_ZERO_DELAYS = Delays(**dict.fromkeys(_PARAMETERS, 0))


def fit(target: str) -> tuple[Delays, float]:
    """Return the delays and the safety margin.

    The present delays decide where the pipelines are cut, so repeat the fit if they change much.
    """
    texts = *ITERATIVE, *UNCUT_PIPELINES, *PIPELINES, *DEEPEST
    designs = {text: design(f"{text} --target {target}") for text in texts}
    ns = {text: found.delay_ns or 0 for text, found in measure(designs, seeds=1).items()}

    # The clock period is linear in the parameters. Each row is divided by its measured period, so
    # that the fit minimizes relative errors.
    units = [_ZERO_DELAYS._replace(**{name: 1}) for name in _PARAMETERS]
    rows = [[_step_period(designs[text], unit) / ns[text] for unit in units] for text in ITERATIVE]
    lut, carry, chain, word, register = least_squares(rows, [1] * len(rows))
    delays = Delays(lut=lut, carry=carry, chain=chain, word=word, register=register)
    modelled = {text: _step_period(designs[text], delays) for text in ITERATIVE}

    line = max(mean(ns[text] - modelled[step] for text, step in UNCUT_PIPELINES.items()), 0)
    logic = {text: _pipeline_period(designs[text]) + line for text in PIPELINES}
    cut = max(mean(ns[text] - logic[text] for text in PIPELINES), 0)
    modelled |= {text: period + cut for text, period in logic.items()}
    unit = Delays(reach=1)
    reach = mean(
        (ns[text] - delays.register - line) / unit.across(designs[text].division.divisor_width)
        for text in DEEPEST
    )
    # The margin covers nine designs in ten.
    margin = quantiles([ns[text] / period for text, period in modelled.items()], n=10)[-1]
    return delays._replace(line=line, cut=cut, reach=reach), margin


def _step_period(iterative: Design, delays: Delays) -> float:
    divider = divider_classes()[iterative.algorithm]
    assert issubclass(divider, RecurrenceDivider)
    algorithm = divider.method(iterative)
    algorithm.delays = delays
    return delays.register + delay_of(iteration_steps(algorithm))


def _pipeline_period(pipeline: Design) -> float:
    form = pipeline.build()._form
    assert isinstance(form, Pipeline)
    return pipeline.family.delays.register + period_of(form.cycles)


if __name__ == "__main__":
    parser = ArgumentParser(prog="python -m bench.fit", description=__doc__)
    parser.add_argument("target", choices=[n for n, family in FAMILIES.items() if family.timed])
    fitted, fitted_margin = fit(parser.parse_args().target)
    names = (*_PARAMETERS, "line", "cut", "reach")
    arguments = ", ".join(f"{name}={getattr(fitted, name):.3g}" for name in names)
    print(f"fitted=Delays({arguments}),\nmargin={fitted_margin:.2f},")
