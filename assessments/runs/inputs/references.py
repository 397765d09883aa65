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
from assessments.runs.inputs.values import Shape, Source, Unanswered, Values
from assessments.runs.models import Edge, Result
from plugins.sdk import BadInput, Message, Model, Plugin, Problem, joined, text, validate
from plugins.sdk.files import STORED
from plugins.sdk.validation import REQUIRED

_SOURCE = re.compile(
    r"(?:(?P<route>files|areas|scenarios|sections|assessments|results)/(?P<id>[0-9]{1,18})"
    r"|(?P<own>area|scenario|section|register))(?::(?P<path>.+))?"
)
_COLUMN = {Revision: "revision_id", Result: "upstream_id", StoredFile: "file_id"}
MAX_REFERENCES = 5000

_FORMS = "files/ID, areas/ID:PATH, assessments/ID:PATH, results/ID:PATH, area:PATH, section:PATH"
_NO_REFERENCE = text(
    "{written!r} is not a reference; write {forms} or register:areas",
    "{written!r} is geen verwijzing; schrijf {forms} of register:areas",
)
_NO_VALUE = text("{source} has no value, or you may not read it", "{source} heeft geen waarde, of u mag die niet lezen")
_NO_DEFAULT = text(
    "{required}, and {sources} has no value to fill it", "{required}, en {sources} heeft er geen waarde voor"
)
_SUBJECT_GONE = text(
    "{subject} is withdrawn, or you may no longer read it", "{subject} is ingetrokken, of u mag het niet meer lezen"
)
_NAME_THE_FILE = text(
    '{place}: name a file as {{"$from": "files/ID"}}', '{place}: noem een bestand als {{"$from": "files/ID"}}'
)
_TAKES_NO_OPTIONS = text(
    "{source}/ID takes no `where` or `select`, and a file takes no path",
    "{source}/ID kent geen `where` of `select`, en een bestand kent geen pad",
)
_ONLY_AREAS = Message(
    "the register's one collection is register:areas", "de enige verzameling van het register is register:areas"
)
_TOO_MANY = Message(
    "an input holds at most {most:,} references",
    "een invoer bevat ten hoogste {most:,} verwijzingen",
    most=MAX_REFERENCES,
)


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
        """Return the results that it follows, which leaves out those that are pinned."""
        return {edge["upstream_id"] for edge in self.edges if edge["upstream_id"] and edge["use"] == Edge.Use.READ}


def freeze(
    organisation: Organisation, plugin: Plugin[Any, Any], subject: Record | None, parameters: dict[str, Any]
) -> Frozen:
    """Return the input that these parameters give now, as the organisation sees the register and the results."""
    return freeze_with(Lookups(organisation), plugin, subject, parameters)


def freeze_with(
    lookups: Lookups, plugin: Plugin[Any, Any], subject: Record | None, parameters: dict[str, Any]
) -> Frozen:
    """Freeze one of many inputs, which share what has been fetched."""
    lookups.watched.clear()
    return _Resolver(lookups, subject).freeze(plugin, parameters)


def may_read_results(plugin: Plugin[Any, Any], parameters: dict[str, Any]) -> bool:
    """Tell whether any reference could reach a result. This spares a batch from freezing thousands of inputs."""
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
            own = [problem for problem in error.problems if not _follows_from(problem, unresolved)]
            problems += [_with_hint(plugin, problem) for problem in own]
    if problems:
        raise BadInput(problems)


def _follows_from(problem: Problem, unresolved: tuple[str, ...]) -> bool:
    """Tell whether a fault in a value may be no more than the gap that a failed reference left."""
    if not unresolved:
        return False
    return not problem.field or problem.field.startswith(unresolved)


def _with_hint(plugin: Plugin[Any, Any], problem: Problem) -> Problem:
    sources = [given[FROM] for given in _declared_defaults(plugin, problem.field)]
    if problem.message != REQUIRED or not sources:
        return problem
    return Problem(
        problem.field, _NO_DEFAULT.format(required=REQUIRED, sources=joined(sources, Message(" or ", " of ")))
    )


def _declared_defaults(plugin: Plugin[Any, Any], name: str) -> list[dict[str, Any]]:
    """Return the references that a plugin declares for one input, in the order in which they are tried."""
    declared = plugin.input_schema.get("properties", {}).get(name, {}).get("x-default-from", [])
    return [_as_reference(source) for source in declared]


def _as_reference(source: str | dict[str, Any]) -> dict[str, Any]:
    if isinstance(source, str):
        return {FROM: source}
    return source


