"""Who is an author of a piece of work, and so may not review it. The rule stands here and nowhere else.

An author is a member of the submitting organisation whose content is in the work:

- of a revision: whoever entered a value that still stands and was not approved since, or uploaded a file for it;
- of a result: whoever entered a parameter that still stands, started the run, or uploaded a file that it read, and the
  authors of the unapproved revisions that it read and of the unapproved results on which it rests, at any depth;
- of a removal: whoever withdrew the work or made it exploratory.

A name or a note is no content. So a renaming makes nobody an author, also if it starts a run, and relieves nobody.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

from django.db.models import Exists, OuterRef, Q

from assessments.accounts.models import Organisation, Role, User
from assessments.ledger.models import LedgerEntry
from assessments.register.models import Revision, StoredFile
from assessments.runs.models import Job, Result, Review, Setup
from assessments.runs.review import histories
from assessments.runs.review.basis import FILE, RESULT, REVISION, Basis, Key, Work, key_of
from assessments.runs.review.contributions import Version, contributors, renamings
from assessments.standing.reviewable import Status

# An import names its files in the note of each revision that it stores.
_IMPORTED_FROM = re.compile(r"\(SHA-256 ([0-9a-f]{64})\)")


def authored_by(user: User, works: Sequence[Work], basis: Basis | None = None) -> set[Key]:
    """Return those of the works of which the user is an author.

    Give `basis` if it is at hand, or to judge as things stood at its moment. It must hold the results among the works.
    """
    authored: set[Key] = set()
    for organisation in Organisation.objects.filter(pk__in={work.organisation_id for work in works}):
        own = [work for work in works if work.organisation_id == organisation.pk]
        if organisation.role == Role.PROVINCE:
            authored |= _Search(user, basis or Basis.of(own), None).among(own)
        elif _has_been_member(user, organisation):
            # What someone wrote for the province, such as the area, is not the water board's work.
            authored |= _Search(user, basis or Basis.of(own), organisation.pk).among(own)
    return authored


def _has_been_member(user: User, organisation: Organisation) -> bool:
    """Someone who moves from a water board to its province stays the author of what they wrote there."""
    if user.organisation_id == organisation.pk:
        return True
    states = LedgerEntry.objects.filter(object_type=User._meta.label_lower, object_id=str(user.pk))
    return states.filter(action__startswith="member.", details__organisation=organisation.pk).exists()


class _Search:
    """Looks for one member's content: what they wrote for one organisation, or for any if that is None."""

    def __init__(self, user: User, basis: Basis, organisation_id: int | None) -> None:
        self._user_id = user.pk
        self._basis = basis
        self._organisation_id = organisation_id
        self._theirs = Q(author=user.pk)
        if organisation_id is not None:
            self._theirs &= Q(organisation=organisation_id)

    def among(self, works: Sequence[Work]) -> set[Key]:
        revisions = [work for work in works if isinstance(work, Revision)]
        found = {key_of(work) for work in works if self._is_own_removal(work)}
        found |= {Key(REVISION, pk) for pk in self._revisions([one.pk for one in revisions if not one.withdrawn])}
        if result_ids := {work.pk for work in works if isinstance(work, Result)}:
            found |= {Key(RESULT, pk) for pk in result_ids & self._results(result_ids)}
        return found

    def _wrote(self, row: Version | Work) -> bool:
        return row.author_id == self._user_id and self._organisation_id in (None, row.organisation_id)

    def _is_own_removal(self, work: Work) -> bool:
        if isinstance(work, Revision):
            return work.withdrawn and self._wrote(work)
        if isinstance(work, Setup):
            return any(self._wrote(setup) for setup in _switches(work))
        return False

    def _results(self, reviewed_ids: set[int]) -> set[int]:
        """Return the results that hold the member's content, of their own or from further up."""
        basis = self._basis
        unapproved = {pk for pk in basis.result_ids if not basis.is_approved(Key(RESULT, pk))} | reviewed_ids
        revision_ids = [pk for pk in basis.ids_of(REVISION) if not basis.is_approved(Key(REVISION, pk))]
        vouched_for = {pk for pk, writer in basis.writers.items() if basis.is_approved(Key(RESULT, writer))}
        sources = [Key(REVISION, pk) for pk in self._revisions(revision_ids)]
        sources += [Key(FILE, pk) for pk in self._files(basis.ids_of(FILE) - vouched_for)]
        direct = {pk for key in sources for pk in basis.readers[key]} & unapproved
        direct |= self._set_up_or_run(unapproved)
        return direct | basis.resting_on(Key(RESULT, pk) for pk in direct)

    def _set_up_or_run(self, result_ids: set[int]) -> set[int]:
        own_setups = Setup.objects.filter(self._theirs, assessment=OuterRef("assessment"))
        touched = Result.objects.filter(self._theirs | Q(Exists(own_setups)), pk__in=result_ids)
        columns = ("pk", "author_id", "organisation_id", "assessment_id", "setup_id", "assessment__subject_id")
        results = list(touched.values_list(*columns, named=True))
        if not results:
            return set()
        setups = histories.of_assessments({result.assessment_id for result in results})
        subjects = self._revised_histories({result.assessment__subject_id for result in results})
        started = _moments_of_starting([result.pk for result in results])
        found = set()
        for result in results:
            history = histories.up_to(setups[result.assessment_id], result.setup_id)
            renamed = [*renamings(history), *renamings(subjects.get(result.assessment__subject_id, []))]
            # One write has one moment, so this tells the runs and the automatic assessments that a renaming started.
            by_renaming = {version.created_at for version in renamed}
            entered = [version for version in contributors(history) if version.created_at not in by_renaming]
            has_run = self._wrote(result) and started.get(result.pk) not in by_renaming
            if has_run or any(self._wrote(version) for version in entered):
                found.add(result.pk)
        return found

    def _revised_histories(self, record_ids: Collection[int | None]) -> dict[int, list[Version]]:
        """Return the history of those records that the member has revised."""
        revised = Revision.objects.filter(self._theirs, record__in=record_ids, number__gt=1)
        return histories.of_records(set(revised.values_list("record", flat=True)), self._basis.moment)

    def _revisions(self, revision_ids: Collection[int]) -> set[int]:
        """Return the revisions that hold the member's content."""
        asked = Revision.objects.filter(pk__in=revision_ids)
        if self._organisation_id is not None:
            asked = asked.filter(organisation=self._organisation_id)
        rows: list[Any] = list(asked.values_list("pk", "record_id", "organisation_id", "file_ids", named=True))
        if not rows:
            return set()
        own_files = self._files({pk for row in rows for pk in row.file_ids})
        record_ids = {row.record_id for row in rows}
        own_ids = self._entered_or_imported(record_ids)
        touched = Revision.objects.filter(pk__in=own_ids).values_list("record", flat=True)
        records = histories.of_records(set(touched), self._basis.moment)
        found = {row.pk for row in rows if own_files.intersection(row.file_ids)}
        for row in rows:
            if row.record_id in records:
                history = histories.up_to(records[row.record_id], row.pk)
                if any(version.pk in own_ids for version in contributors(history)):
                    found.add(row.pk)
        return found

    def _entered_or_imported(self, record_ids: set[int]) -> set[int]:
        """Return the revisions of these records that the member stored, or that were read from their upload."""
        revisions = Revision.objects.filter(record__in=record_ids)
        found = set(revisions.filter(self._theirs).values_list("pk", flat=True))
        imported = revisions.filter(note__contains="(SHA-256 ").exclude(self._theirs)
        rows: list[Any] = list(imported.values_list("pk", "note", "created_at", "organisation_id", named=True))
        if not rows:
            return found
        sources = {row.pk: _IMPORTED_FROM.findall(row.note) for row in rows}
        uploads = self._uploads({sha256 for hashes in sources.values() for sha256 in hashes})
        delivered = self._moments_of_delivery({row.created_at for row in rows})
        for row in rows:
            moments = [moment for sha256 in sources[row.pk] for moment in uploads[row.organisation_id, sha256]]
            if row.created_at in delivered or any(moment <= row.created_at for moment in moments):
                found.add(row.pk)
        return found

    def _moments_of_delivery(self, moments: set[datetime]) -> set[datetime]:
        """Return the moments at which a delivery with an upload of the member was stored. No note names its zip."""
        deliveries = Job.objects.filter(kind=Job.Kind.DELIVERY, finished_at__in=moments)
        files: dict[Any, list[int]] = dict(deliveries.values_list("finished_at", "request__files"))
        own_files = self._files({pk for file_ids in files.values() for pk in file_ids})
        return {moment for moment, file_ids in files.items() if own_files.intersection(file_ids)}

    def _files(self, file_ids: Collection[int]) -> set[int]:
        """Return the files that the member uploaded, under this name or first under another, and that nobody approved.

        A file has no review of its own. It is approved with a revision that holds it.
        """
        same_content = {"sha256": OuterRef("sha256"), "organisation": OuterRef("organisation")}
        uploads = StoredFile.objects.filter(self._theirs, pk__lte=OuterRef("pk"), **same_content)
        own = set(StoredFile.objects.filter(Exists(uploads), pk__in=file_ids).values_list("pk", flat=True))
        if not own:
            return own
        approvals = Review.objects.as_of(self._basis.moment).filter(status=Status.APPROVED)
        approved = approvals.filter(revision__file_ids__overlap=sorted(own)).values_list(
            "revision__file_ids", flat=True
        )
        return own.difference(*approved)

    def _uploads(self, hashes: set[str]) -> dict[tuple[int, str], list[datetime]]:
        found = defaultdict(list)
        uploads = StoredFile.objects.filter(self._theirs, sha256__in=hashes)
        for organisation_id, sha256, moment in uploads.values_list("organisation", "sha256", "created_at"):
            found[organisation_id, sha256].append(moment)
        return found


def _moments_of_starting(result_ids: list[int]) -> dict[int, datetime]:
    """Return when the job was accepted that made each result. A later job can end in the same result."""
    first_jobs = Job.objects.filter(result__in=result_ids).order_by("result_id", "pk").distinct("result_id")
    return dict(first_jobs.values_list("result_id", "created_at"))


def _switches(removal: Setup) -> list[Setup]:
    """Return the setups that withdrew the assessment or made it exploratory, since it was last in use."""
    earlier = Setup.objects.filter(assessment=removal.assessment_id, number__lte=removal.number).defer("parameters")
    found: list[Setup] = []
    before = None
    for setup in earlier.order_by("number"):
        if not setup.withdrawn and not setup.exploratory:
            found = []
        elif setup.withdrawn or before is None or not before.exploratory:
            found.append(setup)
        before = setup
    return found
