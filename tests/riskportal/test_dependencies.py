"""What pyproject.toml declares. docs/operations.md says how to run the tests on the lowest versions."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.portal import ROOT

OUR_PACKAGES = {"riskportal", "assessments", "plugins"}
REQUIREMENTS = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
DECLARED = {canonicalize_name(requirement.name): requirement.specifier for requirement in REQUIREMENTS}


def imported_modules():
    modules = set()
    for package in OUR_PACKAGES:
        for path in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text())):
                if isinstance(node, ast.Import):
                    modules.update(alias.name for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and node.level == 0:
                    modules.add(node.module)
    return {module.partition(".")[0] for module in modules} - OUR_PACKAGES - sys.stdlib_module_names


def test_every_library_that_we_import_is_declared():
    providers = packages_distributions()
    undeclared = [
        module for module in imported_modules() if DECLARED.keys().isdisjoint(map(canonicalize_name, providers[module]))
    ]
    assert undeclared == []


@pytest.mark.parametrize("lock", ["requirements.txt", "requirements-test.txt"])
def test_every_declared_library_is_pinned_within_its_bounds(lock):
    pins = [line.split()[0].split("==") for line in (ROOT / lock).read_text().splitlines()]
    assert DECLARED.keys() <= {name for name, _ in pins}
    assert [name for name, version in pins if name in DECLARED and version not in DECLARED[name]] == []


@pytest.mark.parametrize(
    ("name", "version"),
    [
        ("gunicorn", "25.0.3"),  # It has no --no-control-socket.
        ("mozilla-django-oidc", "4.0.1"),  # It checks no expiry.
    ],
)
def test_a_version_that_is_known_not_to_work_is_excluded(name, version):
    assert version not in DECLARED[name]
