"""Freeze an assessment's input: fill in the defaults, and replace every reference by its value of this moment.

A reference is `{"$from": "SOURCE:PATH"}`; docs/references.md describes them.
"""

import re
from dataclasses import dataclass, field
from typing import Any

from assessments.accounts.models import Organisation
from assessments.common.documents import objects_with, replace_objects
from assessments.common.hashing import canonical, digest
from assessments.register import blobs
from assessments.register.files import FROM
from assessments.register.models import Kind, Record, Revision, StoredFile
from assessments.runs.inputs import watching
from assessments.runs.inputs.lookups import Lookups
from assessments.runs.inputs.values import Shape, Unanswered, Values
from assessments.runs.models import Edge, Result
from plugins.sdk import BadInput, Model, Plugin, Problem, validate
from plugins.sdk.files import STORED
from plugins.sdk.validation import REQUIRED

_SOURCE = re.compile(
    r"(?:(?P<route>files|areas|scenarios|sections|assessments|results)/(?P<id>[0-9]{1,18})"
    r"|(?P<own>area|scenario|section|register))(?::(?P<path>.+))?"
)
_FORMS = "files/ID, areas/ID:PATH, assessments/ID:PATH, results/ID:PATH, area:PATH, section:PATH or register:areas"
_COLUMN = {Revision: "revision_id", Result: "upstream_id", StoredFile: "file_id"}
MAX_REFERENCES = 5000


class _Options(Model):
    where: dict[str, Any] | None = None
    select: dict[str, str | list[str]] | None = None


@dataclass
class Frozen:
    """`edges` are the columns of each `Edge` to be. With `problems`, the rest holds what could be resolved."""

    input: dict[str, Any]
    edges: list[dict[str, Any]]
    watched: list[str]
    problems: list[Problem] = field(default_factory=list)

    @property
    def input_hash(self) -> str:
        return digest(self.input)

    def as_json(self) -> dict[str, Any]:
        return {"input": self.input, "edges": self.edges, "watched": self.watched}

    def upstream_ids(self) -> set[int]:
        """The results that it follows, which leaves out those that are pinned."""
        return {edge["upstream_id"] for edge in self.edges if edge["upstream_id"] and edge["use"] == Edge.Use.READ}


def freeze(
    organisation: Organisation, plugin: Plugin[Any, Any], subject: Record | None, parameters: dict[str, Any]
) -> Frozen:
    return freeze_with(Lookups(organisation), plugin, subject, parameters)


def freeze_with(
    lookups: Lookups, plugin: Plugin[Any, Any], subject: Record | None, parameters: dict[str, Any]
) -> Frozen:
    """Freeze one of many inputs, which share what has been fetched."""
    lookups.watched.clear()
    return _Resolver(lookups, subject).freeze(plugin, parameters)


def may_read_results(plugin: Plugin[Any, Any], parameters: dict[str, Any]) -> bool:
    """False where no reference could reach a result, which spares a batch from freezing thousands of inputs."""
    used = [given for name in plugin.input_model.model_fields for given in _declared_defaults(plugin, name)]
    used += [reference for _, reference in objects_with(FROM, parameters)]
    return any(word in str(used) for word in ("results", "assessments/"))


def check(plugin: Plugin[Any, Any], frozen: Frozen) -> None:
    """Raise `BadInput` with all that is wrong with a frozen input, in its references and in its values."""
    unresolved = tuple(problem.field for problem in frozen.problems)
    problems = list(frozen.problems)
    if not any(problem.field == "" for problem in problems):
        try:
            with blobs.workspace():
                validate(plugin.input_model, frozen.input)
        except BadInput as error:
            follows = [p for p in error.problems if unresolved and (not p.field or p.field.startswith(unresolved))]
            problems += [_with_hint(plugin, problem) for problem in error.problems if problem not in follows]
    if problems:
        raise BadInput(problems)


def _with_hint(plugin: Plugin[Any, Any], problem: Problem) -> Problem:
    sources = [given[FROM] for given in _declared_defaults(plugin, problem.field)]
    if problem.message != REQUIRED or not sources:
        return problem
    return Problem(problem.field, f"{REQUIRED}, and {' or '.join(sources)} has no value to fill it")


def _declared_defaults(plugin: Plugin[Any, Any], name: str) -> list[dict[str, Any]]:
    declared = plugin.input_schema.get("properties", {}).get(name, {}).get("x-default-from", [])
    return [{FROM: source} if isinstance(source, str) else source for source in declared]


