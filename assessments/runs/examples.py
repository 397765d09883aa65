"""A plugin's example in the portal. Its data is invented, so it is kept apart from the assessments that count."""

from typing import Any

from assessments.accounts.models import User
from assessments.common.documents import replace_objects
from assessments.common.hashing import digest
from assessments.register import files
from assessments.register.models import Record
from assessments.runs import assessments
from assessments.runs.models import Assessment, Job, Setup
from plugins.sdk import BadInput, Plugin, registry

_ANY_FILE = {files.FROM: "files"}


def example_parameters(user: User, plugin: Plugin[Any, Any]) -> dict[str, Any]:
    """Return the example as parameters. Its files become the user's own uploads, since no input may name a path."""
    return plugin.example_input(lambda path: files.upload_path(user, path).reference)


def save(
    user: User, plugin: str, subject: Record | None, fields: assessments.SetupFields, label: str = ""
) -> tuple[Setup, Job | None]:
    """Store and run an example under a variant of its own, replacing an earlier example with the same `label`."""
    variant = Assessment.EXAMPLE
    if label:
        variant = f"{variant}: {label}"[: Assessment.LONGEST_VARIANT]
    same = Assessment.objects.filter(organisation=user.organisation, plugin=plugin, subject=subject, variant=variant)
    if last := Setup.objects.newest().filter(assessment__in=same).first():
        return assessments.revise(user, last.assessment, last.number, fields)
    return assessments.create(user, plugin, subject, fields, variant=variant)


def is_example(setup: Setup) -> bool:
    """Tell whether a setup was saved as an example, or has the example's parameters all the same."""
    return counts_as_example(setup.assessment.plugin, setup.assessment.variant, setup.parameters)


def counts_as_example(plugin: str, variant: str, parameters: dict[str, Any]) -> bool:
    return variant.startswith(Assessment.EXAMPLE) or has_example_parameters(plugin, parameters)


def has_example_parameters(plugin: str, parameters: dict[str, Any]) -> bool:
    """Tell whether these parameters are the plugin's example, with any uploads for its files."""
    try:
        installed = registry.get(plugin)
    except BadInput:
        return False
    if parameters.keys() != installed.example.keys():
        return False
    example = installed.example_input(lambda _path: _ANY_FILE)
    # With nothing but files, an example cannot be told from real work by its parameters.
    if all(value == _ANY_FILE for value in example.values()):
        return False
    return digest(replace_objects(files.FROM, parameters, _without_file_id)) == digest(example)


def _without_file_id(_place: str, reference: dict[str, Any]) -> dict[str, Any]:
    if files.file_id(reference) is None:
        return reference
    return _ANY_FILE
