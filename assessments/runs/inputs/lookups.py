"""The register and the results as one organisation sees them now, with a note of every key that was consulted."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from django.db.models import Func, JSONField, OuterRef, QuerySet, Value

from assessments.accounts.models import Organisation
from assessments.common.conditions import no_row
from assessments.register import files
from assessments.register.models import Kind, Record, Revision, StoredFile
from assessments.runs.inputs import watching
from assessments.runs.models import Result, Setup
from assessments.standing import effective
from assessments.standing.reviewable import Status
from plugins.sdk import BadInput, Message, joined


class Lookups:
    """A cache that depends on no subject, so that many inputs can be frozen with one.

    Each question adds its key to `watched`, also when the cache answers it. The `load_` methods add none.
    """

    def __init__(self, organisation: Organisation) -> None:
        self.organisation = organisation
        self.watched: set[str] = set()
        self._revisions: dict[int, Revision | None] = {}
        self._members: dict[tuple[int | None, str], list[Revision] | None] = {}
        self._results: dict[int, Result | None] = {}
        self._main_results: dict[tuple[int, str], list[Result]] = {}
        self._section_results: dict[int, list[Result]] = {}
        self._outputs: dict[tuple[int, str], Any] = {}
        self._files: dict[int, StoredFile] = {}

    @cached_property
    def _effective_revisions(self) -> QuerySet[Revision]:
        return effective.revisions(self.organisation).with_status().select_related("record")

    @cached_property
    def _effective_results(self) -> QuerySet[Result]:
        return effective.results(self.organisation).select_related("assessment").light()

    def load_revisions(self, record_ids: Iterable[int]) -> None:
        """Fetch in one query what `revision` will be asked."""
        if missing := set(record_ids) - self._revisions.keys():
            found = {one.record_id: one for one in self._effective_revisions.filter(record__in=missing)}
            self._revisions |= {pk: found.get(pk) for pk in missing}

    def revision(self, record_id: int) -> Revision | None:
        """Return the revision of a record that counts; None if it is withdrawn or not visible."""
        self.watched.add(watching.record(record_id))
        self.load_revisions([record_id])
        return self._revisions[record_id]

    def members(self, area: Record | None, kind: Kind) -> list[Revision]:
        """Return all of an area's records of one kind, or refuse: a part of them would give a wrong answer."""
        area_id = None
        if area:
            area_id = area.pk
        key = (area_id, kind.value)
        self.watched.add(watching.members(*key))
        if key not in self._members:
            self._members[key] = self._all_members(area, kind)
        found = self._members[key]
        if found is None:
            raise BadInput(
                Message(
                    "{area} has {members} that you may not read yet; their owner must have them reviewed",
                    "{area} heeft {members} die u nog niet mag lezen; de eigenaar moet ze laten goedkeuren",
                    area=area,
                    members=kind.plural,
                )
            )
        return found

    def _all_members(self, area: Record | None, kind: Kind) -> list[Revision] | None:
        """Return None if the area has a member that the organisation may not read."""
        among = {"kind": kind, "record__area": area}
        found = list(self._effective_revisions.filter(**among).order_by("record__code", "record_id"))
        by_record = {one.record_id: one for one in found}
        self._revisions |= by_record
        if area is None:
            return found
        live = Revision.objects.newest().filter(**among, withdrawn=False).values_list("record", flat=True)
        if set(live) - by_record.keys():
            return None
        return found

    def load_results(self, assessment_ids: Iterable[int]) -> None:
        """Fetch in at most two queries what `result_of` will be asked."""
        missing = set(assessment_ids) - self._results.keys()
        if not missing:
            return
        found = {one.assessment_id: one for one in self._effective_results.filter(assessment__in=missing)}
        if others := missing - found.keys():
            found |= {one.assessment_id: one for one in self._what_ifs().filter(assessment__in=others)}
        self._results |= {pk: found.get(pk) for pk in missing}

    def _what_ifs(self) -> QuerySet[Result]:
        """Return what a reference by id still reaches of an assessment that has no result that counts."""
        withdrawn = Setup.objects.newest().filter(assessment=OuterRef("assessment"), withdrawn=True)
        results = Result.objects.current_for(self.organisation).filter(no_row(withdrawn)).with_status()
        return results.exclude(status=Status.REJECTED).select_related("assessment").light()

    def result_of(self, assessment_id: int) -> Result | None:
        """Return the assessment's result that counts, or else its last what-if."""
        self.watched.add(watching.assessment(assessment_id))
        self.load_results([assessment_id])
        return self._results[assessment_id]

    def load_main_results(self, subject_ids: Sequence[int], plugin: str) -> list[Result]:
        """Fetch in one query what `main_result` will be asked, and return all that it may choose from."""
        missing = [pk for pk in subject_ids if (pk, plugin) not in self._main_results]
        if missing:
            found = defaultdict(list)
            among = {"assessment__subject__in": missing, "assessment__plugin": plugin, "assessment__variant": ""}
            results = effective.with_precedence(self._effective_results.filter(**among), self.organisation)
            for result in results.order_by("pk"):
                found[result.assessment.subject_id].append(result)
            self._main_results |= {(pk, plugin): _foremost(found[pk]) for pk in missing}
        return [result for pk in subject_ids for result in self._main_results[pk, plugin]]

    def main_result(self, subject: Record, plugin: str) -> Result | None:
        """Return the result that counts of the subject's main assessment: one's own, or else another organisation's."""
        self.watched.add(watching.plugin_results(subject.pk, plugin))
        found = self.load_main_results([subject.pk], plugin)
        if len(found) > 1:
            choices = joined([f"assessments/{result.assessment_id}" for result in found], Message(" or ", " of "))
            raise BadInput(
                Message(
                    "several organisations have a {plugin} result for {subject}; refer to {choices}",
                    "meerdere organisaties hebben een resultaat van {plugin} voor {subject}; verwijs naar {choices}",
                    plugin=plugin,
                    subject=subject,
                    choices=choices,
                )
            )
        return next(iter(found), None)

    def section_results(self, area: Record) -> list[Result]:
        """Return the results that count for the sections of an area, of every plugin and variant."""
        self.watched.add(watching.section_results(area.pk))
        if area.pk not in self._section_results:
            found = self._effective_results.filter(assessment__area=area, assessment__subject__kind=Kind.SECTION)
            self._section_results[area.pk] = list(found.order_by("assessment__plugin", "assessment__variant", "pk"))
        return self._section_results[area.pk]

    def load_outputs(self, results: Iterable[Result], names: Sequence[str]) -> None:
        """Fetch in one query what `output` will be asked. Only these fields, as a whole output can run to megabytes."""
        missing = {result.pk for result in results for name in names if (result.pk, name) not in self._outputs}
        if not missing:
            return
        parts = [Func("output", Value(name), function="jsonb_extract_path", output_field=JSONField()) for name in names]
        for pk, *values in Result.objects.filter(pk__in=missing).values_list("pk", *parts):
            self._outputs |= {(pk, name): value for name, value in zip(names, values, strict=True)}

    def output(self, result: Result, name: str) -> Any:
        """Return one top-level field of a result's output, or None. Do not change what this returns."""
        self.load_outputs([result], [name])
        return self._outputs[result.pk, name]

    def load_files(self, file_ids: set[int]) -> None:
        """Fetch in one query what `file` will be asked."""
        if missing := file_ids - self._files.keys():
            self._files |= files.by_id(missing)

    def file(self, file_id: int) -> StoredFile:
        """Return a file that a readable revision names."""
        self.load_files({file_id})
        return self._files[file_id]


def _foremost(results: list[Any]) -> list[Result]:
    """Return those with the highest `precedence`."""
    highest = max((result.precedence for result in results), default=0)
    return [result for result in results if result.precedence == highest]
