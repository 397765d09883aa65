"""Store a computed outcome as the next version of its assessment."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from assessments.accounts.models import User
from assessments.common.hashing import digest
from assessments.common.language import Translations
from assessments.ledger import ledger
from assessments.ledger.sealing import Sealed
from assessments.ledger.writes import Prepared
from assessments.register import files
from assessments.register.blobs import Blob
from assessments.register.models import StoredFile
from assessments.runs.inputs import references, watching
from assessments.runs.inputs.declarations import release_of
from assessments.runs.inputs.references import Frozen
from assessments.runs.models import Edge, Result, Setup, StaleMark
from assessments.runs.standing import freshness, staleness
from assessments.runs.standing.corrections import why_outdated
from assessments.standing.reviewable import Status
from plugins.sdk import BadInput, Message, Plugin, value_at
from plugins.sdk.paths import NoSuchPath


@dataclass(frozen=True)
class Computed:
    """What a plugin gave. `dutch` is the Dutch of the messages in `output`, and `reused` marks a copy."""

    output: dict[str, Any]
    figures: list[dict[str, Any]]
    files: list[Blob]
    libraries: dict[str, str]
    dutch: Translations | None = None
    reused: bool = False


def edges_hash(edges: Iterable[Edge]) -> str:
    """Return the hash of a result's edges, in whatever order they come."""
    return digest(sorted(digest(edge.sealed_content()) for edge in edges))


def is_intact(result: Result) -> bool:
    """Tell whether a result's output and figures still match their hashes."""
    return digest(result.output) == result.output_hash and digest(result.figures) == result.figures_hash


def written_files(result: Result) -> list[StoredFile]:
    """Return the files that the plugin wrote for a result, by name."""
    written = StoredFile.objects.filter(readers__result=result, readers__use=Edge.Use.WROTE)
    return list(written.select_related("organisation", "author").order_by("name"))


def _headline(plugin: Plugin[Any, Any], output: dict[str, Any]) -> list[dict[str, Any]]:
    found = []
    for path in plugin.headline:
        try:
            found.append({"path": path, "value": value_at(output, path)})
        except NoSuchPath:
            continue
    return [item for item in found if item["value"] is not None]


def prepare(
    author: User, setup: Setup, plugin: Plugin[Any, Any], frozen: Frozen, computed: Computed, *, fresh_only: bool
) -> Prepared[Result]:
    """Prepare the next version. If the last one is fresh and says the same, it stands, and none is added.

    The world may have moved on since the input was frozen. The version is then stored as stale, or with `fresh_only`
    refused.
    """
    assessment = setup.assessment
    last = Result.objects.light().with_standing().filter(assessment=assessment).order_by("-version").first()
    if last and last.stale_reason is None and _answers_the_same(last, setup, plugin, frozen):
        return Prepared([], lambda: last, lambda stored_since: _overtakes(stored_since, setup, frozen, last))
    now = references.freeze(setup.organisation, plugin, assessment.subject, setup.parameters)
    stale_reason = freshness.why_setup_differs(setup, assessment.setups.latest("number"))
    stale_reason = stale_reason or freshness.why_frozen_differs(frozen, now)
    if stale_reason and fresh_only:
        raise BadInput(
            Message(
                "no version was stored, since it would be stale at once: {reason}",
                "er is geen versie opgeslagen, omdat die meteen verouderd zou zijn: {reason}",
                reason=stale_reason,
            )
        )
    result = _version(author, setup, plugin, frozen, computed)
    result.version = 1
    if last:
        result.version = last.version + 1

    def store() -> Result:
        replaced = Message("version {n} has replaced it", "versie {n} heeft het vervangen", n=result.version)
        staleness.mark(dict.fromkeys(_replaced_by(setup), replaced))
        _seal(result, frozen, computed)
        if stale_reason:
            staleness.mark({result: stale_reason})
        return result

    return Prepared([result], store, lambda stored_since: _overtakes(stored_since, setup, now, last))


def _replaced_by(setup: Setup) -> list[Result]:
    """Return the fresh versions whose place a new one takes. A what-if leaves the approved one that counts."""
    fresh = Result.objects.fresh().light().filter(assessment=setup.assessment_id)
    if setup.exploratory:
        fresh = fresh.filter(setup__exploratory=True)
    return list(fresh)


def _answers_the_same(last: Result, setup: Setup, plugin: Plugin[Any, Any], frozen: Frozen) -> bool:
    if last.setup.exploratory != setup.exploratory:
        return False
    if (last.input_hash, last.seed) != (frozen.input_hash, setup.seed):
        return False
    return not why_outdated(last, plugin) and not _read_replaced_rejection(last, frozen)


def _read_replaced_rejection(last: Result, frozen: Frozen) -> bool:
    """Say whether it took a value from a rejected revision, which another revision gives now.

    Such a version cannot be approved, so a run has to give a new one although the numbers are the same.
    """
    read_now = {edge["revision_id"] for edge in frozen.edges if edge["revision_id"]}
    rejected = last.edges.filter(use=Edge.Use.READ, revision__reviews__status=Status.REJECTED)
    replaced = rejected.exclude(revision__in=read_now)
    return replaced.exclude(revision__standing__status=Status.APPROVED).exists()


def _overtakes(stored_since: Sequence[Sealed], setup: Setup, frozen: Frozen, last: Result | None) -> bool:
    """Say whether others have changed the assessment, its last version or something that its input looks up."""
    looked_up = {watching.assessment(setup.assessment_id), *frozen.watched}
    if not looked_up.isdisjoint(watching.touched_by(stored_since)):
        return True
    marked_ids = {row.result_id for row in stored_since if isinstance(row, StaleMark)}
    if last and last.pk in marked_ids:
        return True
    return not marked_ids.isdisjoint(frozen.upstream_ids())


def _version(author: User, setup: Setup, plugin: Plugin[Any, Any], frozen: Frozen, computed: Computed) -> Result:
    return Result(
        assessment=setup.assessment,
        setup=setup,
        organisation=setup.organisation,
        author=author,
        release=release_of(plugin, frozen.input, author),
        plugin_version=plugin.version,
        libraries=computed.libraries,
        seed=setup.seed,
        input=frozen.input,
        input_hash=frozen.input_hash,
        output=computed.output,
        output_hash=digest(computed.output),
        dutch=computed.dutch,
        figures=computed.figures,
        figures_hash=digest(computed.figures),
        headline=_headline(plugin, computed.output),
        warning_count=len(computed.output["warnings"]),
        watched=frozen.watched,
        reused=computed.reused,
    )


def _seal(result: Result, frozen: Frozen, computed: Computed) -> None:
    edges = [Edge(**columns) for columns in frozen.edges]
    for blob in computed.files:
        edges.append(Edge(use=Edge.Use.WROTE, file=files.register(result.author, result.organisation_id, blob)))
    result.edges_hash = edges_hash(edges)
    ledger.seal_one("result.stored", result)
    for edge in edges:
        edge.result = result
    Edge.objects.bulk_create(edges, batch_size=2000)
