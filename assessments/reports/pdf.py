"""A result as a PDF report. Typst gets all text as data, so nothing that a user wrote is read as markup."""

import json
import tempfile
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from assessments.ledger import ledger
from assessments.register.models import Revision, StoredFile
from assessments.reports import notices, numbers
from assessments.reports.figures import charts, maps
from assessments.reports.messages import translated
from assessments.reports.outline import Fact
from assessments.reports.results import STATUS_NAMES, ResultPresenter, presenters_of, readable
from assessments.reports.schemas import in_language
from assessments.runs.models import Review

_MOST_ROWS = {"input": 200, "output": 40}
_MOST_UNFOLDED = {"input": 20, "output": 0}
_MOST_FILES = 100


def download(viewer: Any, result_id: int) -> HttpResponse:
    """In the active language."""
    shown = presenters_of([readable(viewer).find(viewer, pk=result_id)])[0]
    name = f"{shown.result.assessment.plugin}-result-{result_id}.pdf"
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(_compile(viewer, shown), "application/pdf", headers={"Content-Disposition": disposition})


def _compile(viewer: Any, shown: ResultPresenter) -> bytes:
    import matplotlib
    import typst

    fonts = [str(Path(matplotlib.get_data_path()) / "fonts" / "ttf")]
    with tempfile.TemporaryDirectory(dir=settings.SCRATCH_FOLDER) as scratch:
        folder = Path(scratch)
        content = _content(viewer, shown) | {"figures": _write_figures(viewer, shown, folder)}
        (folder / "content.json").write_text(json.dumps(content))
        (folder / "report.typ").write_bytes((files("assessments.reports") / "report.typ").read_bytes())
        return typst.compile(str(folder / "report.typ"), root=scratch, font_paths=fonts, ignore_system_fonts=True)


def _write_figures(viewer: Any, shown: ResultPresenter, folder: Path) -> list[dict[str, str]]:
    written = []
    for number, figure in enumerate(shown.result.figures):
        is_chart = figure["kind"] in charts.KINDS
        if picture := charts.svg(figure) if is_chart else maps.svg(viewer, shown.result, figure):
            (folder / f"{number}.svg").write_bytes(picture)
            title = in_language(figure["title"])
            alt = charts.description(figure) if is_chart else title
            written.append({"file": f"{number}.svg", "title": title, "alt": alt})
    return written


def _content(viewer: Any, shown: ResultPresenter) -> dict[str, Any]:
    result = shown.result
    version = _("Result %(id)s, version %(version)s") % {"id": result.pk, "version": result.version}
    return {
        "language": "nl" if numbers.is_dutch() else "en",
        "words": _words(),
        "title": shown.title,
        "subtitle": " · ".join(filter(None, [_subject(viewer, shown), result.organisation.name, version])),
        "footer": f"Riskportal · {version} · {STATUS_NAMES[result.status]} · {result.hash[:16]}",
        "status": str(STATUS_NAMES[result.status]),
        "notices": _notices(viewer, shown),
        "headlines": [asdict(one) for one in shown.headlines],
        "warnings": [translated(one) for one in result.output["warnings"]] + notices.inherited_warnings(shown),
        "method": shown.method,
        "references": shown.declaration["references"],
        **{side: asdict(shown.outline(side, _MOST_ROWS[side], _MOST_UNFOLDED[side])) for side in ("input", "output")},
        "reviews": _reviews(shown),
        "origin": [asdict(one) for one in [*shown.origin(), Fact(_("Printed on"), numbers.moment(timezone.now()))]],
        "hashes": [asdict(one) for one in _hashes(viewer, shown)],
    }


def _words() -> dict[str, Any]:
    return {
        "warnings": _("Warnings"),
        "figures": _("Figures"),
        "output": _("Output"),
        "input": _("Input"),
        "method": _("Method"),
        "review": _("Review"),
        "no_review": _("It has not been submitted for review."),
        "review_columns": [_("Step"), _("By"), _("When"), _("Reason")],
        "origin": _("Origin"),
        "hashes": _("SHA-256 hashes"),
        "rows": _("The first {shown} of {total} rows. The portal has them all."),
    }


def _subject(viewer: Any, shown: ResultPresenter) -> str:
    read = Revision.objects.visible_to(viewer).filter(readers__result=shown.result, readers__use="subject").first()
    return f"{read.name} ({shown.subject})" if read and read.name != read.record.code else shown.subject


def _notices(viewer: Any, shown: ResultPresenter) -> list[str]:
    """All that a reader must know before trusting the figure."""
    result = shown.result
    standing = []
    if result.status != "approved":
        standing.append(_("This result has not been approved."))
    if result.stale_reason:
        standing.append(_("This result is stale: %(reason)s.") % {"reason": shown.stale_reason})
    if result.superseded:
        standing.append(_("A later version has been approved."))
    return standing + notices.about_its_input(viewer, shown)


def _reviews(shown: ResultPresenter) -> list[list[str]]:
    events = shown.result.reviews.select_related("author").order_by("pk")
    return [[_step_name(one), one.author.username, numbers.moment(one.created_at), one.reason] for one in events]


def _step_name(step: Review) -> str:
    if step.stale:
        return f"{STATUS_NAMES[step.status]} ({_('Stale at the time')})"
    return str(STATUS_NAMES[step.status])


def _hashes(viewer: Any, shown: ResultPresenter) -> list[Fact]:
    used = StoredFile.objects.visible_to(viewer).filter(readers__result=shown.result).distinct().order_by("name")
    facts = [*shown.hashes(), *(Fact(file.name, file.sha256) for file in used[:_MOST_FILES])]
    head = ledger.head()
    return [*facts, Fact(_("Ledger entry %(number)s") % {"number": head.sequence}, head.hash)] if head else facts
