"""The rules of the layout that import-linter does not hold."""

import ast
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("riskportal", "assessments", "plugins")
MOST_MODULES = 20


def folders(*tops):
    found = {module.parent for top in tops for module in (ROOT / top).rglob("*.py")}
    return sorted(folder for folder in found if folder.name != "migrations")


def test_no_folder_has_more_than_twenty_modules():
    counts = {folder: len(list(folder.glob("*.py"))) for folder in folders(*PACKAGES, "tests", "benchmarks")}
    assert [folder for folder, count in counts.items() if count > MOST_MODULES] == []


def test_each_package_says_what_belongs_there():
    inits = [folder / "__init__.py" for folder in folders(*PACKAGES)]
    assert [init for init in inits if not ast.get_docstring(ast.parse(init.read_text()))] == []


def test_no_file_imports_itself_by_way_of_others():
    """This includes a package's `__init__`, which import-linter leaves out."""
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    TopologicalSorter({module: graph.find_modules_directly_imported_by(module) for module in graph.modules}).prepare()
    assert "plugins.sdk" in graph.modules


def test_the_tests_mirror_the_source():
    # These walk every route of the portal, and so belong to no one package.
    across = {Path("assessments/access")}
    mirrored = {folder.relative_to(ROOT / "tests") for folder in folders(*(f"tests/{name}" for name in PACKAGES))}
    assert [folder for folder in sorted(mirrored - across) if not (ROOT / folder).is_dir()] == []


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("plugins.mechanisms.inputs", "CurveInput Level UncertainLevel Correlation"),
        ("plugins.mechanisms.outputs", "CurveOutput Influence"),
        ("plugins.mechanisms.figures", "curve_figures"),
        ("plugins.mechanisms.water_levels", "water_level_distribution"),
        ("plugins.mechanisms.assessment", "assess_curve influences"),
        (
            "plugins.reliability",
            "Array Curve Indices Mixture Proven Values Variables analyse annual exceedance form from_standard "
            "importance_sampling is_random level_quadrature mean parallel quantile to_standard",
        ),
        ("plugins.reliability.curvature", "second_order_beta"),
        (
            "plugins.sdk",
            "Axis BadInput BarChart Cancelled Chart Context Distribution Figure File Grid GridLayer Gumbel Lognormal "
            "MechanismOutput Model NeighbourhoodLayer NoAnswer Normal Outcome Output Plugin Probability Problem Series "
            "TablePoint Tabulated Text Uncertain Uniform Weibull field is_file one_in parse_probability registry run "
            "text typical validate value_at with_value_at within",
        ),
    ],
)
def test_what_the_manual_of_the_first_release_offered_keeps_its_path(module, names):
    assert [name for name in names.split() if not hasattr(import_module(module), name)] == []
