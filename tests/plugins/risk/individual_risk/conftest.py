import pytest

from tests.plugins.risk.individual_risk.polder import polder


@pytest.fixture
def given(tmp_path):
    return polder(tmp_path)
