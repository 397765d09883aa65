"""Which province reviews a piece of work: the one that owns the area in which it lies.

A water board's work without an area goes by the areas from which it takes values. If none of those belongs to a
province that supervises the water board, each of its supervisors may review it.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from django.db.models import OuterRef, Q
from django.db.models.functions import Coalesce

from assessments.accounts.models import Organisation, Role
from assessments.common.conditions import no_row
from assessments.register.models import Revision
from assessments.runs.models import Edge, Result, Review, Setup
from assessments.runs.review.basis import RESULT, REVISION, SETUP, Key, Work, key_of
from assessments.standing.reviewable import Status


def reviewed_by(organisation: Organisation | None, works: Sequence[Work]) -> set[Key]:
    """Return those of the works that this organisation reviews."""
    if organisation is None or organisation.role != Role.PROVINCE:
        return set()
    reviewed = (organisation.pk, *organisation.supervised_ids)
    supervised = [work for work in works if work.organisation_id in reviewed]
    return {key_of(work) for work in supervised} - outside_the_areas_of(organisation.pk, supervised)


def outside_the_areas_of(province_id: int | None, works: Sequence[Work]) -> set[Key]:
    """Return those of other organisations' works that belong to the area of another province."""
    foreign = [work for work in works if work.organisation_id != province_id]
    owners = _area_owners(foreign)
    elsewhere = {key for key, owner_id in owners.items() if owner_id not in (None, province_id)}
    without_area = [work for work in foreign if owners[key_of(work)] is None]
    return elsewhere | _concerning_others(province_id, without_area)


def reading_drafts_elsewhere(
    province_id: int | None, works: Sequence[Work], moment: datetime | None = None
) -> set[Key]:
    """Return the results that read an unapproved revision in the area of another province.

    To approve one would open that revision to everyone and make it count there, which is for that province to decide.
    """
    approvals = Review.objects.as_of(moment).filter(status=Status.APPROVED)
    result_ids = [work.pk for work in works if isinstance(work, Result)]
    edges = Edge.objects.filter(result__in=result_ids, revision__isnull=False)
    edges = edges.alias(owner=Coalesce("revision__record__area__organisation", "revision__organisation"))
    unapproved = edges.exclude(owner=province_id).filter(
        no_row(approvals.filter(revision=OuterRef("revision"))),
        no_row(approvals.filter(result__edges__revision=OuterRef("revision"))),
    )
    return {Key(RESULT, pk) for pk in unapproved.values_list("result", flat=True)}


def _area_owners(works: Sequence[Work]) -> dict[Key, int | None]:
    """Return the id of the province that owns each work's area, or None for work without one."""
    sources = {
        RESULT: Result.objects.values_list("pk", "assessment__area__organisation"),
        SETUP: Setup.objects.values_list("pk", "assessment__area__organisation"),
        # An area lies in no other.
        REVISION: Revision.objects.values_list("pk", Coalesce("record__area__organisation", "organisation")),
    }
    keys = [key_of(work) for work in works]
    owners = {}
    for kind, rows in sources.items():
        for pk, owner_id in rows.filter(pk__in=[key.pk for key in keys if key.kind == kind]):
            owners[Key(kind, pk)] = owner_id
    return owners


def _concerning_others(province_id: int | None, works: Sequence[Work]) -> set[Key]:
    if not works:
        return set()
    read_from = _owners_of_areas_read(works)
    links = Organisation.supervisors.through.objects.filter(from_organisation__in={w.organisation_id for w in works})
    supervision = set(links.values_list("from_organisation", "to_organisation"))
    found = set()
    for work in works:
        concerned = {owner for owner in read_from[key_of(work)] if (work.organisation_id, owner) in supervision}
        if concerned and province_id not in concerned:
            found.add(key_of(work))
    return found


def _owners_of_areas_read(works: Sequence[Work]) -> dict[Key, set[int]]:
    """Return the owners of the areas from which a result takes a value. A removal goes by all results that it ends."""
    result_ids = [work.pk for work in works if isinstance(work, Result)]
    removals = {work.assessment_id: key_of(work) for work in works if isinstance(work, Setup)}
    edges = Edge.objects.filter(Q(result__in=result_ids) | Q(result__in=Result.objects.filter(assessment__in=removals)))
    owner = Coalesce(
        "revision__record__area__organisation", "revision__organisation", "upstream__assessment__area__organisation"
    )
    found = defaultdict(set)
    for result_id, assessment_id, owner_id in edges.values_list("result", "result__assessment", owner).distinct():
        found[Key(RESULT, result_id)].add(owner_id)
        if assessment_id in removals:
            found[removals[assessment_id]].add(owner_id)
    return found
