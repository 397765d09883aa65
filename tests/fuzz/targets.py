"""Which reader takes each sample."""

import tempfile
from pathlib import Path

from plugins.readers.damage.damage_table import read_damage_table
from plugins.readers.deliveries.delivery import read_delivery
from plugins.readers.grids.inspection import inspect_simulation
from plugins.readers.grids.simulation import SimulationFiles
from plugins.readers.levees import stix
from plugins.readers.levees.dam import read_cross_sections
from plugins.readers.levees.fragility_curves import read_fragility_curve
from plugins.readers.levees.hydra import read_water_levels
from plugins.readers.levees.prfl import read_profile
from plugins.readers.levees.sections import read_sections
from plugins.readers.levees.soil_table import read_soil_table
from plugins.readers.vector.areas import read_areas
from plugins.readers.vector.breaches import read_breaches
from plugins.readers.vector.neighbourhoods import read_neighbourhoods
from plugins.sdk import BadInput, File, validate
from riskportal.commands.input_file import read_input
from tests.fuzz.binary_samples import BINARIES
from tests.fuzz.samples import TEXTS

NAMES = [*TEXTS, *BINARIES]


def write_samples(folder):
    for name, text in TEXTS.items():
        (folder / name).write_bytes(text.encode())
    for name, build in BINARIES.items():
        with tempfile.TemporaryDirectory() as scratch:
            (folder / name).write_bytes(build(Path(scratch)).read_bytes())


def read(name, file, samples, warn):
    """Read `file` in place of the sample `name`. A reader that takes two files gets the other from `samples`."""

    def clean(other):
        return File.at(samples / other)

    match Path(name).stem:
        case "delivery" if name.endswith(".zip"):
            return _delivery(clean("delivery.csv"), file, warn)
        case "delivery":
            return _delivery(file, clean("delivery.zip"), warn)
        case "results_3di":
            return _simulation(warn, simulation=file, terrain=clean("terrain.tif"))
        case "terrain":
            return _simulation(warn, simulation=clean("results_3di.nc"), terrain=file)
        case "damage_curves":
            return read_damage_table(file, warn, clean("damage_maxima.csv"))
        case "damage_maxima":
            return read_damage_table(clean("damage_curves.csv"), warn, file)
        case "characteristic_points":
            return read_cross_sections(clean("surface_lines.csv"), warn, file)
        case stem:
            return next(reader for stems, reader in _OF_ONE_FILE.items() if stem.startswith(stems))(file, warn)


def _simulation(warn, **files):
    return inspect_simulation(validate(SimulationFiles, files), warn)


def _delivery(sheet, archive, warn):
    with tempfile.TemporaryDirectory() as folder:
        delivery = read_delivery(sheet, archive, Path(folder), warn)
    if delivery.problems:
        raise BadInput(delivery.problems)
    return delivery.rows


def _stix(file, _):
    calculation = stix.Project(file).choose()
    return stix.read_model(calculation), stix.read_settings(calculation), stix.read_result(calculation)


_OF_ONE_FILE = {
    ("depth", "fls_h", "simulation"): lambda file, warn: _simulation(warn, simulation=file),
    ("damage", "waterschadeschatter"): read_damage_table,
    "sections": read_sections,
    "neighbourhoods": read_neighbourhoods,
    "areas": read_areas,
    "breaches": read_breaches,
    "surface": read_cross_sections,
    "slope": read_profile,
    ("hfreq", "water_levels", "exceedance"): read_water_levels,
    "fragility": read_fragility_curve,
    "soils": read_soil_table,
    "levee": _stix,
    "input": lambda file, _: read_input(str(file.path)),
}
