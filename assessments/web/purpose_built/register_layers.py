"""The map layers of the register, with areas and sections coloured by their results."""

from collections.abc import Iterator

from django.db.models import Q
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page

from assessments.accounts.models import User
from assessments.audit import coverage_1_0_0
from assessments.common.errors import NotFound
from assessments.register.models import Kind
from assessments.reports.figures import classes
from assessments.web import selections
from assessments.web.maps import features
from assessments.web.maps.features import DrawnRecord, Feature, Painter, records_in_view
from assessments.web.maps.viewport import Viewport
from assessments.web.purpose_built.results import section_probabilities
from assessments.web.requests import PageRequest, whole
from assessments.web.views.base import page
from assessments.web.views.downloads import GEOJSON


def _area_values(
    user: User, areas: list[DrawnRecord], plugin: str, output: str
) -> dict[int, tuple[float | None, bool]]:
    """Return by area one output of a plugin's main result, and whether that is stale."""
    main = selections.effective_results(user).filter(assessment__plugin=plugin, assessment__variant="")
    ranked = selections.in_rising_precedence(user, main.filter(assessment__subject__in=[area.pk for area in areas]))
    rows = ranked.values_list("assessment__subject", f"output__{output}", "stale_reason")
    return {area_id: (value, stale_reason is not None) for area_id, value, stale_reason in rows}


def _flood_probabilities(user: User, view: Viewport, _area_id: int | None) -> Iterator[Feature]:
    """An assembly with gaps gives no probability, and the registered one does not stand in for it."""
    areas = records_in_view(user, view, Kind.AREA, "data__flood_probability")
    assembled = _area_values(user, areas, "assembly", "flood_probability")
    painter = Painter(classes.PROBABILITY, _("Flood probability"), _("no result"))
    for area in areas:
        probability, is_stale = assembled.get(area.pk, (area.value, False))
        yield area.shape, painter.properties(area.title, probability, is_stale) | {"url": area.url}


def _highest_lir(user: User, view: Viewport, _area_id: int | None) -> Iterator[Feature]:
    areas = records_in_view(user, view, Kind.AREA)
    highest = _area_values(user, areas, "individual_risk", "max_lir")
    painter = Painter(classes.LIR, _("Highest LIR"), _("no result"))
    has_gaps = Q(output__verdict="incomplete") | coverage_1_0_0.WITH_GAPS
    with_gaps = selections.effective_results(user).filter(has_gaps, assessment__plugin="individual_risk")
    incomplete = set(with_gaps.filter(assessment__variant="").values_list("assessment__subject", flat=True))
    for area in areas:
        lir, is_stale = highest.get(area.pk, (None, False))
        properties = painter.properties(area.title, lir, is_stale) | {"url": area.url}
        if area.pk in incomplete:
            properties["text"] += " · " + _("Incomplete: some neighbourhoods were not simulated")
        yield area.shape, properties


def _sections(user: User, view: Viewport, area_id: int | None) -> Iterator[Feature]:
    """Each section takes the colour of its weakest mechanism that has a probability."""
    if area_id:
        sections = records_in_view(user, view, Kind.SECTION, record__area=area_id)
    else:
        sections = records_in_view(user, view, Kind.SECTION)
    by_section = section_probabilities(user, assessment__subject__in=[section.pk for section in sections])
    painter = Painter(classes.PROBABILITY, _("Highest failure probability"), _("no result"))
    for section in sections:
        mechanisms = by_section[section.pk]
        highest = max((one.probability for one in mechanisms if one.probability is not None), default=None)
        is_stale = any(one.is_stale for one in mechanisms)
        yield section.shape, painter.properties(section.title, highest, is_stale) | {"url": section.url}


_LAYERS = {
    "flood-probability": _flood_probabilities,
    "highest-lir": _highest_lir,
    "sections": _sections,
    "outline": features.outline,
    "breaches": features.breaches,
    "breach": features.breach,
}


@page
@gzip_page
def register_layer(request: PageRequest, name: str) -> HttpResponse:
    """Answer with a layer's features in view. The parameter `of` names the record that it is about."""
    if name not in _LAYERS:
        raise NotFound(_("There is no such page."))
    in_view = _LAYERS[name](request.user, Viewport.of(request), whole(request.GET, "of"))
    return HttpResponse(features.collection(in_view), GEOJSON)
