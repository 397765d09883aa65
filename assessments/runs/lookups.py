"""The register and the results as one organisation sees them now, with a note of every key that was consulted."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import OuterRef

from assessments.accounts.models import Organisation
from assessments.conditions import no_row
from assessments.register.models import Kind, Record, Revision
from assessments.reviewable import Status
from assessments.runs import watching
from assessments.runs.models import Result, Setup
from plugins.sdk import BadInput


class Lookups:
    def __init__(self, organisation: Organisation) -> None:
        self.organisation = organisation
        self.watched: set[str] = set()
        self._revisions: dict[int, Revision | None] = {}
        self._members: dict[tuple[int | None, str], list[Revision]] = {}
        self._main_results: dict[tuple[int, str], list[Result]] = {}

    def _current_revisions(self) -> Any:
        return Revision.objects.current_for(self.organisation).with_status().select_related("record")

    def revision(self, record_id: int) -> Revision | None:
        """A record's current revision; None if it is withdrawn or not visible."""
        self.watched.add(watching.record(record_id))
        if record_id not in self._revisions:
            self._revisions[record_id] = self._current_revisions().filter(record=record_id, withdrawn=False).first()
        return self._revisions[record_id]

    def members(self, area: Record | None, kind: Kind) -> list[Revision]:
        """An area's records of one kind: all of them or an error, since a part would give a wrong answer."""
        key = (area.pk if area else None, kind.value)
        self.watched.add(watching.members(*key))
        if key not in self._members:
            among = {"kind": kind, "record__area": area, "withdrawn": False}
            found = list(self._current_revisions().filter(**among).order_by("record__code", "record_id"))
            if area and Revision.objects.newest().filter(**among).count() > len(found):
                raise BadInput(
                    f"{area} has {kind.label.lower()}s that you may not read yet; their owner must have them reviewed"
                )
            self._members[key] = found
        return self._members[key]

    def _current_results(self) -> Any:
        """Each live assessment's current result. A rejected one feeds nothing."""
        withdrawn = Setup.objects.newest().filter(assessment=OuterRef("assessment"), withdrawn=True)
        results = Result.objects.current_for(self.organisation).filter(no_row(withdrawn)).with_status()
        return results.exclude(status=Status.REJECTED).select_related("assessment").light()

    def _feeding_results(self) -> Any:
        exploratory = Setup.objects.newest().filter(assessment=OuterRef("assessment"), exploratory=True)
        return self._current_results().filter(no_row(exploratory), setup__exploratory=False)

    def result_of(self, assessment_id: int) -> Result | None:
        self.watched.add(watching.assessment(assessment_id))
        return self._current_results().filter(assessment=assessment_id).first()

    def load_main_results(self, subject_ids: Sequence[int], plugin: str) -> None:
        """Fetch in one query what `main_result` will be asked."""
        missing = [pk for pk in subject_ids if (pk, plugin) not in self._main_results]
        if missing:
            found = defaultdict(list)
            among = {"assessment__subject__in": missing, "assessment__plugin": plugin, "assessment__variant": ""}
            for result in self._feeding_results().filter(**among).order_by("pk"):
                found[result.assessment.subject_id].append(result)
            self._main_results |= {(pk, plugin): found[pk] for pk in missing}

    def main_result(self, subject: Record, plugin: str) -> Result | None:
        """The current result of the subject's main assessment: one's own, or else another organisation's."""
        self.watched.add(watching.plugin_results(subject.pk, plugin))
        self.load_main_results([subject.pk], plugin)
        found = self._main_results[subject.pk, plugin]
        found = [result for result in found if result.organisation_id == self.organisation.pk] or found
        if len(found) > 1:
            choices = " or ".join(f"assessments/{result.assessment_id}" for result in found)
            raise BadInput(f"several organisations have a {plugin} result for {subject}; refer to {choices}")
        return found[0] if found else None

    def section_results(self, area: Record) -> Any:
        self.watched.add(watching.section_results(area.pk))
        among = {"assessment__area": area, "assessment__subject__kind": Kind.SECTION}
        return self._feeding_results().filter(**among).order_by("assessment__plugin", "assessment__variant", "pk")
