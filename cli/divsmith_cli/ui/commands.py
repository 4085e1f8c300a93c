"""The commands behind the page's buttons. They hold nothing but a checked design's options."""

from collections.abc import Mapping
from typing import Any

from divsmith.design import as_arguments
from divsmith.integration import SUFFIXES

from .form import Request, state_of

JOBS = ("simulate", "prove", "synth", "explore")
_SEARCHED = (
    *("algorithm", "form", "bits_per_cycle", "latency", "stages", "interval", "mhz"),
    *("digit_width", "delay_lines", "early_exit"),
)


def generate_command(request: Request) -> list[str]:
    file = request.module + SUFFIXES[request.design.language]
    return ["generate", *as_arguments(request.options), "--name", request.module, "-o", file]


def job_command(job: str, request: Request) -> list[str]:
    """The arguments of `divsmith` for one of `JOBS`."""
    if job != "explore":
        return [job, *as_arguments(request.options)]
    fixed = {name: value for name, value in request.options.items() if name not in _SEARCHED}
    clock = {"clock_mhz": request.design.mhz} if request.design.mhz else {}
    return [job, *as_arguments(fixed | clock), "--seeds", "1"]


def alternatives(exploration: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The points of the plot, from the JSON of `explore`."""
    return [
        {
            "name": result["name"],
            "area": result["area"],
            "unit": result["cell_unit"],
            "ns": round(result["ns"], 1),
            "mhz": result["fmax_mhz"] and round(result["fmax_mhz"], 1),
            "latency": result["latency"],
            "on_front": result["name"] in exploration["front"],
            "choice": _choice(result["options"]),
        }
        for result in exploration["results"]
        if result["area"] and result["ns"]
    ]


def _choice(options: Mapping[str, Any]) -> dict[str, str]:
    """The text of each field that the search varies. It is empty for an option that is not set."""
    state = state_of(options)
    return {field: state.get(field, "") for field in (n.replace("_", "-") for n in _SEARCHED)}
