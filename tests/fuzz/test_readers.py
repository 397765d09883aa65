"""Any damaged file gives a result or a clear refusal. `python -m tests.fuzz` tries many more."""

import pytest
from hypothesis import Phase, given, settings, strategies

from tests.fuzz.mutators import mutated
from tests.fuzz.targets import NAMES
from tests.fuzz.trial import READ, REFUSED, Trial


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    started = Trial(tmp_path_factory.mktemp("fuzz"))
    yield started
    started.close()


@pytest.mark.parametrize("name", NAMES)
def test_damage_gives_a_result_or_a_clear_refusal(trial, name):
    sample = trial.sample(name)
    assert trial.outcome(name, sample) == READ
    starts_a_process = name in ("simulation.nc", "results_3di.nc", "terrain.tif")

    @settings(max_examples=6 if starts_a_process else 40, derandomize=True, deadline=None, phases=[Phase.generate])
    @given(seed=strategies.integers(0, 2**32))
    def holds(seed):
        assert trial.outcome(name, mutated(sample, seed)) in (READ, REFUSED)

    holds()
