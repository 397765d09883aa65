"""Load the content of every revision of some records or assessments, for `contributions` to compare."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from functools import cache
from typing import Any

from django.contrib.gis.db.models.functions import AsWKB
from django.db.models import Exists, OuterRef
from django.db.models.functions import MD5

from assessments.register.models import Revision
from assessments.register.schemas import FIELDS
from assessments.runs.models import Review, Setup
from assessments.runs.review.contributions import Version
from assessments.standing.reviewable import Status

_IDENTITY = ("pk", "author_id", "organisation_id", "created_at", "withdrawn")


def of_assessments(assessment_ids: Collection[int]) -> dict[int, list[Version]]:
    """Return the setups of each assessment, oldest first."""
    found = defaultdict(list)
    setups = Setup.objects.filter(assessment__in=assessment_ids).order_by("number")
    for row in setups.values(*_IDENTITY, "assessment_id", "parameters", "seed", "exploratory"):
        content = {name: row[name] for name in ("parameters", "seed", "exploratory") if row[name]}
        found[row["assessment_id"]].append(Version(content=content, **_identity(row)))
    return found


def of_records(record_ids: Collection[int], moment: datetime | None) -> dict[int, list[Version]]:
    """Return the revisions of each record, oldest first, with whether they were approved at the moment."""
    approvals = Review.objects.as_of(moment).filter(revision=OuterRef("pk"), status=Status.APPROVED)
    revisions = Revision.objects.filter(record__in=record_ids).order_by("number")
    revisions = revisions.annotate(approved=Exists(approvals), shape=MD5(AsWKB("geometry")))
    found = defaultdict(list)
    drawn: dict[int, set[str]] = defaultdict(set)
    for row in revisions.values(*_IDENTITY, "record_id", "kind", "data", "approved", "shape"):
        defaults = _defaults(row["kind"])
        content = {name: value for name, value in row["data"].items() if value != defaults.get(name)}
        if row["shape"]:
            # Whoever moves one point leaves the rest as a colleague drew it, so each shape stands with those before.
            drawn[row["record_id"]].add(row["shape"])
            content["geometry"] = {"now": row["shape"], "drawn": dict.fromkeys(drawn[row["record_id"]], True)}
        found[row["record_id"]].append(Version(content=content, approved=row["approved"], **_identity(row)))
    return found


def up_to(history: list[Version], pk: int) -> list[Version]:
    """Return the part of a history that ends with this version."""
    return [version for version in history if version.pk <= pk]


def _identity(row: dict[str, Any]) -> dict[str, Any]:
    return {name: row[name] for name in _IDENTITY}


@cache
def _defaults(kind: str) -> dict[str, Any]:
    if kind not in FIELDS:
        return {}
    return {name: field.get_default(call_default_factory=True) for name, field in FIELDS[kind].model_fields.items()}
