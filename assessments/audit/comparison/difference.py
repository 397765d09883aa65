"""The difference between two results of one plugin: what went in differently, and what came out differently."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from pydantic import Field

from assessments.accounts.models import User
from assessments.audit.comparison.changes import Change, Mismatch, Steps, mismatches, path_of
from assessments.audit.comparison.declared import Declared
from assessments.common.language import stored_messages
from assessments.runs import lineage
from assessments.runs.inputs.declarations import declarations_of
from assessments.runs.models import Edge, Result
from plugins.sdk import BadInput, Message, Model, text
from plugins.sdk.versions import UNRECORDED

MOST_LISTED = 5000
MOST_LISTED_UPSTREAM = 50

# The stored declarations of plugins, by release id.
_Declarations = dict[int, dict[str, Any]]

_NO_EARLIER_VERSION = Message(
    "there is no earlier version that you may read; name the result to compare with",
    "er is geen eerdere versie die u mag lezen; noem het resultaat waarmee u wilt vergelijken",
)
_OTHER_PLUGIN = text(
    "result {result} is of {found}; compare with another result of {wanted}",
    "resultaat {result} is van {found}; vergelijk met een ander resultaat van {wanted}",
)


# English only: the description is for the API's reference.
class InputChange(Change):
    source: str | None = Field(description="The reference that filled it; null if it was typed in.")


# English only: the descriptions are for the API's reference.
class Difference(Model):
    old: int = Field(description="The id of the result that is compared with.")
    new: int
    plugin: str
    method: list[Change] = Field(description="Changes in `plugin_version`, `runs`, `seed` and `libraries`.")
    inputs: list[InputChange]
    input_count: int = Field(description=f"The number of changed inputs. The first {MOST_LISTED:,} are listed.")
    outputs: list[Change] = Field(description="Those of the headline come first.")
    output_count: int = Field(description=f"The number of changed outputs. The first {MOST_LISTED:,} are listed.")


# English only: the descriptions are for the API's reference.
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


# English only: the descriptions are for the API's reference.
class TracedDifference(Difference):
    upstream: list[UpstreamChange] = Field(description="What changed further up the chain, the origin first.")
    complete: bool = Field(description="False if you may not read a part of either lineage.")


def previous(viewer: User, result: Result) -> Result:
    """Return the last earlier version that the viewer may read, or refuse if there is none."""
    earlier = Result.objects.visible_to(viewer).filter(assessment=result.assessment_id, version__lt=result.version)
    found = earlier.light().order_by("-version").first()
    if found is None:
        raise BadInput(_NO_EARLIER_VERSION, "from")
    return found


def require_comparable(old: Result, new: Result) -> None:
    """Refuse two results of different plugins."""
    found = old.assessment.plugin
    wanted = new.assessment.plugin
    if found != wanted:
        raise BadInput(_OTHER_PLUGIN.format(result=old.pk, found=found, wanted=wanted), "from")


def between(old: Result, new: Result) -> Difference:
    """Return how two results differ in method, input and output. The caller has checked that both may be read."""
    require_comparable(old, new)
    stored = Result.objects.only("input", "output", "dutch").in_bulk([old.pk, new.pk])
    before = stored[old.pk]
    after = stored[new.pk]
    declarations = declarations_of({old.release_id, new.release_id})
    declaration = declarations[new.release_id]
    inputs = list(mismatches(before.input, after.input, Declared.by(declaration["input_schema"])))
    outputs = list(mismatches(before.output, after.output, Declared.by(declaration["output_schema"])))
    outputs = _headline_first(outputs, declaration["headline"])
    edges = Edge.objects.filter(result__in=[old.pk, new.pk]).order_by("pk")
    old_edges_first = sorted(edges, key=lambda edge: edge.result_id == new.pk)
    return Difference(
        old=old.pk,
        new=new.pk,
        plugin=new.assessment.plugin,
        method=_method_changes(old, new, declarations),
        inputs=_with_sources(inputs[:MOST_LISTED], old_edges_first),
        input_count=len(inputs),
        outputs=[_with_messages(mismatch, before, after).described() for mismatch in outputs[:MOST_LISTED]],
        output_count=len(outputs),
    )


def _headline_first(outputs: list[Mismatch], headline: list[str]) -> list[Mismatch]:
    """Sort the changed outputs: those of the headline in its order, and then totals before the rows of tables."""
    rank = {path: position for position, path in enumerate(headline)}
    return sorted(outputs, key=lambda one: (rank.get(path_of(one.steps), len(rank)), len(one.steps)))


def _with_messages(mismatch: Mismatch, old: Result, new: Result) -> Mismatch:
    """Return a changed output in which a warning or a label has its Dutch again."""
    return replace(mismatch, old=stored_messages(mismatch.old, old.dutch), new=stored_messages(mismatch.new, new.dutch))


def _method_changes(old: Result, new: Result, declarations: _Declarations) -> list[Change]:
    before = _method(old, declarations[old.release_id])
    after = _method(new, declarations[new.release_id])
    # Release 1.0.0 did not record what a plugin runs. All of that had the version `UNRECORDED` then.
    before["runs"] = dict.fromkeys(after["runs"], UNRECORDED) | before["runs"]
    return [mismatch.described() for mismatch in mismatches(before, after, Declared())]


def _method(result: Result, declaration: dict[str, Any]) -> dict[str, Any]:
    """Return all that decides an output beside the input."""
    return {
        "plugin_version": result.plugin_version,
        "runs": declaration.get("runs", {}),
        "seed": result.seed,
        "libraries": result.libraries,
    }


def _with_sources(found: Iterable[Mismatch], edges: Iterable[Edge]) -> list[InputChange]:
    """Add to each changed input the reference that filled it. Of two edges for one field, the later counts."""
    references = {edge.field: edge.reference for edge in edges if edge.field}
    return [InputChange(**dict(one.described()), source=_source_of(one.steps, references)) for one in found]


def _source_of(steps: Steps, references: dict[str, str]) -> str | None:
    """Return the reference that filled this place, or else the nearest place around it."""
    for depth in range(len(steps), 0, -1):
        path = path_of(steps[:depth])
        if path in references:
            return references[path]
    return None


@dataclass(frozen=True)
class _Versions:
    """The versions of one assessment in the old and the new lineage. `latest` is the new one, if there is one."""

    old: Result | None
    new: Result | None
    latest: Result


def traced(viewer: User, old: Result, new: Result) -> TracedDifference:
    """Return `between`, followed up the chain: so a new LIR names the soil that moved the flood probability."""
    own = between(old, new)
    before = lineage.upstream(viewer, old)
    after = lineage.upstream(viewer, new)
    # A lineage lists the result itself first.
    changed = _changed_assessments(before.results[1:], after.results[1:])

    compared: list[Result] = []
    for versions in changed:
        if versions.old and versions.new:
            compared += [versions.old, versions.new]
    inputs = dict(Result.objects.filter(pk__in=[result.pk for result in compared]).values_list("pk", "input"))
    declarations = declarations_of({result.release_id for result in compared})
    edges = defaultdict(list)
    for link in (*before.links, *after.links):
        edges[link.edge.result_id].append(link.edge)

    upstream = [_upstream_change(versions, inputs, declarations, edges) for versions in changed]
    return TracedDifference(**dict(own), upstream=upstream, complete=before.complete and after.complete)


def _changed_assessments(before: list[Result], after: list[Result]) -> list[_Versions]:
    """Return each assessment of which one lineage holds a version that the other lacks, the origin first."""
    shared_ids = {result.pk for result in before} & {result.pk for result in after}
    old = _newest_by_assessment(before, shared_ids)
    new = _newest_by_assessment(after, shared_ids)
    changed = [_Versions(old.get(pk), new.get(pk), latest) for pk, latest in (old | new).items()]
    # A result is stored after all that it read, so the order of ids is the order of the chain.
    return sorted(changed, key=lambda versions: versions.latest.pk)


def _newest_by_assessment(newest_first: list[Result], left_out_ids: set[int]) -> dict[int, Result]:
    return {result.assessment_id: result for result in reversed(newest_first) if result.pk not in left_out_ids}


def _upstream_change(
    versions: _Versions, inputs: dict[int, Any], declarations: _Declarations, edges: dict[int, list[Edge]]
) -> UpstreamChange:
    """Describe one changed assessment. `inputs` and `edges` are by result id."""
    old = versions.old
    new = versions.new
    method: list[Change] = []
    found: list[Mismatch] = []
    listed: list[InputChange] = []
    if old and new:
        method = _method_changes(old, new, declarations)
        declared = Declared.by(declarations[new.release_id]["input_schema"])
        found = list(mismatches(inputs[old.pk], inputs[new.pk], declared))
        listed = _with_sources(found[:MOST_LISTED_UPSTREAM], [*edges[old.pk], *edges[new.pk]])
    assessment = versions.latest.assessment
    subject_code = None
    if assessment.subject:
        subject_code = assessment.subject.code
    return UpstreamChange(
        assessment=assessment.pk,
        plugin=assessment.plugin,
        subject=subject_code,
        old=_id_of(old),
        new=_id_of(new),
        method=method,
        inputs=listed,
        input_count=len(found),
    )


def _id_of(result: Result | None) -> int | None:
    if result is None:
        return None
    return result.pk
