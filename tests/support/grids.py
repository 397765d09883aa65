"""Small invented grids and neighbourhoods, and the mortality function written out apart from the product."""

import math
from statistics import NormalDist

import h5py
import numpy as np
import rasterio
import shapely
from rasterio.transform import Affine

from plugins.readers.grids.catalogue import open_catalogue
from plugins.readers.grids.inspection import inspect_simulation
from plugins.readers.grids.layer_search import find_layers
from plugins.readers.grids.simulation import SimulationFiles
from plugins.sdk import validate
from tests.support.files import geojson

WEST, NORTH = 100_000, 450_200
HEADER = "ncols 2\nnrows 2\nxllcorner 100000\nyllcorner 450000\ncellsize 100\nNODATA_value -9999\n"


def tif(path, values, size=100, west=WEST, north=NORTH, names=None, unit=None, tags=None, **profile):
    bands = np.array(values, profile.pop("dtype", "float32"), ndmin=3)
    layout = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    usual = {"crs": "EPSG:28992", "transform": Affine(size, 0, west, 0, -size, north)}
    with rasterio.open(path, "w", "GTiff", dtype=bands.dtype, **layout, **usual | profile) as dataset:
        dataset.write(bands)
        dataset.update_tags(**tags or {})
        if names:
            dataset.descriptions = names
        if unit:
            dataset.units = [unit] * len(bands)
    return path


def netcdf(path, axes, variables):
    """`axes` maps a name to (values, unit); `variables` maps one to (dimensions, values, attributes)."""
    with h5py.File(path, "w") as file:
        for name, (values, unit) in axes.items():
            file[name] = np.array(values, float)
            file[name].attrs["units"] = unit
            file[name].make_scale(name)
        for name, (dimensions, values, attributes) in variables.items():
            file[name] = np.array(values)
            file[name].attrs.update(attributes)
            for number, dimension in enumerate(dimensions):
                file[name].dims[number].attach_scale(file[dimension])
    return path


def cells(left, right, top=0, bottom=1):
    """A rectangle, measured in cells of 100 m from the grids' north-west corner."""
    return shapely.box(WEST + 100 * left, NORTH - 100 * bottom, WEST + 100 * right, NORTH - 100 * top)


def neighbourhoods(folder, name="neighbourhoods.geojson", **by_code):
    """Each is a shape and its inhabitants."""
    features = [(shape, {"code": code, "inhabitants": people}) for code, (shape, people) in by_code.items()]
    return geojson(folder, features, name=name)


def read(layer="max_depth", **files):
    """A simulation's layer: its values, its frame and the warnings."""
    warnings = []
    with open_catalogue(warnings.append) as catalogue:
        raster = find_layers(validate(SimulationFiles, files), catalogue)[layer]
        return raster.read(raster.frame.whole), raster.frame, " ".join(warnings)


def inspected(area=None, breach=None, **files):
    warnings = []
    summary = inspect_simulation(validate(SimulationFiles, files), warnings.append, area=area, breach=breach)
    return summary, " ".join(warnings)


def reference_mortality(h, w=0):
    """Deltares (2011), section 2.3.2."""
    if not h >= 0.01:
        return 0
    slow, fast = NormalDist(7.60, 2.75).cdf(math.log(h)), NormalDist(1.46, 0.28).cdf(math.log(h))
    if h < 2.1 or w <= 0.5:
        return slow
    return fast if w >= 4 else slow + (w - 0.5) / 3.5 * (fast - slow)