class _Resolver:
    """Freezes one input, and gathers its edges and its problems on the way."""

    def __init__(self, lookups: Lookups, subject: Record | None) -> None:
        self.subject = subject
        self.lookups = lookups
        self.values = Values(self.lookups, self._note)
        self.problems: list[Problem] = []
        self.edges: dict[tuple[Any, ...], dict[str, Any]] = {}
        self.file_hashes: set[str] = set()
        self._noted: list[Source] = []

    def freeze(self, plugin: Plugin[Any, Any], parameters: dict[str, Any]) -> Frozen:
        if sum(1 for _ in objects_with(FROM, parameters)) > MAX_REFERENCES:
            return Frozen({}, [], [], [Problem("", _TOO_MANY)])
        if self.subject:
            revision = self.lookups.revision(self.subject.pk)
            if revision is None:
                problem = Problem("", _SUBJECT_GONE.format(subject=self.subject))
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
        names = list(plugin.input_schema.get("properties", {}))
        if self.subject and (revision := self.lookups.revision(self.subject.pk)):
            names += revision.data["inputs"].get(plugin.name) or ()
        return list(dict.fromkeys(names))

    def _refuse_unread_files(self, frozen: dict[str, Any]) -> None:
        """Knowing a file's hash must not be enough to have it read."""
        for place, file in objects_with(STORED, frozen):
            well_formed = file.keys() == {STORED, "name"} and all(isinstance(part, str) for part in file.values())
            if not well_formed or file[STORED] not in self.file_hashes:
                self.problems.append(Problem("", _NAME_THE_FILE.format(place=place)))

    def _explicit(self, place: str, reference: dict[str, Any]) -> Any:
        try:
            value = self._resolve(place, reference)
            if value is None:
                raise BadInput(_NO_VALUE.format(source=reference[FROM]))
        except BadInput as error:
            self.problems += [Problem(place, str(problem)) for problem in error.problems]
            return None
        return value

    def _default(self, plugin: Plugin[Any, Any], name: str) -> Any:
        """Return the first value of: the input that is stored on the subject, and the plugin's declared defaults."""
        declared = _declared_defaults(plugin, name)
        stored = []
        if self.subject:
            stored.append({FROM: f"{self.subject.kind}:inputs.{plugin.name}.{name}"})
        try:
            found = (self._resolve(name, reference) for reference in [*stored, *declared])
            return next((value for value in found if value is not None), None)
        except BadInput as error:
            # An optional input with one source may stay empty. With more, a later one would stand in unnoticed.
            may_stay_empty = len(declared) == 1 and not plugin.input_model.model_fields[name].is_required()
            if not (isinstance(error, Unanswered) and may_stay_empty):
                self.problems += [Problem(name, str(problem)) for problem in error.problems]
            return None

    def _resolve(self, place: str, reference: dict[str, Any]) -> Any:
        """Return the value of one reference, or None. Only a reference that gives a value leaves edges."""
        written = reference[FROM]
        if not isinstance(written, str) or not (source := _SOURCE.fullmatch(written)):
            raise BadInput(_NO_REFERENCE.format(written=written, forms=_FORMS))
        options = validate(_Options, {key: value for key, value in reference.items() if key != FROM})
        shape = None
        if len(reference) > 1:
            shape = Shape(options.where, options.select)
        self._noted = []
        value = self._value(source["route"] or source["own"], int(source["id"] or 0), source["path"] or "", shape)
        if value is None:
            return None
        for row in self._noted:
            use = Edge.Use.READ
            if source["route"] == "results" and isinstance(row, Result):
                use = Edge.Use.PINNED
            self._add_edge(use, place, written, row)
        return value

    def _value(self, source: str, pk: int, path: str, shape: Shape | None) -> Any:
        """`source` is a route such as "areas", which goes with the id `pk`, or the subject's own "area"."""
        if source == "register":
            if path != "areas":
                raise BadInput(_ONLY_AREAS)
            return self.values.of_collection(self.lookups.members(None, Kind.AREA), shape or Shape())
        if source in ("files", "assessments", "results") and (shape or (source == "files" and path)):
            raise BadInput(_TAKES_NO_OPTIONS.format(source=source))
        if source == "files":
            file = StoredFile.objects.visible_to(self.lookups.organisation).filter(pk=pk).first()
            return file and self.values.of_file(file)
        if source in ("assessments", "results"):
            result = self._result(source, pk)
            return result and self.values.of_result(result, path)
        revision = self._revision(source, pk)
        if revision is None or revision.kind != source.removesuffix("s"):
            return None
        return self.values.of_record(revision, path, shape)

    def _result(self, source: str, pk: int) -> Result | None:
        if source == "assessments":
            return self.lookups.result_of(pk)
        return Result.objects.visible_to(self.lookups.organisation).light().filter(pk=pk).first()

    def _revision(self, source: str, pk: int) -> Revision | None:
        is_by_id = source.endswith("s")
        if is_by_id and pk:
            return self.lookups.revision(pk)
        if is_by_id or self.subject is None:
            return None
        if source == Kind.AREA:
            return self.lookups.revision(self.subject.home_area_id)
        return self.lookups.revision(self.subject.pk)

    def _note(self, row: Source) -> None:
        self._noted.append(row)

    def _add_edge(self, use: Edge.Use, place: str, reference: str, row: Source) -> None:
        targets = dict.fromkeys(_COLUMN.values()) | {_COLUMN[type(row)]: row.pk}
        edge = {"use": use.value, "field": place, "reference": reference, **targets}
        self.edges[tuple(edge.values())] = edge
        if isinstance(row, StoredFile):
            self.file_hashes.add(row.sha256)
