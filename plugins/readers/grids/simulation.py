"""A flood simulation as people deliver it. The web server imports this, so it loads none of the readers."""

from typing import Any, Literal

from plugins.readers.grids.base.names import GRID_SUFFIXES, NO_DEPTHS, base_name, layer_in_file_name
from plugins.sdk import File, Grid, Model, field

Load = Literal["design", "above_design", "below_design"]
LOAD_CHOICES = {"design": "ontwerpbelasting", "above_design": "bovenmaatgevend", "below_design": "benedenmaatgevend"}


def _layer(name: str, title: str, nl: str, **details: Any) -> Any:
    """Declare a field that the portal fills from the scenario's layer of the same name."""
    return field(title, nl, None, default_from=f"scenario:layers.{name}", **details)


class SimulationFiles(Model):
    """Only a depth is needed. A layer given by itself wins from the one in `simulation`."""

    simulation: File | None = _layer(
        "simulation",
        "Simulation",
        "Simulatie",
        description="A multi-band GeoTIFF, NetCDF file, raw 3Di result, zip or folder whose layers are known by name.",
        description_nl="Een GeoTIFF met meer banden, NetCDF, ruw 3Di-resultaat, zip of map met herkenbare laagnamen.",
    )
    max_depth: Grid | None = _layer("max_depth", "Maximum depth", "Maximale waterdiepte", unit="m")
    rise_rate: Grid | None = _layer(
        "rise_rate",
        "Rise rate",
        "Stijgsnelheid",
        unit="m/h",
        description="Over the first 1.5 m of depth.",
        description_nl="Over de eerste 1,5 m waterdiepte.",
    )
    max_velocity: Grid | None = _layer("max_velocity", "Maximum velocity", "Maximale stroomsnelheid", unit="m/s")
    arrival_time: Grid | None = _layer("arrival_time", "Arrival time", "Aankomsttijd", unit="h")
    damage: Grid | None = _layer("damage", "Delivered damage per cell", "Aangeleverde schade per cel", unit="euro")
    incremental: File | None = _layer(
        "incremental",
        "Incremental file",
        "Incrementeel bestand",
        description="fls_h.inc, from which rise rate and arrival time follow.",
        description_nl="fls_h.inc, waaruit stijgsnelheid en aankomsttijd volgen.",
    )
    terrain: Grid | None = _layer(
        "terrain",
        "Terrain",
        "Bodemhoogte",
        unit="m NAP",
        description="Of the 3Di model, for raw results.",
        description_nl="Van het 3Di-model, voor ruwe resultaten.",
    )
    grid_administration: File | None = _layer(
        "grid_administration",
        "3Di grid administration",
        "3Di-roosteradministratie",
        description="gridadmin.h5, for raw results without their cells' outlines.",
        description_nl="gridadmin.h5, voor ruwe resultaten zonder celgrenzen.",
    )


class SimulationSummary(Model):
    """What the grids hold, and what their tags tell (None where they do not)."""

    layers: list[str] = field("Layers", "Lagen")
    bounds: tuple[float, float, float, float] = field("West, south, east, north", "West, zuid, oost, noord", unit="m")
    cell_size: float = field("Cell size", "Celgrootte", unit="m")
    max_depth: float = field("Maximum depth", "Maximale waterdiepte", unit="m")
    flooded_area_m2: float = field("Flooded area", "Overstroomd oppervlak", unit="m²")
    name: str | None = field("Scenario", "Scenario", None)
    breach: tuple[float, float] | None = field("Breach (RD)", "Bres (RD)", None, unit="m")
    breach_name: str | None = field("Breach location", "Doorbraaklocatie", None)
    return_period: float | None = field("Return period", "Terugkeertijd", None, unit="year")
    load: Load | None = field("Load", "Belasting", None)
    metadata: dict[str, str] = field("Metadata", "Metadata", {})


def layer_of(file_name: str) -> str | None:
    """Return the field of `SimulationFiles` in which a file of this customary name belongs, if there is one."""
    name = base_name(file_name)
    if name.suffix == ".inc" or name.name == "fls_h.zip":
        return "incremental"
    if name.suffix not in (*GRID_SUFFIXES, ".zip"):
        return None
    layer = layer_in_file_name(file_name)
    if layer in SimulationFiles.model_fields:
        return layer
    # These hold several layers, so a word such as "level" in the name does not rule out a depth.
    if name.suffix in (".nc", ".nc4", ".zip") and layer in (None, "other", *NO_DEPTHS):
        return "simulation"
    return None
