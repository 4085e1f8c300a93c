"""What to install, where the install was a light one."""

_DISTRIBUTIONS = {
    "cocotb_tools": "cocotb",
    "pysat": "python-sat",
    "vcd": "pyvcd",
    "yaml": "pyyaml",
    "z3": "z3-solver",
}


def cure_for(error: ModuleNotFoundError) -> str:
    module = (error.name or "").partition(".")[0]
    package = _DISTRIBUTIONS.get(module, module.replace("_", "-"))
    if not module or module.startswith("divsmith"):
        return f"{error}: install divsmith again"
    return f"{package} is missing: pip install {package}, or install divsmith with its dependencies"
