"""Real cores"""

import os
from importlib.metadata import version

from bench.cores import CORES, Core
from bench.tools import Row, paragraph, table
from divsmith import UsageError
from divsmith_host.files import scratch
from divsmith_sim import prove_files


def report() -> str:
    about = """
        These are the dividers of open-source processors, from LiteX's `pythondata-cpu-*` packages,
        which `pip install -e '.[cores]'` installs. Each is unmodified, and gets no hint: only its
        files, includes, macros and parameters, which `bench/cores.py` lists. Rocket's module is cut
        out of the file of the whole chip. The seconds are the CPU time of `prove`, with the
        inference of the ports and with all of a unit's operations.
        "No verdict" is exit status 2. A divider that needs logic from its caller must have a
        [wrapper](contract.md#wrappers).
    """
    headings = ("Core", "Version", "Module", "`prove`", "Seconds", "Remark")
    return "\n\n".join([paragraph(about), table(headings, map(row, CORES.values()))])


def row(core: Core) -> Row:
    start = _cpu_seconds()
    verdict, reason = _verdict_and_reason(core)
    seconds = str(round(_cpu_seconds() - start))
    package = version(core.python_package)
    return [core.title, package, f"`{core.top}`", verdict, seconds, core.remark or reason]


def _verdict_and_reason(core: Core) -> tuple[str, str]:
    with scratch() as folder:
        try:
            proof = prove_files(**core.arguments(folder), vcd=folder / "failure.vcd")
        except UsageError:
            return "no verdict", ""
    if proof.failure:
        operands = proof.failure.operands.items()
        return proof.verdict, ", ".join(f"{name} {value}" for name, value in operands)
    return proof.verdict, proof.reason.partition("\n")[0]


def _cpu_seconds() -> float:
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system
