"""Charts and map layers, as data. They are stored with a result, so it can be shown without its plugin."""

from typing import Literal

from plugins.sdk.models import Model, Text


class Axis(Model):
    label: Text
    unit: str = ""
    log: bool = False


class Series(Model):
    """`fill` draws the points as a closed, filled shape, such as a soil layer."""

    label: Text
    x: list[float]
    y: list[float]
    style: Literal["line", "dashed", "points", "fill"] = "line"


class Chart(Model):
    """Series on two axes. `to_scale` keeps a metre as long on both, for cross-sections."""

    kind: Literal["chart"] = "chart"
    name: str
    title: Text
    x: Axis
    y: Axis
    series: list[Series]
    to_scale: bool = False


class BarChart(Model):
    kind: Literal["bars"] = "bars"
    name: str
    title: Text
    axis: Axis
    labels: list[Text]
    values: list[float]


class NeighbourhoodLayer(Model):
    """Colours the area's neighbourhoods by `value`, from the output list `rows`, whose items have a `code`."""

    kind: Literal["neighbourhoods"] = "neighbourhoods"
    name: str
    title: Text
    rows: str
    value: str
    unit: str = ""
    class_limits: list[float]


class GridLayer(Model):
    """Shows a GeoTIFF that the plugin wrote with `Context.output_file`."""

    kind: Literal["grid"] = "grid"
    name: str
    title: Text
    file: str
    unit: str = ""
    class_limits: list[float]


Figure = Chart | BarChart | NeighbourhoodLayer | GridLayer
