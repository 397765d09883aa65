import pytest

from plugins.sdk import BadInput, Model, field, one_in, parse_probability, registry, validate, value_at, with_value_at


class Layer(Model):
    thickness: float = field("Thickness", "Dikte", unit="m", gt=0)


class Soil(Model):
    layers: list[Layer] = field("Layers", "Lagen")


@pytest.mark.parametrize("written", [0.0008, "0,0008", "8e-4", "1/1250", "1 / 1.250", "1:1,250"])
def test_a_probability_may_be_written_as_people_do(written):
    assert parse_probability(written) == pytest.approx(0.0008)


@pytest.mark.parametrize("written", [1250, -0.1, "1/0", "nan", "often", True, None])
def test_what_is_no_probability_is_refused(written):
    with pytest.raises(ValueError, match=r"probability|return period"):
        parse_probability(written)


def test_a_probability_is_shown_as_one_in():
    assert [one_in(p) for p in (1 / 264.6, 1e-4, 0.08, 0)] == ["1/265", "1/10,000", "1/12.5", "0"]


def test_all_faults_are_named_by_their_path():
    with pytest.raises(BadInput) as refusal:
        validate(Soil, {"layers": [{"thickness": -1}, {"thicknes": 1}, {"thickness": True}, {"thickness": "inf"}]})
    said = {problem.field: problem.message for problem in refusal.value.problems}
    assert list(said) == [
        "layers[0].thickness",
        "layers[1].thickness",
        "layers[1].thicknes",
        "layers[2].thickness",
        "layers[3].thickness",
    ]
    assert said["layers[1].thicknes"] == "unknown field; did you mean thickness?"


def test_paths_pick_and_replace_without_changing_the_original():
    value = {"rows": [{"name": "a", "p": 1}, {"name": "b", "p": 2}]}
    changed = with_value_at(value, "rows[name=b].p", 3)
    assert value_at(value, "rows[1].p") == 2
    assert value_at(changed, "rows[-1].p") == 3
    with pytest.raises(BadInput, match=r"no item \[name=c\]"):
        value_at(value, "rows[name=c].p")


def test_every_built_in_plugin_loads_and_labels_all_its_fields_in_dutch():
    assert registry.failures() == {}
    unlabelled = [
        f"{plugin.name}: {part.get('title')}.{name}"
        for plugin in registry.available()
        for schema in (plugin.input_schema, plugin.output_schema)
        for part in (schema, *schema.get("$defs", {}).values())
        for name, declared in part.get("properties", {}).items()
        if "x-title-nl" not in declared and part.get("title") != "Text"
    ]
    assert unlabelled == []
