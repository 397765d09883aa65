"""Describe a bundle as an RO-Crate 1.2 (https://w3id.org/ro/crate/1.2), for archives and other people's tools."""

# English only: this module writes metadata for programs, which is the same whoever downloads the bundle.

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple
from urllib.parse import quote

from assessments.audit.bundles import bundle_format as layout
from assessments.ledger.sealing import as_json
from assessments.register.models import Revision, StoredFile
from assessments.runs.lineage import Lineage, Link
from assessments.runs.models import Edge, Result, Review

Entity = dict[str, Any]

_SPECIFICATION = "https://w3id.org/ro/crate/1.2"
_RIGHTS = {
    "@id": "#rights",
    "@type": "CreativeWork",
    "name": "No licence is given",
    "description": "The rights to these records and files stay with the organisations that own them.",
}


class Member(NamedTuple):
    """A file in the zip. Its size is in bytes."""

    sha256: str
    size: int


def describe(lineage: Lineage, index: layout.Index, members: dict[str, Member], at: datetime) -> dict[str, Any]:
    """Return the content of `ro-crate-metadata.json` for a bundle with these members, by path, made at a moment."""
    result = lineage.result
    extent = "all that it was made from"
    if not lineage.complete:
        extent = "the part of its lineage that could be read"
    actions = list(_actions(lineage))
    root = {
        "@id": "./",
        "@type": "Dataset",
        "name": f"Audit bundle of {_name(result)}",
        "description": f"Result {result.pk} of Riskportal with {extent}. Check it with `riskportal verify`.",
        "datePublished": as_json(at),
        "license": {"@id": _RIGHTS["@id"]},
        "mainEntity": _file(layout.part_path(result.pk, "output")),
        "hasPart": [_file(path) for path in members],
        "mentions": [{"@id": action["@id"]} for action in actions],
    }
    descriptor = {
        "@id": layout.CRATE,
        "@type": "CreativeWork",
        "about": {"@id": "./"},
        "conformsTo": {"@id": _SPECIFICATION},
    }
    files = [_data_entity(path, member) for path, member in members.items()]
    people = [{**_person(pk), "@type": "Person", "name": name} for pk, name in index.members.items()]
    plugins = {one.release_id: _plugin(one) for one in lineage.results}
    graph = [descriptor, root, _RIGHTS, *files, *actions, *plugins.values(), *people]
    return {"@context": f"{_SPECIFICATION}/context", "@graph": graph}


def _name(result: Result) -> str:
    return f"{result.assessment}, version {result.version}"


def _file(path: str) -> dict[str, str]:
    return {"@id": quote(path)}


def _person(pk: int) -> dict[str, str]:
    return {"@id": f"#member-{pk}"}


def _data_entity(path: str, member: Member) -> Entity:
    media_type = "application/json"
    if path.startswith("files/"):
        media_type = "application/octet-stream"
    return {
        **_file(path),
        "@type": "File",
        "name": path.rpartition("/")[2],
        "encodingFormat": media_type,
        "contentSize": str(member.size),
        "sha256": member.sha256,
    }


def _plugin(result: Result) -> Entity:
    return {
        "@id": f"#plugin-{result.release_id}",
        "@type": "SoftwareApplication",
        "name": result.assessment.plugin,
        "version": result.plugin_version,
    }


def _path_of(thing: Result | Revision | StoredFile) -> str:
    if isinstance(thing, StoredFile):
        return layout.file_path(thing.sha256, thing.name)
    if isinstance(thing, Result):
        return layout.part_path(thing.pk, "output")
    return layout.row_path(layout.REVISION, thing.pk)


def review_steps(lineage: Lineage) -> Iterator[tuple[Result | Revision, Review]]:
    """Yield each step in the review of a lineage's results and revisions, after the work that it is about."""
    # `lineage.upstream` adds `review_steps` to the rows, which their classes do not declare.
    works: list[Any] = [*lineage.results, *lineage.revisions]
    for work in works:
        for step in work.review_steps:
            yield work, step


def _actions(lineage: Lineage) -> Iterator[Entity]:
    links = defaultdict(list)
    for link in lineage.links:
        links[link.edge.result_id].append(link)
    for result in lineage.results:
        yield _calculation(result, links[result.pk])
    for work, step in review_steps(lineage):
        yield _review(work, step)


def _review(work: Result | Revision, step: Review) -> Entity:
    return {
        "@id": f"#review-{step.pk}",
        "@type": "AssessAction",
        "name": step.status,
        **_staleness(step),
        "description": step.reason,
        "agent": _person(step.author_id),
        "endTime": as_json(step.created_at),
        "object": _file(_path_of(work)),
        "result": _file(layout.row_path(layout.REVIEW, step.pk)),
    }


def _staleness(step: Review) -> dict[str, str]:
    if step.stale:
        return {"disambiguatingDescription": "The result was stale when this step was taken."}
    return {}


def _calculation(result: Result, links: list[Link]) -> Entity:
    read = [layout.part_path(result.pk, "input")]
    wrote = [_path_of(result)]
    for link in links:
        if link.target is None:
            continue
        if link.edge.use == Edge.Use.WROTE:
            wrote.append(_path_of(link.target))
        else:
            read.append(_path_of(link.target))
    return {
        "@id": f"#result-{result.pk}",
        "@type": "CreateAction",
        "name": _name(result),
        "agent": _person(result.author_id),
        "endTime": as_json(result.created_at),
        "instrument": {"@id": _plugin(result)["@id"]},
        "object": [_file(path) for path in dict.fromkeys(read)],
        "result": [_file(path) for path in wrote],
    }
