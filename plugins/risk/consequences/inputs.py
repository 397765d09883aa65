"""What the user gives: one simulation, what lies in its way, and how to value that."""

from plugins.readers.grids.simulation import SimulationFiles
from plugins.risk.exposure.inputs import SurroundingsInput
from plugins.sdk import File, Grid, field


class ConsequencesInput(SurroundingsInput, SimulationFiles):
    evacuation_fraction: float | None = field(
        "Evacuated fraction",
        "Evacuatiefractie",
        None,
        ge=0,
        le=1,
        default_from=("scenario:evacuation_fraction", "area:evacuation_fraction"),
        description="Left out, nobody is evacuated.",
        description_nl="Indien leeg wordt niemand geëvacueerd.",
    )
    land_use: Grid | None = field(
        "Land use",
        "Landgebruik",
        None,
        default_from="area:inputs.land_use",
        description="A grid with the codes of the damage table.",
        description_nl="Een raster met de codes van de schadetabel.",
    )
    damage_table: File | None = field(
        "Depth-damage table",
        "Schadetabel",
        None,
        default_from="area:inputs.damage_table",
        description="CSV, Excel or a Waterschadeschatter .cfg. With land use, it wins from delivered damage.",
        description_nl=(
            "CSV, Excel of een .cfg van de Waterschadeschatter. Gaat, met landgebruik, vóór aangeleverde schade."
        ),
    )
    max_damage_table: File | None = field(
        "Maximum damages",
        "Maximale schades",
        None,
        default_from="area:inputs.max_damage_table",
        description="For a damage table that holds only curves, as DamageScanner's does.",
        description_nl="Bij een schadetabel met alleen curves, zoals die van DamageScanner.",
    )
