"""The square polder of `tests.support.deliveries`, in the register."""

import json

from shapely import box
from shapely.geometry import mapping

from tests.support import deliveries

IN_RD = {"Content-Crs": "EPSG:28992"}


def rd_features(*features):
    """GeoJSON in RD New, from (properties, shapely geometry) pairs."""
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}
    listed = [{"type": "Feature", "properties": fields, "geometry": mapping(shape)} for fields, shape in features]
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": listed}).encode()


def register_polder(province, code, neighbourhoods=True, name="Centre"):
    """With a flood probability of 1/1000, no evacuation, and one neighbourhood of 100 people. Gives its id."""
    outline = box(*deliveries.BOUNDS)
    body = {"code": code, "flood_probability": "1/1000", "evacuation_fraction": 0, "geometry": mapping(outline)}
    area = province.post("areas", body, headers=IN_RD)["id"]
    if neighbourhoods:
        content = rd_features(({"code": "0012", "name": name, "inhabitants": 100}, outline))
        province.put(f"areas/{area}/neighbourhoods", {"file": province.upload("buurten.geojson", content)["id"]})
    return area


def add_scenario(province, area, code="B1", depth=2.0):
    grid = province.upload("dm1maxd0.asc", deliveries.ascii_grid(depth).encode())
    return province.post("scenarios", {"area": area, "code": code, "layers": {"max_depth": grid["reference"]}})
