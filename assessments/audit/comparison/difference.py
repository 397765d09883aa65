"""The difference between two results of one plugin: what went in differently, and what came out differently."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import islice
from typing import Any

from pydantic import Field

from assessments.audit.comparison.changes import Change, Mismatch, mismatches, path_of
from assessments.audit.comparison.declared import Declared
from assessments.runs import lineage
from assessments.runs.inputs.declarations import declarations_of
from assessments.runs.models import Edge, Result
from plugins.sdk import BadInput, Model
from plugins.sdk.versions import UNRECORDED

MOST_LISTED = 5000
MOST_LISTED_UPSTREAM = 50


class InputChange(Change):
    source: str | None = Field(description="The reference that filled it; null if it was typed in.")


class Difference(Model):
    old: int = Field(description="The id of the result that is compared with.")
    new: int
    plugin: str
    method: list[Change] = Field(description="Changes in `plugin_version`, `runs`, `seed` and `libraries`.")
    inputs: list[InputChange]
    input_count: int = Field(description=f"The number of changed inputs. The first {MOST_LISTED:,} are listed.")
    outputs: list[Change] = Field(description="Those of the headline come first.")
    output_count: int = Field(description=f"The number of changed outputs. The first {MOST_LISTED:,} are listed.")


class UpstreamChange(Model):
    """An assessment that the two results rest on in other versions, or that only one of them rests on."""

    assessment: int
    plugin: str
    subject: str | None = Field(description="The code of its area, scenario or section.")
    old: int | None
    new: int | None
    method: list[Change]
    inputs: list[InputChange]
    input_count: int = Field(description=f"The number of changed inputs. The first {MOST_LISTED_UPSTREAM} are listed.")


class TracedDifference(Difference):
    upstream: list[UpstreamChange] = Field(description="What changed further up the chain, the origin first.")
    complete: bool = Field(description="False if you may not read a part of either lineage.")


def previous(viewer: Any, result: Result) -> Result:
    """The last earlier version that the viewer may read."""
    earlier = Result.objects.visible_to(viewer).filter(assessment=result.assessment_id, version__lt=result.version)
    found = earlier.light().order_by("-version").first()
    if found is None:
        raise BadInput("there is no earlier version that you may read; name the result to compare with", "from")
    return found


def require_comparable(old: Result, new: Result) -> None:
    plugins = old.assessment.plugin, new.assessment.plugin
    if plugins[0] != plugins[1]:
        raise BadInput(f"result {old.pk} is of {plugins[0]}; compare with another result of {plugins[1]}", "from")


def between(old: Result, new: Result) -> Difference:
    """The caller has checked that the viewer may read both."""
    require_comparable(old, new)
    stored = Result.objects.only("input", "output").in_bulk([old.pk, new.pk])
    before, after = stored[old.pk], stored[new.pk]
    releases = declarations_of({old.release_id, new.release_id})
    declared = releases[new.release_id]
    inputs = list(mismatches(before.input, after.input, Declared.by(declared["input_schema"])))
    outputs = list(mismatches(before.output, after.output, Declared.by(declared["output_schema"])))
    rank = {path: place for place, path in enumerate(declared["headline"])}
    outputs.sort(key=lambda one: (rank.get(path_of(one.steps), len(rank)), len(one.steps)))
    edges = Edge.objects.filter(result__in=[old.pk, new.pk]).order_by("pk")
    return Difference(
        old=old.pk,
        new=new.pk,
        plugin=new.assessment.plugin,
        method=_method_changes(old, new, releases),
        inputs=_with_sources(inputs[:MOST_LISTED], sorted(edges, key=lambda edge: edge.result_id == new.pk)),
        input_count=len(inputs),
        outputs=[one.described() for one in outputs[:MOST_LISTED]],
        output_count=len(outputs),
    )


def _method_changes(old: Result, new: Result, releases: dict[int, dict[str, Any]]) -> list[Change]:
    before = _method(old, releases[old.release_id])
    after = _method(new, releases[new.release_id])
    before["runs"] = dict.fromkeys(after["runs"], UNRECORDED) | before["runs"]
    return [one.described() for one in mismatches(before, after, Declared())]


def _method(result: Result, declaration: dict[str, Any]) -> dict[str, Any]:
    return {
        "plugin_version": result.plugin_version,
        "runs": declaration.get("runs", {}),
        "seed": result.seed,
        "libraries": result.libraries,
    }


def _with_sources(found: Iterable[Mismatch], edges: Iterable[Edge]) -> list[InputChange]:
    """Of two edges for one field, the later names the source."""
    sources = {edge.field: edge.reference for edge in edges if edge.field}

    def source(one: Mismatch) -> str | None:
        places = (path_of(one.steps[:depth]) for depth in range(len(one.steps), 0, -1))
        return next((sources[place] for place in places if place in sources), None)

    return [InputChange(**dict(one.described()), source=source(one)) for one in found]


def traced(viewer: Any, old: Result, new: Result) -> TracedDifference:
    """`between`, followed up the chain: a new LIR names the soil that moved the flood probability."""
    own = between(old, new)
    before, after = lineage.upstream(viewer, old), lineage.upstream(viewer, new)
    pairs = _pairs(before.results[1:], after.results[1:])
    compared = [one for pair in pairs if all(pair) for one in pair]
    inputs = dict(Result.objects.filter(pk__in=[one.pk for one in compared]).values_list("pk", "input"))
    declared = declarations_of({one.release_id for one in compared})
    edges = defaultdict(list)
    for link in (*before.links, *after.links):
        edges[link.edge.result_id].append(link.edge)

    def change(was: Any, now: Any) -> UpstreamChange:
        found, assessment = [], (now or was).assessment
        if was and now:
            schema = Declared.by(declared[now.release_id]["input_schema"])
            found = list(mismatches(inputs[was.pk], inputs[now.pk], schema))
        listed = islice(found, MOST_LISTED_UPSTREAM)
        return UpstreamChange(
            assessment=assessment.pk,
            plugin=assessment.plugin,
            subject=assessment.subject and assessment.subject.code,
            old=was and was.pk,
            new=now and now.pk,
            method=_method_changes(was, now, declared) if was and now else [],
            inputs=_with_sources(listed, [*edges[was and was.pk], *edges[now and now.pk]]),
            input_count=len(found),
        )

    upstream = [change(was, now) for was, now in pairs]
    return TracedDifference(**dict(own), upstream=upstream, complete=before.complete and after.complete)


def _pairs(before: list[Result], after: list[Result]) -> list[tuple[Any, Any]]:
    """By assessment, the newest version that only the one lineage holds, and that only the other does."""
    shared = {one.pk for one in before} & {one.pk for one in after}
    was, now = ({one.assessment_id: one for one in side[::-1] if one.pk not in shared} for side in (before, after))
    return sorted(((was.get(key), now.get(key)) for key in {**was, **now}), key=_position_in_chain)


def _position_in_chain(pair: tuple[Any, Any]) -> int:
    return (pair[1] or pair[0]).pk
