"""Small invented binary files that the readers accept. Each function writes one in a folder."""

import csv
import io
from contextlib import suppress

import numpy as np
from scipy.io import netcdf_file

from tests.fuzz.samples import TEXTS
from tests.support import stix
from tests.support.files import gdal_layer, square, workbook, zip_file
from tests.support.grids import netcdf, tif

_FEATURES = [(square(at), {"buurtcode": f"BU0{at}", "inwoners": 10 * at}) for at in range(3)]
_AXES = {"x": ([100_050, 100_150], "m"), "y": ([450_050, 450_150], "m")}
_TIME = {"time": ([0, 3600, 7200], "seconds since 2020-01-01")}


def _typed(text):
    with suppress(ValueError):
        return float(text)
    return text


def _as_workbook(name):
    rows = [list(map(_typed, row)) for row in csv.reader(io.StringIO(TEXTS[name]))]
    return lambda folder: workbook(folder, {"Blad1": rows}).path


def _geotiff(folder, **profile):
    bands = np.linspace(0, 3, 2 * 20 * 20).reshape(2, 20, 20)
    tags = {"Scenarionaam": "West TP", "Overschrijdingsfrequentie": "1250", "Scenariodatum": "41000"}
    return tif(folder / "run.tif", bands, names=("waterdiepte", "stijgsnelheid"), tags=tags, nodata=-9999, **profile)


def _series(folder):
    depths = [[[0, 0], [0, 2]], [[1, 0.2], [-1, 2]], [[3, 0.1], [-1, 2]]]
    variables = {"waterdepth": (("time", "y", "x"), depths, {"units": "m", "_FillValue": -1.0})}
    return netcdf(folder / "run.nc", _AXES | _TIME, variables)


def _classic(folder):
    with netcdf_file(folder / "classic.nc", "w") as file:
        for name, (values, unit) in (_AXES | _TIME).items():
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "d", (name,))
            axis[:], axis.units = values, unit
        depth = file.createVariable("depth", "h", ("time", "y", "x"))
        depth[:], depth.scale_factor = np.arange(12).reshape(3, 2, 2) * 25, 0.01
    return folder / "classic.nc"


def _threedi(folder):
    variables = {
        "Mesh2D_s1": [[-9999, 0.1], [1.0, 0.5], [2.5, 0.7]],
        "Mesh2D_ucx": np.full((3, 2), 0.3),
        "Mesh2D_ucy": np.full((3, 2), 0.4),
        "Mesh2DNode_type": [1, 1],
        "Mesh2DContour_x": [[west, west + 100, west + 100, west] for west in (100_000.0, 100_100.0)],
        "Mesh2DContour_y": [[450_000.0, 450_000, 450_200, 450_200]] * 2,
    }
    return netcdf(folder / "results_3di.nc", _TIME, {name: ((), values, {}) for name, values in variables.items()})


def _shapefile(folder):
    (folder / "shape").mkdir()
    gdal_layer(folder / "shape" / "buurten.shp", _FEATURES)
    return zip_file(folder, {path.name: path.read_bytes() for path in sorted((folder / "shape").iterdir())}).path


def _run(folder):
    inner = zip_file(folder, {"fls_h.inc": TEXTS["fls_h.inc"]}, "inner.zip").path.read_bytes()
    return zip_file(folder, {"run/dm1maxd0.asc": TEXTS["depth.asc"], "run/fls_h.zip": inner}).path


def _runs(folder):
    return zip_file(folder, {f"run{number}/dm1maxd0.asc": TEXTS["depth.asc"] for number in (1, 2, 3)}).path


BINARIES = {
    "delivery.xlsx": _as_workbook("delivery.csv"),
    "delivery.zip": _runs,
    "sections.xlsx": _as_workbook("sections.csv"),
    "simulation.tif": _geotiff,
    "simulation_tiled.tif": lambda folder: _geotiff(folder, tiled=True, blockxsize=16, blockysize=16, compress="lzw"),
    "simulation.nc": _series,
    "simulation_classic.nc": _classic,
    "simulation.zip": _run,
    "results_3di.nc": _threedi,
    "terrain.tif": lambda folder: tif(folder / "dem.tif", [[0.25, 0], [-0.5, 0.1]]),
    "neighbourhoods.gpkg": lambda folder: gdal_layer(folder / "buurten.gpkg", _FEATURES).path,
    "neighbourhoods.zip": _shapefile,
    "levee.stix": lambda folder: stix.stix_file(folder, stix.documents()).path,
}
