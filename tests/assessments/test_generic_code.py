"""Generic code works from what a plugin declares, so it names no built-in plugin and none of their own fields."""

import ast
import re
from pathlib import Path

import pytest
from django.apps import apps

import assessments
from assessments.register.schemas import FIELDS
from assessments.runs.inputs.values import MECHANISM_OUTPUTS
from plugins.readers.grids.simulation import SimulationFiles
from plugins.sdk import MechanismOutput, registry

SOURCE = Path(assessments.__file__).parent
# The demo, what is built for particular plugins, and what is kept for the results of release 1.0.0.
MAY_NAME_THEM = re.compile(r"demo|purpose_built|migrations|_1_0")
# As in `output["verdict"]`, `input.get("verdict")`, `output__verdict` and a template's `result.output.verdict`.
READ_FROM_RESULT = re.compile(
    r"""\b(?:(?:output|input)(?:\[['"]|\.get\(['"]|__)|result\.(?:output|input)\.(?!get\b))(\w+)"""
)


def field_names(schema):
    return {name for model in (schema, *schema.get("$defs", {}).values()) for name in model.get("properties", ())}


@pytest.fixture(scope="module")
def built_in():
    return [plugin for plugin in registry.available() if plugin.compute.__module__.startswith("plugins.")]


@pytest.fixture(scope="module")
def own_fields(built_in):
    """The fields of the built-in plugins, but for those that the manual gives to every mechanism."""
    schemas = [schema for plugin in built_in for schema in (plugin.input_schema, plugin.output_schema)]
    return set().union(*map(field_names, schemas)) - {*MechanismOutput.model_fields, *MECHANISM_OUTPUTS}


@pytest.fixture(scope="module")
def telling_words(built_in, own_fields):
    """What can only mean a plugin or its field. A plain word such as "status" or "rows" may be the portal's own."""
    portals_own = {field.name for model in apps.get_models() for field in model._meta.fields}
    for model in (*FIELDS.values(), SimulationFiles):
        portals_own |= set(model.model_fields)
    return {plugin.name for plugin in built_in} | {name for name in own_fields - portals_own if "_" in name}


def names_in(path, own_fields, telling_words):
    """Return the plugins and fields that a module or a template names. Comments and docstrings do not count."""
    text = path.read_text()
    if path.suffix == ".py":
        tree = ast.parse(text)
        for node in ast.walk(tree):
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
                node.value.value = ""
        text = ast.unparse(tree)
    quoted = set(re.findall(r"""['"](\w+)['"]""", text))
    imported = set(re.findall(r"plugins\.(?:risk|mechanisms)\.(\w+)", text))
    return (quoted & telling_words) | (set(READ_FROM_RESULT.findall(text)) & own_fields) | imported


def test_generic_code_names_no_plugin_and_no_field_of_one(own_fields, telling_words):
    paths = [path.relative_to(SOURCE) for pattern in ("*.py", "*.html") for path in SOURCE.rglob(pattern)]
    named = {
        str(path): names
        for path in paths
        if not MAY_NAME_THEM.search(str(path)) and (names := names_in(SOURCE / path, own_fields, telling_words))
    }
    assert named == {}


@pytest.mark.parametrize(
    ("file", "source", "name"),
    [
        ("a.py", 'results.filter(plugin="group_risk")', "group_risk"),
        ("a.py", 'row["max_lir"]', "max_lir"),
        ("a.py", 'result.output.get("verdict")', "verdict"),
        ("a.py", 'result.input["ipo_class"]', "ipo_class"),
        ("a.py", "results.filter(output__verdict=1)", "verdict"),
        ("a.py", "from plugins.risk.assembly import combination", "assembly"),
        ("a.html", "{{ result.output.verdict }}", "verdict"),
    ],
)
def test_each_way_of_naming_one_is_noticed(tmp_path, own_fields, telling_words, file, source, name):
    (tmp_path / file).write_text(source)
    assert names_in(tmp_path / file, own_fields, telling_words) == {name}
