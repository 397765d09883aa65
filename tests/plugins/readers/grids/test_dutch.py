"""Messages that are put together from several parts come out whole in Dutch."""

import numpy as np
import pytest

from plugins.readers.grids.inspection import inspect_simulation
from plugins.readers.grids.simulation import SimulationFiles
from plugins.sdk import BadInput, validate
from tests.support.files import text_file, zip_file
from tests.support.grids import HEADER, WEST, netcdf, tif


def dutch_warnings(**files):
    warnings = []
    inspect_simulation(validate(SimulationFiles, files), warnings.append)
    return [warning.nl for warning in warnings]


def dutch_refusal(**files):
    with pytest.raises(BadInput) as refused:
        dutch_warnings(**files)
    return str(refused.value).nl


def test_the_place_of_a_faulty_value_is_dutch(tmp_path):
    refusal = dutch_refusal(max_depth=text_file(tmp_path, HEADER + "1 2\n3 x", "depth.asc"))
    assert refusal == "depth.asc, regel 8, waarde 2: 'x' is geen getal; verbeter het, of exporteer het bestand opnieuw"


def test_a_grid_that_is_cut_short_is_refused_in_dutch(tmp_path):
    refusal = dutch_refusal(max_depth=text_file(tmp_path, HEADER + "1 2\n3", "depth.asc"))
    assert refusal == (
        "depth.asc: de kop belooft 2 rijen van 2 waarden, maar er zijn er slechts 3 (regel 8 heeft er 1); het bestand "
        "is afgebroken, dus exporteer of verstuur het opnieuw"
    )


def test_the_layers_that_were_found_instead_of_a_depth_are_named_in_dutch(tmp_path):
    members = dict.fromkeys(["stijgsnelheid.asc", "waterstand.asc"], HEADER + "1 1\n1 1")
    refusal = dutch_refusal(simulation=zip_file(tmp_path, members))
    assert "(gevonden: stijgsnelheid in files.zip/stijgsnelheid.asc, waterstand in files.zip/waterstand.asc)" in refusal


def test_cells_are_described_in_dutch_with_a_decimal_comma(tmp_path):
    depth = tif(tmp_path / "depth.tif", [[0.5, 0.7]])
    rise_rate = tif(tmp_path / "rise.tif", [[1]], size=2.5, west=WEST + 9000)
    refusal = dutch_refusal(max_depth=depth, rise_rate=rise_rate)
    assert "het raster (1 × 1 cellen van 2,5 m vanaf (109000; 450197,5)) ligt buiten depth.tif" in refusal


def test_a_variable_is_named_in_dutch_inside_a_warning(tmp_path):
    axes = {"x": ([100_050, 100_150], "m"), "y": ([450_050, 450_150], "m")}
    depth = (("y", "x"), np.full((2, 2), 55.0), {"units": "cm"})
    warnings = dutch_warnings(simulation=netcdf(tmp_path / "flood.nc", axes, {"depth": depth}))
    assert "flood.nc, variabele depth noemt als eenheid cm, en is omgerekend." in warnings
