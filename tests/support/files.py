"""Small invented files for the readers' tests."""

import json
import zipfile

import numpy as np
import pyogrio.raw
import pytest
import shapely
import xlsxwriter

from plugins.sdk import BadInput, File

RD = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}


def text_file(folder, content, name="table.csv", encoding="utf-8"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return File.at(folder / name)


def zip_file(folder, members, name="files.zip", method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(folder / name, "w", method) as archive:
        for member, content in members.items():
            archive.writestr(member, content)
    return File.at(folder / name)


def workbook(folder, sheets, name="table.xlsx"):
    with xlsxwriter.Workbook(folder / name, {"default_date_format": "dd/mm/yyyy"}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return File.at(folder / name)


def square(column=0, size=100):
    return shapely.box(150_000 + column * size, 450_000, 150_000 + (column + 1) * size, 450_000 + size)


def geojson(folder, features, crs=RD, name="layer.geojson"):
    """`features` are pairs of a shapely geometry (or None) and its properties."""
    members = [
        {"type": "Feature", "geometry": shape and shape.__geo_interface__, "properties": properties}
        for shape, properties in features
    ]
    return text_file(folder, json.dumps({"type": "FeatureCollection", "crs": crs, "features": members}), name)


def gdal_layer(path, features, crs="EPSG:28992", **options):
    """A GeoPackage layer or a shapefile, by the suffix of `path`."""
    shapes, properties = zip(*features, strict=True)
    columns = [np.array([each[name] for each in properties]) for name in properties[0]]
    columns = [column.astype(object) if column.dtype.kind == "U" else column for column in columns]
    kind = shapes[0].geom_type
    pyogrio.raw.write(
        path, shapely.to_wkb(shapes), columns, list(properties[0]), crs=crs, geometry_type=kind, **options
    )
    return File.at(path)


def public(shared, name):
    return File.at(shared / "data" / "public" / name)


def no_warning(message):
    pytest.fail(f"unexpected warning: {message}")


def refusal(read, *args, **options):
    """All that `read` says in refusing."""
    with pytest.raises(BadInput) as refused:
        read(*args, **options)
    return str(refused.value)
