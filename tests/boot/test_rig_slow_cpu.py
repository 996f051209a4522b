"""An 8088 well below a real one's speed may skip more checks, but it fails no more."""

import pytest

from tests.boot.test_verdicts import OPTIONS, expectations, read


@pytest.mark.parametrize("machine", ["xt-mda", pytest.param("xt", marks=pytest.mark.deep)])
def test_a_slow_8088_is_not_accused(boot, machine):
    """The first has static RAM."""
    log = read(boot(machine, "run all\nexit\n", "pitstop-360.img", cpu_scale=0.4,
                    **OPTIONS.get(machine, {})))
    assert set(log.failed) <= set(expectations(machine))
    assert log.verdict == "good" and len(log.passed) > 300
