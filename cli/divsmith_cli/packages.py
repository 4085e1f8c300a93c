"""Says which package to install when an import fails, for example in a light install."""

# The modules whose package has a different name.
_PACKAGE_OF_MODULE = {
    "cocotb_tools": "cocotb",
    "pycard": "python-sat",
    "pysat": "python-sat",
    "pysolvers": "python-sat",
    "vcd": "pyvcd",
    "yaml": "pyyaml",
    "z3": "z3-solver",
}


def package_of(module: str) -> str:
    """The name that pip knows for the package of a top-level module."""
    return _PACKAGE_OF_MODULE.get(module, module.replace("_", "-"))


def install_advice(error: ModuleNotFoundError) -> str:
    module, _, _ = (error.name or "").partition(".")
    if not module or module.startswith("divsmith"):
        return f"{error}: install divsmith again"
    package = package_of(module)
    return f"{package} is missing: pip install {package} (docs/install.md lists the platforms)"
