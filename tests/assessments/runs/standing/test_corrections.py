"""A correction reaches the results of every plugin that runs the corrected code."""

import dataclasses
import sys
from types import ModuleType

import pytest
from django.core.management import call_command

from assessments.runs.inputs import declarations
from assessments.runs.standing import staleness
from plugins.sdk import registry


@pytest.fixture
def install(monkeypatch, outside_plugins):
    """Replace a test plugin by one with other fields, as an upgrade would."""
    import outside_plugins as installed

    def install(name, **fields):
        monkeypatch.setattr(installed, name, dataclasses.replace(getattr(installed, name), **fields))
        registry.forget()

    return install


@pytest.fixture
def package(monkeypatch, install):
    """An invented shared package that `total` runs, and from which it takes a factor."""
    import outside_plugins

    package = ModuleType("invented.tables")
    package.__version__ = "1.0.0"
    package.factor = 1
    monkeypatch.setitem(sys.modules, package.__name__, package)

    def compute(given, context):
        return outside_plugins.TotalOutput(total=context.cached("sum", lambda: package.factor * sum(given.terms)))

    install("total", runs=(package.__name__,), compute=compute)
    return package


def correct(package):
    package.__version__ = "1.1.0"
    package.factor = 10


def stale_reason(api, result):
    return api.auditor.get(f"results/{result['id']}")["stale_reason"]


def test_a_result_records_what_it_ran(api, package):
    result = api.province.assess("total", {"terms": [1, 2]})
    assert result["runs"]["invented.tables"] == "1.0.0"


def test_migrating_marks_the_results_that_ran_a_corrected_package(api, package):
    result = api.province.assess("total", {"terms": [1, 2]})
    correct(package)
    call_command("migrate", verbosity=0)
    assert stale_reason(api, result) == "it was made with invented.tables 1.0.0, and 1.1.0 is installed"


def test_a_plugin_that_does_not_run_the_package_stays_fresh(api, package):
    result = api.province.assess("unruly", {"act": "work"})
    correct(package)
    staleness.mark_other_plugin_versions()
    assert stale_reason(api, result) is None


def test_a_correction_passes_through_a_plugin_that_is_run(api, package, install):
    install("unruly", runs=("total",))
    result = api.province.assess("unruly", {"act": "work"})
    correct(package)
    staleness.mark_other_plugin_versions()
    assert "invented.tables 1.0.0" in stale_reason(api, result)


@pytest.mark.parametrize("is_marked", [True, False])
def test_a_rerun_copies_neither_the_old_answer_nor_a_cached_part(api, package, is_marked):
    old = api.province.assess("total", {"terms": [1, 2]})
    correct(package)
    if is_marked:
        staleness.mark_other_plugin_versions()
    new = api.province.rerun(old)
    assert new["output"]["total"] == 30
    assert not new["stale"]
    assert api.province.get(f"results/{old['id']}")["output"]["total"] == 3


def test_the_corrected_answer_is_reused(api, package):
    old = api.province.assess("total", {"terms": [1, 2]})
    correct(package)
    api.province.rerun(old)
    other = api.province.assess("total", {"terms": [1, 2]}, variant="again")
    assert other["reused"]
    assert other["output"]["total"] == 30


def test_a_sensitivity_analysis_follows_the_plugin_that_it_varies(api, install):
    def analyse(plugin, given, path):
        parameters = {"base": {"plugin": plugin, "input": given}, "variations": [{"path": path, "factors": [2]}]}
        return api.province.assess("sensitivity", parameters, variant=plugin)

    of_total = analyse("total", {"terms": [1], "factor": 1}, "factor")
    of_freeboard = analyse("freeboard", {"crest_level": 1, "water_level": 0}, "crest_level")
    install("total", version="1.1.0")
    staleness.mark_other_plugin_versions()
    assert stale_reason(api, of_total) == "it was made with total 1.0.0, and 1.1.0 is installed"
    assert stale_reason(api, of_freeboard) is None
    assert not api.province.rerun(of_total)["reused"]


def test_a_result_that_recorded_no_versions_counts_as_made_with_the_first(api, package, monkeypatch):
    declare = declarations.declaration

    def as_in_the_first_release(plugin, data=None):
        return {name: value for name, value in declare(plugin, data).items() if name != "runs"}

    with monkeypatch.context() as patch:
        patch.setattr(declarations, "declaration", as_in_the_first_release)
        result = api.province.assess("total", {"terms": [1, 2]})
    staleness.mark_other_plugin_versions()
    assert stale_reason(api, result) is None
    correct(package)
    staleness.mark_other_plugin_versions()
    assert "invented.tables 1.0.0" in stale_reason(api, result)


def test_a_replay_names_the_correction_behind_a_difference(api, package):
    result = api.province.assess("total", {"terms": [1, 2]})
    correct(package)
    report = api.auditor.finish(api.auditor.post(f"results/{result['id']}/replay", expect=202)["id"])["report"]
    assert report["verdict"] == "different"
    assert report["message"].startswith("It was made with invented.tables 1.0.0, and 1.1.0 is installed.")


def test_a_comparison_names_the_correction(api, package):
    old = api.province.assess("total", {"terms": [1, 2]})
    correct(package)
    new = api.province.rerun(old)
    [change] = api.auditor.get(f"results/{new['id']}/difference")["method"]
    assert "invented.tables" in change["path"]
    assert change["new"] == "1.1.0"


@pytest.mark.parametrize(
    ("runs", "reason"),
    [
        (("pipping",), "it runs pipping, which is no installed plugin"),
        (("math",), "it runs the package math, which has no __version__"),
        ("piping", "runs takes a tuple"),
    ],
)
def test_a_declaration_that_names_nothing_is_reported(install, runs, reason):
    install("total", runs=runs)
    assert reason in registry.failures()["total"]
