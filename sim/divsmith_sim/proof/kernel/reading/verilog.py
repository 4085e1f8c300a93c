"""Reads Verilog in each way that a tool may, and accepts it only if all readings agree.

Yosys has two readers, its own and slang. And with `ifdef or translate_off, tools read other texts.
"""

from dataclasses import replace
from functools import partial

from divsmith_host.sources import Module

from .agreement import first_difference
from .circuit import Circuit, CircuitBuilder
from .errors import UnsupportedError
from .folds import with_x_preserved
from .hazards import refuse_hazards
from .netlist import RtlilNetlist
from .source import Source, Text
from .subset import is_in_subset
from .yosys import Reader, UnreadableError, elaborate, vendor_models

_ONE_READER = "Yosys's own reader follows the standard: slang cannot read the vendor's cells"


def read_verilog(module: Module, deadline: float) -> Circuit:
    return _Readings(Source(module), deadline).circuit()


class _Readings:
    def __init__(self, source: Source, deadline: float) -> None:
        self._source, self._deadline = source, deadline
        try:
            self._traits = refuse_hazards(source)
        except RecursionError:
            raise UnsupportedError(source.top, "its statements are nested too deeply") from None
        self._assumptions = [*source.assumptions, *self._traits.assumptions]
        # Yosys's own reader makes a new wire of a name such as `bus.start`, in silence.
        self._yosys_may_read = not self._traits.has_interface

    def circuit(self) -> Circuit:
        first_text = self._source.texts[0]
        circuit, first_reader = self._first_reading(first_text)
        for text in self._source.texts:
            for reader in self._readers_for(text):
                is_same_reader = (reader is Reader.YOSYS) == (first_reader is Reader.YOSYS)
                if text is not first_text or not is_same_reader:
                    self._require_agreement(circuit, text, reader)
        assumptions = dict.fromkeys([*self._assumptions, *circuit.assumptions])
        return replace(circuit, assumptions=list(assumptions))

    def _first_reading(self, text: Text) -> tuple[Circuit, Reader]:
        """The reading that is proved. It must show every X that a simulator would."""
        traits = self._traits
        # Yosys's own reader would truncate an array index that is out of range, and give no X.
        if self._yosys_may_read and not traits.index_may_wrap:
            try:
                return self._read(text, Reader.YOSYS), Reader.YOSYS
            except UnreadableError:
                self._yosys_may_read = False
        if traits.stale_static_reads:
            location, reason = traits.stale_static_reads[0]
            raise UnsupportedError(self._source.place(location), reason)
        words = with_x_preserved(self._source, traits.function_has_side_effect)
        return self._read(text._replace(words=words), Reader.SLANG), Reader.SLANG

    def _readers_for(self, text: Text) -> list[Reader]:
        if not self._yosys_may_read:
            return [Reader.SLANG_FOR_COMPARISON]
        if is_in_subset(text) and not self._traits.index_may_wrap:
            return [Reader.YOSYS]
        if vendor_models(text):
            self._assumptions.append(_ONE_READER)
            return [Reader.YOSYS]
        return [Reader.YOSYS, Reader.SLANG_FOR_COMPARISON]

    def _require_agreement(self, circuit: Circuit, text: Text, reader: Reader) -> None:
        source = self._source
        try:
            other = self._read(text, reader)
        except UnreadableError:
            if reader is Reader.YOSYS and len(self._readers_for(text)) > 1:
                return  # a reader that refuses a text cannot misread it
            raise
        signal = first_difference(circuit, other, self._deadline)
        if signal is None:
            return
        if text is source.texts[0]:
            raise UnsupportedError(
                source.place_of_signal(signal),
                f"Yosys's own reader and slang may read different logic for {signal}. Look for a "
                "signed parameter with no range, case labels of different widths, a function with "
                "constant arguments, or an index that can be out of range",
            )
        raise UnsupportedError(
            source.place_of_difference(text),
            f"by `ifdef or translate_off, some tools read other logic here, and {signal} differs",
        )

    def _read(self, text: Text, reader: Reader) -> Circuit:
        source = self._source
        rtlil = elaborate(source, text, reader, self._deadline)
        netlist = RtlilNetlist(source.top, rtlil, partial(source.place_of_line, text))
        return CircuitBuilder(netlist).circuit()
