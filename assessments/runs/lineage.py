"""Follow the edges between results: back to all that one was made from, and forward to all that rests on something.

Each walk is one recursive query over indexes, so its cost follows the lineage and not the size of the database.
"""

from dataclasses import dataclass
from functools import cache

from django.db import connection
from django.db.models import BigIntegerField, DateTimeField, OuterRef, Prefetch

from assessments.accounts.models import User
from assessments.common.conditions import no_row
from assessments.common.statements import CompiledQueries, IdsPlaceholder, Moment, Placeholder, Statement
from assessments.register.models import Record, Revision, RevisionQuerySet, StoredFile
from assessments.runs.models import Edge, Result, Review
from assessments.runs.models.results import ResultQuerySet

# OFFSET 0 keeps the planner from trading the index look-up per row for a scan of all edges.
_WALK = """
    WITH RECURSIVE reached(id) AS (
        SELECT unnest(%s::bigint[])
        UNION
        SELECT next.id FROM reached, LATERAL (
            SELECT {to} AS id FROM runs_edge WHERE {start} = reached.id AND upstream_id IS NOT NULL OFFSET 0
        ) AS next
    )
    SELECT id FROM reached
"""
_BACK = _WALK.format(start="result_id", to="upstream_id")
_FORWARD = _WALK.format(start="upstream_id", to="result_id")
_hidden_results: CompiledQueries[Statement] = CompiledQueries(size=500)


@dataclass(frozen=True)
class Link:
    """An edge, and what it leads to. `target` is None where the viewer may not read that."""

    edge: Edge
    target: Result | Revision | StoredFile | None


@dataclass(frozen=True)
class Lineage:
    """`results` are newest first, so `result` leads. They and the revisions have `status` and `review_steps`."""

    result: Result
    results: list[Result]
    revisions: list[Revision]
    files: list[StoredFile]
    links: list[Link]

    @property
    def complete(self) -> bool:
        return all(link.target is not None for link in self.links)


@dataclass(frozen=True)
class Dependents:
    """`ids` names all results, whoever may read them. `revisions` hold the file, if the question was about one."""

    viewer: User
    moment: Moment
    ids: list[int]
    revisions: list[Revision]
    complete: bool

    @property
    def results(self) -> ResultQuerySet:
        """The results that the viewer may read, as a queryset to be paged."""
        return readable_results(self.viewer, self.ids, self.moment)


def _walk(query: str, result_ids: list[int]) -> list[int]:
    with connection.cursor() as cursor:
        cursor.execute(query, [result_ids])
        return [pk for (pk,) in cursor.fetchall()]


def with_upstream_ids(result_ids: list[int]) -> list[int]:
    """Return these ids, and those of all results on which one of them rests, whoever may read them."""
    return _walk(_BACK, result_ids)


def readable_results(viewer: User, ids: list[int], moment: Moment) -> ResultQuerySet:
    """Return those of these results that the viewer may read, with their standing and without their large columns."""
    results = Result.objects.visible_to(viewer).as_of(moment).filter(pk__in=ids).with_standing(moment).light()
    return results.select_related("assessment__subject", "organisation", "author", "setup").defer("setup__parameters")


def _revisions(viewer: User, moment: Moment) -> RevisionQuerySet:
    revisions = Revision.objects.visible_to(viewer).as_of(moment).with_status(moment).defer("geometry", "data")
    return revisions.select_related("record", "organisation", "author").order_by("pk")


def _review_steps(moment: Moment) -> Prefetch:
    steps = Review.objects.as_of(moment).select_related("organisation", "author").order_by("pk")
    return Prefetch("reviews", steps, to_attr="review_steps")


def upstream(viewer: User, result: Result, moment: Moment = None) -> Lineage:
    """Return all that a readable result was made from. The trail stops at what the viewer may not read."""
    in_lineage = readable_results(viewer, with_upstream_ids([result.pk]), moment)
    readable = in_lineage.prefetch_related(_review_steps(moment)).in_bulk()
    edges = _within_reach(result.pk, list(Edge.objects.filter(result__in=list(readable))), readable)
    read = _revisions(viewer, moment).filter(pk__in={edge.revision_id for edge in edges})
    revisions = read.prefetch_related(_review_steps(moment)).in_bulk()
    named = StoredFile.objects.visible_to(viewer).filter(pk__in={edge.file_id for edge in edges})
    files = named.select_related("organisation", "author").order_by("pk").in_bulk()
    links = [
        Link(edge, readable.get(edge.upstream_id) or revisions.get(edge.revision_id) or files.get(edge.file_id or 0))
        for edge in edges
    ]
    reached = {result.pk, *(edge.upstream_id for edge in edges)}
    results = [readable[pk] for pk in sorted(readable, reverse=True) if pk in reached]
    return Lineage(readable[result.pk], results, list(revisions.values()), list(files.values()), links)


def _within_reach(start: int, edges: list[Edge], readable: dict[int, Result]) -> list[Edge]:
    """Return the edges that are reached over readable results alone. A result is newer than all that it reads."""
    reached = {start}
    kept = []
    for edge in sorted(edges, key=lambda edge: (-edge.result_id, edge.pk)):
        if edge.result_id in reached:
            kept.append(edge)
            if edge.upstream_id in readable:
                reached.add(edge.upstream_id)
    return kept


@cache
def _readers(column: str) -> Statement:
    """Return the query for the results with an edge that has a given id in this column."""
    thing = Placeholder("thing", BigIntegerField(), one_plan=True)
    edges = Edge.objects.filter(**{column: thing}).exclude(use=Edge.Use.WROTE)
    return Statement(edges.values_list("result").distinct())


def _may_read_all(viewer: User, ids: list[int], moment: Moment) -> bool:
    def compile_once() -> Statement:
        as_of = moment and Placeholder("moment", DateTimeField(), one_plan=True)
        existing = Result.objects.as_of(as_of).filter(pk__in=IdsPlaceholder("ids"))
        hidden = existing.filter(no_row(Result.objects.visible_to(viewer).filter(pk=OuterRef("pk"))))
        return Statement(hidden.values_list("pk")[:1])

    statement = _hidden_results.get((viewer.rights, moment is None), compile_once)
    return not statement.fetch({"ids": ids, "moment": moment})


def downstream(viewer: User, thing: Result | Record | Revision | StoredFile, moment: Moment = None) -> Dependents:
    """Return all results that rest on a thing, directly or not. A record stands for all its revisions."""
    column = {Result: "upstream", Record: "revision__record", Revision: "revision", StoredFile: "file"}[type(thing)]
    ids = _walk(_FORWARD, [pk for (pk,) in _readers(column).fetch({"thing": thing.pk})])
    complete = _may_read_all(viewer, ids, moment)
    if not isinstance(thing, StoredFile):
        return Dependents(viewer, moment, ids, [], complete)
    holders = list(_revisions(viewer, moment).filter(file_ids__contains=[thing.pk]))
    every_holder = Revision.objects.as_of(moment).filter(file_ids__contains=[thing.pk])
    return Dependents(viewer, moment, ids, holders, complete and len(holders) == every_holder.count())
