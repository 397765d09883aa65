"""The values that a path picks from a record or a result, and the edges that say where they came from."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

from django.contrib.gis.geos import Point

from assessments.common.documents import replace_objects
from assessments.register import files, ipo_classes
from assessments.register.drafts import section_length
from assessments.register.models import Kind, Revision, StoredFile
from assessments.register.schemas import FIELDS
from assessments.runs.inputs.declarations import declarations_of
from assessments.runs.inputs.lookups import Lookups
from assessments.runs.models import Edge, Result
from assessments.standing.reviewable import Status
from plugins.sdk import BadInput, Message, text, value_at
from plugins.sdk.paths import NoSuchPath
from plugins.sdk.validation import nearest_name

_COLLECTIONS = {"scenarios": Kind.SCENARIO, "sections": Kind.SECTION}
_DERIVED = {
    Kind.AREA: {"code", "results", "neighbourhoods", "section_results", *_COLLECTIONS},
    Kind.SCENARIO: {"code", "results", "breach"},
    Kind.SECTION: {"code", "results", ipo_classes.IN_FORCE},
}
MECHANISM_OUTPUTS = ("probability", "mechanism", "load_group", "element_length_m", "whole_section")
_SCENARIO_FIELDS = ("load", "length_km", "conditional_probability", "evacuation_fraction", "breach")

# What a value can rest on.
Source = Revision | Result | StoredFile

_UNANSWERED = text(
    "version {version} of {assessment} (result {id}) gives no {path}; see its warnings, or give the value yourself",
    "versie {version} van {assessment} (resultaat {id}) geeft geen {path}; zie de waarschuwingen daarvan, "
    "of geef de waarde zelf op",
)
_NO_SUCH_FIELD = text("{record} has no field {name!r}{hint}", "{record} heeft geen veld {name!r}{hint}")
_REJECTED = text(
    "revision {number} of {record} was rejected; revise or withdraw it",
    "revisie {number} van {record} is afgekeurd; wijzig die of trek de registratie in",
)
_NO_COLLECTION = Message(
    "`where` and `select` apply to register:areas and to an area's scenarios or sections",
    "`where` en `select` gelden voor register:areas en voor de scenario's of dijkvakken van een gebied",
)


class Unanswered(BadInput):
    """A result exists but leaves this value out. No other default may then stand in for it unnoticed."""


@dataclass(frozen=True)
class Shape:
    """How a collection is filtered and what is taken from each member."""

    where: dict[str, Any] | None = None
    select: dict[str, str | list[str]] | None = None


def _split(path: str) -> tuple[str, str]:
    """Return the first name of a path, and the rest."""
    head = re.split(r"[.\[]", path, maxsplit=1)[0]
    return head, path[len(head) :].removeprefix(".")


def _at(value: Any, path: str) -> Any:
    try:
        return value_at(value, path)
    except NoSuchPath:
        return None


def _as_list(paths: str | list[str]) -> list[str]:
    if isinstance(paths, str):
        return [paths]
    return paths


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


class Values:
    """Each method gives None where there is no value, and calls `note` for all that a value rests on."""

    def __init__(self, lookups: Lookups, note: Callable[[Source], None]) -> None:
        self.lookups = lookups
        self.note = note

    def of_file(self, file: StoredFile) -> dict[str, str]:
        self.note(file)
        return files.frozen(file)

    def of_result(self, result: Result, path: str) -> Any:
        if not path:
            return self._calculation(result)
        head, _ = _split(path)
        value = _at({head: self.lookups.output(result, head)}, path)
        if value is None:
            raise Unanswered(
                _UNANSWERED.format(version=result.version, assessment=result.assessment, id=result.pk, path=path)
            )
        self.note(result)
        return value

    def _calculation(self, result: Result) -> dict[str, Any]:
        """Return all that is needed to run a result's calculation again."""
        self.note(result)
        for file in StoredFile.objects.filter(readers__result=result, readers__use=Edge.Use.READ):
            self.note(file)
        plugin = result.assessment.plugin
        return {"plugin": plugin, "plugin_version": result.plugin_version, "seed": result.seed, "input": result.input}

    def of_record(self, revision: Revision, path: str, shape: Shape | None = None) -> Any:
        if shape and not path:
            return self.of_collection([revision], shape)
        head, rest = _split(path)
        known = _DERIVED[Kind(revision.kind)] | set(FIELDS[revision.kind].model_fields)
        if head not in known:
            raise BadInput(_NO_SUCH_FIELD.format(record=revision.record, name=head, hint=nearest_name(head, known)))
        if head in _COLLECTIONS:
            members = self.lookups.members(revision.record, _COLLECTIONS[head])
            return _at(self.of_collection(members, shape or Shape()), rest)
        if shape:
            raise BadInput(_NO_COLLECTION)
        if head == "results":
            plugin, inner = _split(rest)
            result = self.lookups.main_result(revision.record, plugin)
            return result and self.of_result(result, inner)
        if head == "neighbourhoods":
            sets = self.lookups.members(revision.record, Kind.NEIGHBOURHOOD_SET)
            if not sets:
                return None
            return self._stored(sets[0], sets[0].data["file"])
        if head == "section_results":
            return _at(self._section_results(revision), rest)
        if head == ipo_classes.IN_FORCE:
            return _at(self._class_in_force(revision), rest)
        return self._stored(revision, _at(record_fields(revision), path))

    def _class_in_force(self, section: Revision) -> str | None:
        area = self.lookups.revision(section.record.home_area_id)
        if area is None:
            return self._stored(section, section.data["ipo_class"])
        ipo_class = ipo_classes.class_in_force(section.data, area.data)
        if ipo_class == section.data["ipo_class"]:
            return self._stored(section, ipo_class)
        return self._stored(area, ipo_class)

    def _stored(self, revision: Revision, value: Any) -> Any:
        """Return a value from a revision with its files frozen, and note that the input rests on that revision."""
        if value is None:
            return None
        if getattr(revision, "status", None) == Status.REJECTED:
            raise BadInput(_REJECTED.format(number=revision.number, record=revision.record))
        self.note(revision)
        self.lookups.load_files(files.file_ids_in(value))
        return replace_objects(files.FROM, value, self._named_file)

    def _named_file(self, _place: str, reference: dict[str, Any]) -> dict[str, str]:
        return self.of_file(self.lookups.file(files.file_id(reference) or 0))

    def _load_results(self, members: list[Revision], path: str) -> None:
        """Fetch for all members at once what this path takes from their results."""
        head, rest = _split(path)
        if head != "results":
            return
        plugin, inner = _split(rest)
        results = self.lookups.load_main_results([member.record_id for member in members], plugin)
        if inner:
            self.lookups.load_outputs(results, [_split(inner)[0]])

    def of_collection(self, members: list[Revision], shape: Shape) -> list[dict[str, Any]] | None:
        for path, wanted in (shape.where or {}).items():
            self._load_results(members, path)
            members = [member for member in members if self._quietly(member, path) == wanted]
        self.lookups.load_files({pk for member in members for pk in member.file_ids})
        if shape.select is None:
            return [self._stored(member, _summary(member)) for member in members] or None
        choices = {name: _as_list(paths) for name, paths in shape.select.items()}
        for paths in choices.values():
            for path in paths:
                self._load_results(members, path)
        rows = [_given({name: self._first(member, paths) for name, paths in choices.items()}) for member in members]
        return rows or None

    def _quietly(self, revision: Revision, path: str) -> Any:
        """A value that only filters is no source of the result."""
        return Values(self.lookups, lambda _: None).of_record(revision, path)

    def _first(self, revision: Revision, paths: list[str]) -> Any:
        return next((value for path in paths if (value := self.of_record(revision, path)) is not None), None)

    def _section_results(self, area: Revision) -> list[dict[str, Any]] | None:
        """Return one row for each mechanism's result that counts, of each section in the area."""
        sections = {section.record_id: section for section in self.lookups.members(area.record, Kind.SECTION)}
        results = [one for one in self.lookups.section_results(area.record) if one.assessment.subject_id in sections]
        declared = declarations_of({result.release_id for result in results})
        results = [result for result in results if declared[result.release_id]["kind"] == "mechanism"]
        self.lookups.load_outputs(results, MECHANISM_OUTPUTS)
        rows = []
        for result in results:
            self.note(result)
            section = sections[cast(int, result.assessment.subject_id)]
            said = _given({name: self.lookups.output(result, name) for name in MECHANISM_OUTPUTS})
            rows.append(self._stored(section, section_result(section, declared[result.release_id], said)))
        return sorted(rows, key=lambda row: row["section"]) or None