class _Resolver:
    def __init__(self, lookups: Lookups, subject: Record | None) -> None:
        self.subject = subject
        self.lookups = lookups
        self.values = Values(self.lookups, self._note)
        self.problems: list[Problem] = []
        self.edges: dict[tuple[Any, ...], dict[str, Any]] = {}
        self.file_hashes: set[str] = set()
        self._noted: list[Any] = []

    def freeze(self, plugin: Plugin[Any, Any], parameters: dict[str, Any]) -> Frozen:
        if sum(1 for _ in objects_with(FROM, parameters)) > MAX_REFERENCES:
            return Frozen({}, [], [], [Problem("", f"an input holds at most {MAX_REFERENCES:,} references")])
        if self.subject:
            revision = self.lookups.revision(self.subject.pk)
            if revision is None:
                problem = Problem("", f"{self.subject} is withdrawn, or you may no longer read it")
                return Frozen({}, [], [watching.record(self.subject.pk)], [problem])
            self._add_edge(Edge.Use.SUBJECT, "", "", revision)
        # An explicit null keeps a default out.
        given = {name: value for name, value in parameters.items() if value is not None}
        frozen = {name: replace_objects(FROM, value, self._explicit, name) for name, value in given.items()}
        for name in self._fields_to_fill(plugin):
            if name not in parameters and (value := self._default(plugin, name)) is not None:
                frozen[name] = value
        self._refuse_unread_files(frozen)
        return Frozen(canonical(frozen), list(self.edges.values()), sorted(self.lookups.watched), self.problems)

    def _fields_to_fill(self, plugin: Plugin[Any, Any]) -> list[str]:
        """Stored inputs that the plugin no longer knows are among them, to be refused and not ignored."""
        revision = self.subject and self.lookups.revision(self.subject.pk)
        stored = revision.data["inputs"].get(plugin.name) if revision else None
        return list(dict.fromkeys([*plugin.input_schema.get("properties", {}), *(stored or ())]))

    def _refuse_unread_files(self, frozen: dict[str, Any]) -> None:
        """Knowing a file's hash must not be enough to have it read."""
        for place, file in objects_with(STORED, frozen):
            well_formed = file.keys() == {STORED, "name"} and all(isinstance(part, str) for part in file.values())
            if not well_formed or file[STORED] not in self.file_hashes:
                self.problems.append(Problem("", f'{place}: name a file as {{"$from": "files/ID"}}'))

    def _explicit(self, place: str, reference: dict[str, Any]) -> Any:
        try:
            value = self._resolve(place, reference)
            if value is None:
                raise BadInput(f"{reference[FROM]} has no value, or you may not read it")
        except BadInput as error:
            self.problems += [Problem(place, str(problem)) for problem in error.problems]
            return None
        return value

    def _default(self, plugin: Plugin[Any, Any], name: str) -> Any:
        stored = [{FROM: f"{self.subject.kind}:inputs.{plugin.name}.{name}"}] if self.subject else []
        try:
            found = (self._resolve(name, reference) for reference in [*stored, *_declared_defaults(plugin, name)])
            return next((value for value in found if value is not None), None)
        except BadInput as error:
            alone = (
                len(_declared_defaults(plugin, name)) == 1 and not plugin.input_model.model_fields[name].is_required()
            )
            if not (isinstance(error, Unanswered) and alone):
                self.problems += [Problem(name, str(problem)) for problem in error.problems]
            return None

    def _resolve(self, place: str, reference: dict[str, Any]) -> Any:
        written = reference[FROM]
        source = _SOURCE.fullmatch(written) if isinstance(written, str) else None
        if source is None:
            raise BadInput(f"{written!r} is not a reference; write {_FORMS}")
        options = validate(_Options, {key: value for key, value in reference.items() if key != FROM})
        shape = Shape(options.where, options.select) if len(reference) > 1 else None
        self._noted = []
        value = self._value(source["route"] or source["own"], int(source["id"] or 0), source["path"] or "", shape)
        if value is not None:
            for row in self._noted:
                pinned = source["route"] == "results" and isinstance(row, Result)
                self._add_edge(Edge.Use.PINNED if pinned else Edge.Use.READ, place, written, row)
        return value

    def _value(self, source: str, pk: int, path: str, shape: Shape | None) -> Any:
        viewer = self.lookups.organisation
        if source == "register":
            if path != "areas":
                raise BadInput("the register's one collection is register:areas")
            return self.values.of_collection(self.lookups.members(None, Kind.AREA), shape or Shape())
        if source in ("files", "assessments", "results") and (shape or (source == "files" and path)):
            raise BadInput(f"{source}/ID takes no `where` or `select`, and a file takes no path")
        if source == "files":
            file = StoredFile.objects.visible_to(viewer).filter(pk=pk).first()
            return file and self.values.of_file(file)
        if source in ("assessments", "results"):
            pinned = Result.objects.visible_to(viewer).light().filter(pk=pk)
            result = pinned.first() if source == "results" else self.lookups.result_of(pk)
            return result and self.values.of_result(result, path)
        record_id = pk if source.endswith("s") else self._own(source)
        revision = self.lookups.revision(record_id) if record_id else None
        if revision is None or revision.kind != source.removesuffix("s"):
            return None
        return self.values.of_record(revision, path, shape)

    def _own(self, kind: str) -> int | None:
        if self.subject is None:
            return None
        return self.subject.home_area_id if kind == Kind.AREA else self.subject.pk

    def _note(self, row: Any) -> None:
        self._noted.append(row)

    def _add_edge(self, use: Edge.Use, place: str, reference: str, row: Any) -> None:
        targets = dict.fromkeys(_COLUMN.values()) | {_COLUMN[type(row)]: row.pk}
        edge = {"use": use.value, "field": place, "reference": reference, **targets}
        self.edges[tuple(edge.values())] = edge
        if isinstance(row, StoredFile):
            self.file_hashes.add(row.sha256)
