"""A pytest plugin that selects the tests which CI runs after the quick suite: `make test-sample`.

It keeps a fixed share of the cases of every slow test function, and always at least one. A test can
ask for another share: `pytest.mark.slow(ci_share=1)` keeps all of its cases.

It also keeps the quick tests of other projects' vectors, which `make test` skips in CI.
"""

from collections import defaultdict
from hashlib import sha256
from math import ceil

DEFAULT_SHARE = 1 / 40


def pytest_collection_modifyitems(config, items):
    kept = set(sample_of_slow_tests(items))
    kept |= {item for item in items if is_quick_vector_test(item)}
    config.hook.pytest_deselected(items=[item for item in items if item not in kept])
    items[:] = [item for item in items if item in kept]


def sample_of_slow_tests(items):
    cases_by_function = defaultdict(list)
    for item in items:
        marker = item.get_closest_marker("slow")
        if marker:
            function = item.nodeid.partition("[")[0]
            share = marker.kwargs.get("ci_share", DEFAULT_SHARE)
            cases_by_function[function, share].append(item)
    for (_, share), cases in cases_by_function.items():
        yield from sorted(cases, key=stable_hash)[: ceil(share * len(cases))]


def is_quick_vector_test(item):
    return "vectors" in item.fixturenames and not item.get_closest_marker("slow")


def stable_hash(item):
    """Unlike `hash`, this is the same in every process. A new case displaces at most one other."""
    return sha256(item.nodeid.encode()).digest()
