"""Declares a black box for each module that is instantiated but has no source.

Yosys's SystemVerilog reader needs the direction of every port. A port is taken to be an output if
nothing else drives the signal that is connected to it.
"""

from dataclasses import dataclass, field
from typing import Any

from pyslang.analysis import AnalysisManager
from pyslang.ast import SymbolKind

from .module import SourceFiles
from .slang import Parser, elaborate


@dataclass
class _BlackBox:
    parameters: dict[str, None] = field(default_factory=dict)
    widths: dict[str, int] = field(default_factory=dict)
    outputs: set[str] = field(default_factory=set)

    def declaration(self, name: str) -> str:
        parameters = ", ".join(f"parameter \\{parameter} = 0" for parameter in self.parameters)
        ports = ", ".join(
            f"{'output' if port in self.outputs else 'input'} [{width - 1}:0] \\{port} "
            for port, width in self.widths.items()
        )
        return f"(* blackbox *) module \\{name} #({parameters}) ({ports}); endmodule\n"


def black_boxes(sources: SourceFiles, top: str, parameters: dict[str, str]) -> dict[str, str]:
    """The Verilog of each black box that `top` needs, by its name. `parameters` are literals."""
    parser = Parser(sources)
    compilation, instance = elaborate(parser.tree, top, parameters)
    missing: list[Any] = []

    def on_missing(symbol: Any) -> None:
        if not symbol.parentScope.isUninstantiated:  # as in a generate branch that is not taken
            missing.append(symbol)

    if instance is not None:
        instance.visit(lookup_table={SymbolKind.UninstantiatedDef: on_missing})
    if not missing:
        return {}
    compilation.getAllDiagnostics()  # this completes the elaboration, which the analysis needs
    compilation.freeze()
    analysis = AnalysisManager()
    analysis.analyze(compilation)
    compilation.unfreeze()

    boxes: dict[str, _BlackBox] = {}
    for symbol in missing:
        box = boxes.setdefault(symbol.definitionName, _BlackBox())
        box.parameters |= dict.fromkeys(_parameter_names(symbol.syntax.parent))
        connections = zip(symbol.portNames, symbol.portConnections, strict=True)
        for position, (name, connection) in enumerate(connections):
            port, expression = name or f"port{position}", getattr(connection, "expr", None)
            width = expression.type.bitWidth if expression else 1
            box.widths[port] = max(box.widths.get(port, 1), width)
            signal: Any = expression.getSymbolReference() if expression else None
            is_signal = signal and signal.kind in (SymbolKind.Net, SymbolKind.Variable)
            if is_signal and not analysis.getDrivers(signal):
                box.outputs.add(port)
    return {name: box.declaration(name) for name, box in boxes.items()}


def _parameter_names(instantiation: Any) -> list[str]:
    if instantiation.parameters is None:
        return []
    values = [each for each in instantiation.parameters.parameters if hasattr(each, "expr")]
    return [
        each.name.valueText if hasattr(each, "name") else f"parameter{position}"
        for position, each in enumerate(values)
    ]
