"""Finds the port mapping: the first trial in which the module divides."""

from collections.abc import Callable, Iterator

from divsmith import UsageError

from ..driving.harness import Harness
from ..dut.roles import NUMBERS, OPERANDS, RESULTS
from ..simulators.compiling import Compiled
from . import advice
from .overrides import Overrides
from .ports import names
from .ports.port_map import PortMap
from .trials.candidates import candidates, other_tie_values
from .trials.recorder import Recorder
from .trials.results import ResultPorts, Score
from .trials.search import USUAL_WORK, InputSearch, Trial

HarnessFactory = Callable[[str | None], Harness]
"""Starts the module with this input as its clock."""

_MOST_CLOCKS = 4
_LITTLE_WORK = USUAL_WORK // 8


class MappingSearch:
    def __init__(
        self,
        compiled: Compiled,
        start_harness: HarnessFactory,
        port_map: PortMap,
        overrides: Overrides,
        polarity_is_known: bool,
    ) -> None:
        self._start_harness = start_harness
        self._port_map = port_map
        self._overrides = overrides
        self._polarity_is_known = polarity_is_known
        self._clocks = self._likely_clocks(compiled)
        self.harness = start_harness(self._clocks[0])
        """The one with the most likely clock."""
        self.notes: list[str] = []

    def run(self, ports_are_known: bool) -> tuple[InputSearch, Trial]:
        """Raises `UsageError` if no result is right, unless the ports are beyond doubt."""
        usual = self._search(self.harness, self._port_map)
        trial = usual.best_trial(self._polarity_is_known, USUAL_WORK)
        if trial:
            return usual, trial
        for search, most_work in self._other_searches(usual):
            trial = search.best_trial(self._polarity_is_known, most_work)
            if trial:
                return search, trial
        return usual, self._trial_of_faulty_divider(usual, ports_are_known)

    def _likely_clocks(self, compiled: Compiled) -> list[str | None]:
        port_map = self._port_map
        if self._overrides.handshake == "combinational":
            return [None]
        if "clk" in port_map.fixed_roles:
            return [port_map.pins["clk"].port if "clk" in port_map.pins else None]
        bits = [port for port, width in port_map.free_ports.inputs.items() if width == 1]
        clocks = [port for port in compiled.module.clock_candidates(bits) if port]
        return [*clocks[:_MOST_CLOCKS], None]

    def _search(self, harness: Harness, port_map: PortMap, least_window: int = 0) -> InputSearch:
        widths = [port_map.pins[role].width for role in NUMBERS if role in port_map.pins]
        steps = max(widths, default=32) + port_map.options.get("fraction_bits", 0)
        window = max(4 * steps + 32, least_window, 2 * (self._overrides.latency or 0))
        out_ready = port_map.fixed_pins.get("out_ready")
        recorder = Recorder(
            harness,
            window=window if harness.clock else 1,
            reset_cycles=self._overrides.reset_cycles,
            acknowledged=bool(out_ready and names.has_word(out_ready.port, names.ACKNOWLEDGE)),
        )
        return InputSearch(recorder, port_map)

    def _other_searches(self, usual: InputSearch) -> Iterator[tuple[InputSearch, int]]:
        """Each search, with the work that it may do."""
        port_map, timeout = self._port_map, self._overrides.hang_cycles
        other_clocks = self._clocks[1:]
        for clock in other_clocks:
            search = self._search(self._start_harness(clock), port_map)
            yield search, 2 * _LITTLE_WORK // len(other_clocks)
        for cycles in (timeout // 8, timeout):
            slow = self._search(self.harness, port_map, cycles)
            if slow.recorder != usual.recorder:
                yield slow, _LITTLE_WORK
        if self.harness.clock:
            recorder = usual.recorder._replace(from_power_up=True)
            yield InputSearch(recorder, port_map), _LITTLE_WORK

    def _trial_of_faulty_divider(self, search: InputSearch, ports_are_known: bool) -> Trial:
        """No result was right. That is the divider's fault only if its ports are beyond doubt."""
        port_map, fixed_roles = self._port_map, self._port_map.fixed_roles
        _, division = port_map.complete(port_map.pins, {}, port_map.options)
        input_map = next(candidates(port_map, self.harness.clock, self._polarity_is_known), None)
        results = {role: port_map.pins[role] for role in RESULTS if role in division.results}
        has_unknown_input = bool(input_map and other_tie_values(port_map, input_map))

        without_names = self._search(self.harness, port_map.without_names())
        other = without_names.best_trial(self._polarity_is_known, _LITTLE_WORK)
        if other and (other.score >= Score.MOST or not has_unknown_input):
            self.notes.append(advice.other_port_mapping(port_map, division, other))
            input_map = other.input_map
            operands = {role: pin for role, pin in port_map.pins.items() if role in OPERANDS}
            if operands.keys() & fixed_roles:
                input_map = input_map.with_pins(**operands)
            if not set(RESULTS) & fixed_roles and other.result_ports.pins.keys() == results.keys():
                results = dict(other.result_ports.pins)
        else:
            problem = "no port mapping gives a right result"
            if self.harness.finish_messages:
                problem += f" ({self.harness.finish_messages[0]})"
            in_doubt = has_unknown_input or not results.keys() <= fixed_roles or self._clocks[1:]
            if not input_map or (in_doubt and not ports_are_known):
                raise UsageError(f"{problem}: {advice.for_unknown_ports(port_map, input_map)}")
            self.notes.append(f"{problem}: {advice.for_known_ports(port_map)}")
        result_ports = ResultPorts(Score.NONE, results, port_map.options.get("fraction_bits", 0))
        return search.trial(input_map)._replace(result_ports=result_ports)
