"""A result as a PDF report. Typst gets all text as data, so nothing that a user wrote is read as markup."""

import json
import tempfile
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path

from django.conf import settings
from django.http import HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from assessments.accounts.models import User
from assessments.common.language import is_dutch
from assessments.ledger import ledger
from assessments.register.models import Revision, StoredFile
from assessments.reports import notices, numbers
from assessments.reports.figures import charts, maps
from assessments.reports.figures.stored import CHART_KINDS, figures_of
from assessments.reports.outline import Fact
from assessments.reports.results import STATUS_NAMES, ResultPresenter, presenters_of, readable
from assessments.reports.schemas import JsonObject, label_text
from assessments.runs.models import Review

_MOST_INPUT_ROWS = 200
_MOST_OUTPUT_ROWS = 40
_MOST_UNFOLDED_INPUT_ROWS = 20
_MOST_FILES = 100


def download(viewer: User, result_id: int) -> HttpResponse:
    """Return the report of a result that the viewer may read, in the active language."""
    [shown] = presenters_of([readable(viewer).find(viewer, pk=result_id)])
    name = f"{shown.result.assessment.plugin}-result-{result_id}.pdf"
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(_compile(viewer, shown), "application/pdf", headers={"Content-Disposition": disposition})


def _compile(viewer: User, shown: ResultPresenter) -> bytes:
    import matplotlib
    import typst

    # Matplotlib brings the font that the figures use, so the report looks the same on every machine.
    fonts = [str(Path(matplotlib.get_data_path()) / "fonts" / "ttf")]
    with tempfile.TemporaryDirectory(dir=settings.SCRATCH_FOLDER) as scratch:
        folder = Path(scratch)
        content = _content(viewer, shown) | {"figures": _write_figures(viewer, shown, folder)}
        (folder / "content.json").write_text(json.dumps(content))
        (folder / "report.typ").write_bytes((files("assessments.reports") / "report.typ").read_bytes())
        return typst.compile(str(folder / "report.typ"), root=scratch, font_paths=fonts, ignore_system_fonts=True)


def _write_figures(viewer: User, shown: ResultPresenter, folder: Path) -> list[dict[str, str]]:
    written = []
    for number, figure in enumerate(figures_of(shown.result)):
        title = label_text(figure["title"])
        picture: bytes | None
        if figure["kind"] in CHART_KINDS:
            picture = charts.svg(figure)
            description = charts.description(figure)
        else:
            picture = maps.svg(viewer, shown.result, figure)
            description = title
        if picture:
            (folder / f"{number}.svg").write_bytes(picture)
            written.append({"file": f"{number}.svg", "title": title, "alt": description})
    return written


def _content(viewer: User, shown: ResultPresenter) -> JsonObject:
    """Return all that report.typ lays out, but for the figures."""
    result = shown.result
    version = _("Result %(id)s, version %(version)s") % {"id": result.pk, "version": result.version}
    status = str(STATUS_NAMES[result.status])
    origin = [*shown.origin(), Fact(_("Printed on"), numbers.moment(timezone.now()))]
    language = "en"
    if is_dutch():
        language = "nl"
    return {
        "language": language,
        "words": _words(),
        "title": shown.title,
        "subtitle": " · ".join(filter(None, [_subject(viewer, shown), result.organisation.name, version])),
        "footer": f"Riskportal · {version} · {status} · {result.hash[:16]}",
        "status": status,
        "notices": _notices(viewer, shown),
        "headlines": [asdict(headline) for headline in shown.headlines],
        "warnings": shown.warnings + notices.inherited_warnings(shown),
        "method": shown.method,
        "references": shown.declaration["references"],
        "input": asdict(shown.outline("input", _MOST_INPUT_ROWS, _MOST_UNFOLDED_INPUT_ROWS)),
        "output": asdict(shown.outline("output", _MOST_OUTPUT_ROWS)),
        "reviews": _reviews(shown),
        "origin": [asdict(fact) for fact in origin],
        "hashes": [asdict(fact) for fact in _hashes(viewer, shown)],
    }


def _words() -> JsonObject:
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


def _subject(viewer: User, shown: ResultPresenter) -> str:
    """Name the subject as the revision that the result read names it."""
    read = Revision.objects.visible_to(viewer).filter(readers__result=shown.result, readers__use="subject").first()
    if read and read.name != read.record.code:
        return f"{read.name} ({shown.subject})"
    return shown.subject


def _notices(viewer: User, shown: ResultPresenter) -> list[str]:
    """Return all that a reader must know before trusting the figure. A page shows the first three as badges."""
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
    steps = shown.result.reviews.select_related("author").order_by("pk")
    return [[_step_name(step), step.author.username, numbers.moment(step.created_at), step.reason] for step in steps]


def _step_name(step: Review) -> str:
    if step.stale:
        return f"{STATUS_NAMES[step.status]} ({_('Stale at the time')})"
    return str(STATUS_NAMES[step.status])


def _hashes(viewer: User, shown: ResultPresenter) -> list[Fact]:
    used = StoredFile.objects.visible_to(viewer).filter(readers__result=shown.result).distinct().order_by("name")
    facts = [*shown.hashes(), *(Fact(file.name, file.sha256) for file in used[:_MOST_FILES])]
    if head := ledger.head():
        facts.append(Fact(_("Ledger entry %(number)s") % {"number": head.sequence}, head.hash))
    return facts
