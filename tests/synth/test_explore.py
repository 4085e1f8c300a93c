import pytest

from divsmith import Design, Division, UsageError
from divsmith.algorithms import divider_classes
from divsmith_synth import Constraints, compare, explore, synthesize
from divsmith_synth.search.candidates import best_case, candidates
from divsmith_synth.search.constraints import Figures
from divsmith_synth.search.duplicates import Circuits

WORD = Division(width=16)
PAIR = {"algorithm": ["restoring", "nonrestoring"]}


def test_every_algorithm_and_form_is_a_candidate():
    designs = [d for by in (None, 10) for d in candidates(Division(by=by), Constraints(), {})]
    assert {design.algorithm for design in designs} == set(divider_classes()) - {"auto"}
    assert {design.form for design in designs} == {"iterative", "pipelined", "combinational"}
    assert {design.stages for design in designs} > {None, 1, 2}
    assert {design.interval for design in designs} == {None, 2, 4, 8}


def test_given_options_stay_fixed():
    designs = candidates(WORD, Constraints(), {"flush": True, "bits_per_cycle": [2, 5]})
    assert {(d.division, d.flush, d.bits_per_cycle) for d in designs} == {
        (WORD, True, 2),
        (WORD, True, 5),
    }
    with pytest.raises(UsageError, match="--stages needs"):
        candidates(WORD, Constraints(), {"stages": 2, "form": "iterative"})


def test_a_least_clock_adds_candidates_that_are_laid_out_for_it():
    designs = candidates(Division(width=128), Constraints(min_mhz=100), {"form": "iterative"})
    assert Design.from_options(width=128, mhz=100) in designs
    assert not any(d.mhz for d in candidates(WORD, Constraints(min_mhz=9000), {}))


def test_a_tight_latency_adds_candidates_that_can_meet_it():
    designs = candidates(Division(width=64), Constraints(max_latency=4), {"form": "iterative"})
    assert any(design.build().latency <= 4 for design in designs)


@pytest.mark.parametrize(
    "limits",
    [
        {"max_cells": 100},
        {"min_mhz": 90},
        {"max_latency": 6},
        {"max_latency_ns": 82},
        {"min_throughput": 60},
        {"max_cells": 450, "min_throughput": 20},
    ],
)
def test_pruning_saves_work_and_loses_nothing(model_flow, limits):
    constraints = Constraints(**limits)
    everything = compare(filter(Circuits().add, candidates(WORD, constraints, PAIR))).results
    wanted = {r.design for r in everything if not constraints._misses(Figures.of(r))}
    model_flow.routed.clear()

    found = explore(WORD, constraints, **PAIR)
    assert {result.design for result in found.meeting} == wanted != set()
    assert found.pruned_unbuilt + found.pruned_unrouted == len(everything) - len(model_flow.routed)
    assert len(model_flow.routed) < len(everything) or "max_latency_ns" in limits


def test_times_are_counted_at_the_system_clock(model_flow):
    loops = {"algorithm": "restoring", "form": "iterative", "minimize": "cells"}
    own_clock = explore(WORD, Constraints(min_mhz=40, max_latency_ns=130), **loops).best
    assert (own_clock.latency, own_clock.ns) == (17, 85)  # 425 ns in the system

    found = explore(WORD, Constraints(clock_mhz=40, max_latency_ns=130), **loops)
    assert (found.best.latency, found.best.fmax_mhz, found.best.ns) == (5, 50, 125)
    assert found.to_json()["best"]["clock_mhz"] == 40
    assert "counted at 40 MHz" in str(found)
    assert not explore(WORD, Constraints(clock_mhz=201), **loops).best


def test_a_circuit_is_measured_once(model_flow):
    options = {"algorithm": "restoring", "form": "iterative", "mhz": [None, 100, 101]}
    found = explore(WORD, bits_per_cycle=1, **options)
    assert [result.design for result in found.results] == [Design(WORD)]
    assert found.duplicates == 2


