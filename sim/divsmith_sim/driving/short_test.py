"""A test that is short enough to be run on several descriptions of one divider."""

from itertools import islice
from random import Random

from ..dut import Operation
from ..model.stimulus import corner_vectors, random_vectors
from .expected import Expected
from .harness import Harness

_RANDOM_VECTORS = 40


def passes_short_test(harness: Harness, operation: Operation) -> bool:
    covers, random = Expected(operation.arithmetic).covers, Random(0)
    vectors = [*islice(filter(covers, random_vectors(operation.division, random)), _RANDOM_VECTORS)]
    vectors += filter(covers, corner_vectors(operation.division, 0, random))
    return not harness.play(operation, vectors).failure
