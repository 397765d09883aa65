import json
import subprocess
import sys

import pytest

from plugins.sdk import registry
from riskportal.cli import main
from riskportal.commands.input_file import read_input

ONE_AREA = "areas:\n  - code: 007\n    flood_probability: 1e-3\n    fatalities: 100\n"


@pytest.fixture
def calc(tmp_path, capsys):
    def run(name, content, *options, plugin="group_risk"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main(["calc", plugin, str(tmp_path / name), *options])
        printed = capsys.readouterr()
        return status, printed.out or printed.err

    return run


def test_it_prints_a_table_unless_asked_for_json(calc):
    status, table = calc("input.yaml", ONE_AREA)
    assert status == 0
    assert table.startswith(f"Group risk (group_risk {registry.get('group_risk').version})\n")
    assert "0.1 " in table
    assert json.loads(calc("input.yaml", ONE_AREA, "--json")[1])["pll"] == pytest.approx(0.1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_windows_reads_the_same(tmp_path, encoding):
    (tmp_path / "input.json").write_bytes('{"name":\r\n "Fryslân"}'.encode(encoding))
    assert read_input(str(tmp_path / "input.json")) == {"name": "Fryslân"}


def test_yaml_values_mean_what_they_seem_to(tmp_path):
    (tmp_path / "input.yml").write_text("a: 1e-5\nb: 010\nc: 1:300\nd: no\ne: 2024-01-05\nf: [-.5, 14-1, true]\n")
    expected = {"a": 1e-5, "b": "010", "c": "1:300", "d": "no", "e": "2024-01-05", "f": [-0.5, "14-1", True]}
    assert read_input(str(tmp_path / "input.yml")) == expected


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("input.json", '{"areas": [}', "input.json"),
        ("input.yaml", "areas: []\nareas: []", "line 2: this is not valid YAML: the key areas stands twice"),
        ("input.yaml", "a: &a [*a]", "refers to itself"),
        ("input.yaml", "- 1", "must be an object"),
        ("input.yaml", ONE_AREA + "treshold: [1]", "did you mean thresholds"),
        ("input.yaml", ONE_AREA.replace("1e-3", "1250"), "areas[0].flood_probability: 1250 is above 1"),
        ("input.json", " ", "it is empty"),
    ],
)
def test_bad_input_exits_2_and_names_the_place(calc, name, content, said):
    status, message = calc(name, content)
    assert status == 2
    assert said in message


def test_an_unknown_plugin_gets_the_nearest_name(calc):
    assert calc("input.yaml", ONE_AREA, plugin="grouprisk") == (
        2,
        "riskportal: plugin: there is no plugin 'grouprisk'; did you mean group_risk?\n",
    )


@pytest.mark.parametrize("name", registry.names())
def test_every_plugin_describes_itself_and_its_example_runs(name, calc, capsys):
    assert main(["plugins", name]) == 0
    assert f"({name} " in capsys.readouterr().out
    main(["plugins", name, "--example"])
    status, table = calc("example.json", capsys.readouterr().out, plugin=name)
    assert status == 0, table
    assert len(table.splitlines()) > 2


def test_listing_plugins_loads_neither_django_nor_the_numerical_libraries():
    code = "import sys; from riskportal.cli import main; main(['plugins']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert {"django", "celery", "scipy", "numba", "rasterio"} & set(loaded) == set()
