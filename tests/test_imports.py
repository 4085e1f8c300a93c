"""Imports point one way: between files, and between the folders that hold them."""

import ast
from collections import defaultdict
from functools import cache
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts[1:]): path
    for path in ROOT.glob("*/divsmith*/**/*.py")
    if path.relative_to(ROOT).parts[0] in ("hdl", "host", "sim", "synth", "cli")
}
# The public names themselves make these, and none is imported with its module.
PUBLIC_CIRCLES = {
    ("divsmith.design", "divsmith.divider"),  # the type that `Design.build` returns
    ("divsmith.__init__", "divsmith_host.design_file"),  # `read_designs`, on first use
    ("divsmith.__init__", "divsmith_host.recipes.sheet"),  # `find_recipes`, likewise
    ("divsmith.recipes.__init__", "divsmith_host.recipes.sheet"),
}


@cache
def imports(module):
    return list(find_imports(module))


def find_imports(module):
    """Every import counts, also in a function or under `TYPE_CHECKING`."""
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = "." * getattr(node, "level", 0) + (getattr(node, "module", "") or "")
            base = base and resolve_name(base, module.rpartition(".")[0])
            for alias in node.names:
                name = f"{base}.{alias.name}".lstrip(".")
                places = (name, f"{name}.__init__", base, f"{base}.__init__")
                yield from [place for place in places if place in FILES][:1]


def assert_no_circle(edges):
    """Where two paths part, the file or folder on one side depends on that on the other."""
    graph = defaultdict(set)
    for edge in edges:
        user, used = (module.split(".") for module in edge)
        depth = next(n for n, (a, b) in enumerate(zip(user, used, strict=False), 1) if a != b)
        graph[".".join(user[:depth])].add(".".join(used[:depth]))
    TopologicalSorter(graph).prepare()


def test_no_circle():
    edges = {(module, used) for module in FILES for used in imports(module)}
    assert edges > PUBLIC_CIRCLES
    assert_no_circle(edges - PUBLIC_CIRCLES)


@pytest.mark.parametrize("back", [("p.b.x", "p.a.x"), ("p.b.y", "p.a.y")])
def test_a_circle_of_files_or_of_folders_is_found(back):
    with pytest.raises(ValueError, match="cycle"):
        assert_no_circle([("p.a.x", "p.b.x"), back])


def reachable(module):
    seen, pending = set(), [module]
    while pending:
        for used in set(imports(pending.pop())) - seen:
            seen.add(used)
            pending.append(used)
    return seen


def test_the_trusted_code_imports_no_guess_and_no_simulator():
    trusted = ("divsmith_sim.dut.", "divsmith_sim.proof.kernel.")
    modules = [module for module in FILES if module.startswith(trusted)]
    assert "divsmith_sim.proof.kernel.verdict" in modules
    used = {name for module in modules for name in reachable(module)}
    assert not {name for name in used if name.startswith("divsmith_sim.")} - set(modules)


def test_only_the_kernel_gives_the_verdict_proved():
    """Other code may compare a verdict with that word, but never make one."""

    def makes_it(path):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        compared = {
            id(operand)
            for node in ast.walk(tree)
            if isinstance(node, ast.Compare)
            for operand in node.comparators
        }
        keys = {
            id(key) for node in ast.walk(tree) if isinstance(node, ast.Dict) for key in node.keys
        }
        return any(
            isinstance(node, ast.Constant) and node.value == "proved"
            for node in ast.walk(tree)
            if id(node) not in compared | keys
        )

    makers = {module for module, path in FILES.items() if makes_it(path)}
    assert "divsmith_sim.proof.kernel.verdict" in makers
    assert all(module.startswith("divsmith_sim.proof.kernel.") for module in makers)