def test_smaller_loops_are_found_through_their_latency():
    fixed_point = Division(format="Q16.16")
    options = {"algorithm": "restoring", "form": "iterative"}
    assert Design(fixed_point, latency=36) in candidates(fixed_point, Constraints(), options)
    limits = Constraints(clock_mhz=50, min_throughput=2)
    assert Design(fixed_point, latency=20) in candidates(fixed_point, limits, options)


def test_arrays_are_not_synthesized_for_a_small_budget(model_flow):
    explore(WORD, Constraints(max_cells=100), **PAIR)
    assert {d.form for d in model_flow.synthesized if not d.folded} == {"iterative"}


def test_the_front_is_exactly_the_undominated(model_flow):
    found = explore(WORD, **PAIR)
    points = {(result.cells, result.ns) for result in found.results}
    beaten = {p for p in points for q in points if q != p and q[0] <= p[0] and q[1] <= p[1]}
    assert [(result.cells, result.ns) for result in found.front] == sorted(points - beaten)
    assert found.best.cost == min(result.cost for result in found.results)
    assert explore(WORD, minimize="cells", **PAIR).best == found.front[0]
    assert explore(WORD, minimize="time", **PAIR).best == found.front[-1]


@pytest.mark.slow
def test_the_estimate_serves_as_a_clock_rate():
    fixed = {"algorithm": "restoring", "form": "iterative", "target": "xilinx7"}
    found = explore(Division(width=4), Constraints(min_mhz=5000), bits_per_cycle=1, **fixed)
    assert found.best is None
    assert 300 < found.nearest.estimated_mhz < 1500


def test_the_nearest_miss_is_measured_in_full(model_flow):
    found = explore(WORD, Constraints(max_cells=50), **PAIR)
    assert (found.best, found.front) == (None, [])
    assert (found.nearest.design, found.nearest.fmax_mhz) == (Design(WORD), 200)
    assert "misses --max-cells 50 with 64 cells" in str(found)


def test_a_failed_candidate_does_not_lose_the_rest(model_flow):
    model_flow.broken.add("restoring")
    found = explore(WORD, Constraints(max_cells=100), minimize="cells", **PAIR)
    assert [(each.name, each.error) for each in found.failures] == [
        ("restoring", "yosys: out of luck")
    ]
    assert found.best.design.algorithm == "nonrestoring"


@pytest.mark.parametrize(
    "limits", [{"max_cells": 0}, {"min_mhz": float("nan")}, {"max_latency": 1.5}, {"min_mhz": "9"}]
)
def test_bad_constraints(limits):
    with pytest.raises(UsageError, match="must be"):
        Constraints(**limits)


@pytest.mark.slow
def test_on_a_dask_cluster(tmp_path, monkeypatch):
    from distributed import Client, LocalCluster

    monkeypatch.setenv("DIVSMITH_CACHE", str(tmp_path / "cache"))
    options = {"algorithm": "restoring", "form": "iterative", "bits_per_cycle": [1, 2], "seeds": 1}
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster,
        Client(cluster) as client,
    ):
        # The tools can run only in the worker's process.
        monkeypatch.setattr("divsmith_host.yowasp.run", None)
        remote = explore(Division(width=4), executor=client.get_executor(), **options)
    assert (len(remote.results), remote.failures) == (2, ())
    assert explore(Division(width=4), **options) == remote  # resumed from the cache


@pytest.mark.slow
@pytest.mark.parametrize("target", ["ice40", "ecp5"])
@pytest.mark.parametrize(
    "options",
    [
        {"width": 1},
        {"width": 12, "bits_per_cycle": 3, "algorithm": "nonrestoring"},
        {"width": 8, "form": "pipelined", "backpressure": False},
        {"width": 8, "form": "combinational", "outputs": "quotient", "flags": False},
        {"width": 16, "by": 3, "algorithm": "table"},
        {"width": 16, "by": 7, "algorithm": "multiply"},
    ],
    ids=str,
)
def test_the_bounds_that_prune_are_never_beaten(target, options):
    design = Design.from_options(target=target, **options)
    result, hope = synthesize(design, seeds=1), best_case(design)
    assert hope.cells <= result.cells
    assert hope.mhz >= result._mhz_ceiling >= result.fmax_mhz
