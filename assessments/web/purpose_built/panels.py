"""The maps of the overview, an area and a section."""

import shapely
from django.utils.translation import gettext as _

from assessments.accounts.models import User
from assessments.register.models import Kind, Revision
from assessments.reports.figures import classes
from assessments.reports.results import ResultPresenter
from assessments.web import selections
from assessments.web.addresses import of_register_layer
from assessments.web.maps.panels import NETHERLANDS, Layer, Panel, bounds_of, extent_of, layers_of


def _yearly_layer(title: str, scale: classes.Classes, features: list[str]) -> Layer:
    return Layer(title, _("per year"), scale.legend(_("no result")), features)


def _levees(area_id: int) -> Layer:
    features = [of_register_layer("outline", area_id), of_register_layer("sections", area_id)]
    return _yearly_layer(_("Failure probability of the sections"), classes.PROBABILITY, features)


def national(user: User) -> Panel:
    """Return the map of all areas and sections that the user may see."""
    areas_and_sections = [of_register_layer("flood-probability"), of_register_layer("sections")]
    probability = _yearly_layer(_("Probability of flooding or failure"), classes.PROBABILITY, areas_and_sections)
    risk = _yearly_layer(_("Highest LIR"), classes.LIR, [of_register_layer("highest-lir")])
    return Panel([probability, risk], extent_of(selections.records(user, Kind.AREA)) or NETHERLANDS)


def of_section(section: Revision) -> Panel | None:
    """Return the map of a section among its neighbours, or None if it has no line."""
    if not section.geometry:
        return None
    return Panel([_levees(section.record.home_area_id)], section.geometry.extent)


def of_area(
    user: User, area: Revision, risk: ResultPresenter | None, floods: dict[str, ResultPresenter]
) -> Panel | None:
    """Return an area's map. `risk` is its LIR, and `floods` are its scenarios' consequences by the scenario's name."""
    layers = []
    if risk:
        layers += layers_of(user, risk)
    for name, flood in floods.items():
        for layer in layers_of(user, flood, ("depth", "mortality")):
            layer.title = f"{name}: {layer.title}"
            layers.append(layer)

    members = selections.records(user, Kind.SCENARIO, Kind.SECTION).filter(record__area=area.record_id)
    extents = [extent_of(members)]
    if area.geometry:
        extents.append(area.geometry.extent)
    if layers:
        extents.append(bounds_of(user, layers[0]))
    boxes = [shapely.box(*extent) for extent in extents if extent]
    if not boxes:
        return None

    if members.filter(kind=Kind.SECTION, geometry__isnull=False).exists():
        # The map opens on the LIR if there is one, and otherwise on the levees.
        position = 0
        if risk:
            position = 1
        layers.insert(position, _levees(area.record_id))
    if not layers:
        features = [of_register_layer("outline", area.record_id), of_register_layer("breaches", area.record_id)]
        has_breaches = members.filter(kind=Kind.SCENARIO, geometry__isnull=False).exists()
        layers.append(Layer(_("Area"), "", [], features, has_breaches=has_breaches))
    return Panel(layers, tuple(shapely.total_bounds(boxes)))
