"""A rounding mode that has no rule is refused, and never built as another mode."""

import pytest
from amaranth.hdl import Const

from divsmith.recurrence.rounding import rounds_away, tie_rounds_up


@pytest.mark.parametrize("rule", [rounds_away, tie_rounds_up])
def test_an_unknown_rounding_raises(rule):
    with pytest.raises(ValueError, match="'stochastic' has no rule"):
        rule("stochastic", Const(0), Const(0))
