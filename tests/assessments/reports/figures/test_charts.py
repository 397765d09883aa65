from xml.etree import ElementTree

import pytest
from django.utils import translation

from assessments.reports.figures import charts
from plugins.sdk import Axis, BarChart, Chart, Series, text

HOSTILE = r"$\frac$ </text><script>&" + "\x01"
LOG = Axis(label=text("Chance", "Kans"), unit="1/year", log=True)


def texts(figure, language="en"):
    with translation.override(language):
        picture = ElementTree.fromstring(charts.svg(figure.model_dump()))
    assert not [element for element in picture.iter() if element.tag.endswith("script")]
    return [element.text for element in picture.iter("{http://www.w3.org/2000/svg}text")]


def chart(*series, **options):
    return Chart(name="test", title=text("Test"), **{"x": LOG, "y": LOG} | options, series=series)


def test_log_axes_are_labelled_in_the_language():
    found = texts(chart(Series(label=text("Total", "Totaal"), x=[1, 1e4], y=[1e-3, 1e-7])), "nl")
    assert {"Kans (per jaar)", "Totaal", "10.000", "10⁻⁵"} <= set(found)


def test_a_users_text_stays_text():
    bars = BarChart(name="test", title=text("Test"), axis=LOG, labels=[text(HOSTILE)], values=[1e-3])
    lines = chart(Series(label=text(HOSTILE), x=[1, 2], y=[1, 2]), Series(label=text("_hidden"), x=[1], y=[1]))
    assert {HOSTILE[:-1] + " ", "1/1,000"} <= set(texts(bars))
    assert {HOSTILE[:-1] + " ", "_hidden"} <= set(texts(lines))


@pytest.mark.parametrize(
    "figure",
    [
        chart(),
        chart(Series(label=text("Zero"), x=[0, 0], y=[0, -1])),
        chart(Series(label=text("Uneven"), x=[1, 2, 3], y=[1]), Series(label=text("None"), x=[], y=[], style="fill")),
        chart(Series(label=text("Point"), x=[1], y=[1], style="points"), x=Axis(label=text("x")), to_scale=True),
        BarChart(name="test", title=text("Test"), axis=LOG, labels=[], values=[]),
        BarChart(name="test", title=text("Test"), axis=LOG, labels=[text("a"), text("b")], values=[0, 0]),
    ],
)
def test_a_chart_with_little_to_show_still_has_its_axes(figure):
    assert "Chance (per year)" in texts(figure)
