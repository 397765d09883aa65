import pytest

from plugins.sdk import registry
from plugins.sdk.versions import corrections_since, versions_run_by
from plugins.standards import mechanisms


@pytest.mark.parametrize(
    ("written", "name"),
    [("Hoogte", "overtopping"), ("inner-slope stability", "macrostability"), ("STPH", "piping"), ("Rats", "rats")],
)
def test_a_mechanism_has_one_name(written, name):
    assert mechanisms.mechanism_name(written) == name


def test_only_a_standard_mechanism_is_translated():
    assert mechanisms.mechanism_label("overtopping").nl == "Hoogte"
    assert mechanisms.mechanism_label("rats").nl == "rats"
    assert mechanisms.mechanism_in_words("overtopping") == "overtopping"
    assert mechanisms.mechanism_in_words("overtopping").nl == "hoogte"


@pytest.mark.parametrize("name", mechanisms.STANDARD)
def test_a_standard_mechanism_is_a_plugin_with_its_element_length(name):
    assert registry.get(name).element_length_m == mechanisms.ELEMENT_LENGTH_M.get(name)


@pytest.mark.parametrize("name", ["assembly", "external_probability", "fragility", "macrostability", "piping"])
def test_a_corrected_element_length_reaches_the_results_that_use_it(name, monkeypatch):
    recorded = versions_run_by(registry.get(name))
    monkeypatch.setattr(mechanisms, "__version__", "9.0.0")
    [correction] = corrections_since(recorded, versions_run_by(registry.get(name)))
    assert correction.name == "plugins.standards.mechanisms"