def section_result(section: Revision, plugin: dict[str, Any], said: dict[str, Any]) -> dict[str, Any]:
    """Return a row of `area:section_results`, from a plugin's declaration and the `MECHANISM_OUTPUTS` that it gave."""
    # A plugin that stands in for another mechanism names that in its output.
    mechanism = said.get("mechanism", plugin["name"])
    known = {
        "length_m": section_length(section.data, section.geometry),
        "negligible_length_m": section.data["negligible_length_m"].get(mechanism),
        "element_length_m": plugin["element_length_m"],
    }
    return {"section": section.record.code, "mechanism": mechanism, "probability": None, **_given(known), **said}


def record_fields(revision: Revision) -> dict[str, Any]:
    """Return a record's own fields, with its code, and its length or breach as the geometry gives it."""
    fields = {"code": revision.record.code, "name": revision.name, **revision.data}
    if revision.kind == Kind.SECTION:
        fields["length_m"] = section_length(revision.data, revision.geometry)
    elif revision.kind == Kind.SCENARIO and revision.geometry is not None:
        fields["breach"] = list(cast(Point, revision.geometry).coords)
    return fields


def _summary(revision: Revision) -> dict[str, Any]:
    """Return what a collection gives of a member when the reference has no `select`."""
    fields = record_fields(revision)
    if revision.kind == Kind.SCENARIO:
        return _given(
            {"name": fields["code"], **fields["layers"], **{key: fields.get(key) for key in _SCENARIO_FIELDS}}
        )
    names = ["code", "name"]
    if revision.kind == Kind.SECTION:
        names = ["code", "length_m", "load_group", "mechanisms"]
    return _given({name: fields[name] for name in names})
