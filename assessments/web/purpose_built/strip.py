"""The strip along a levee: each section and mechanism as the assembly counts it, with the length effect."""

from collections import defaultdict

from django.utils.translation import gettext as _

from assessments.register.models import Revision
from assessments.reports import numbers
from assessments.reports.figures import classes
from assessments.reports.results import ResultPresenter
from assessments.reports.schemas import JsonObject
from assessments.reports.values import percentage
from assessments.runs.inputs import values
from assessments.web.purpose_built.levees import Row, mechanism_title
from plugins.sdk import BadInput, registry, run

# In units of the drawing, which is 1000 wide.
_WIDTH = 1000
_LABEL_WIDTH = 190
_ROW_HEIGHT = 30
_LETTER_WIDTH = 7
_LOWEST_BLOCK = 8
_HEIGHT_PER_CLASS = 4
_GAP_HEIGHT = 28
_LONGEST_LABEL = 20  # characters
_SECTION_FIELDS = ("code", "length_m", "load_group", "negligible_length_m", "mechanisms")


def strip(rows: list[Row], assembly: ResultPresenter | None, *, has_all_sections: bool) -> JsonObject | None:
    """Return the shapes to draw, or `refusal` if the results cannot be assembled. Coordinates are whole or text.

    A fresh assembly gives the values. Without one, the same plugin assembles these rows, and nothing is stored.
    """
    if not any(row.entries for row in rows):
        return None
    if assembly and not assembly.result.stale_reason:
        return _drawing(rows, assembly.result.output, with_shares=True)
    try:
        assembled = _assemble(rows, assembly)
    except BadInput as error:
        return {"refusal": error.problems[0].message}
    return _drawing(rows, assembled, with_shares=has_all_sections)


def _assemble(rows: list[Row], earlier: ResultPresenter | None) -> JsonObject:
    """Run the assembly on these rows, with the mechanisms and element lengths of the stale one if there is one."""
    given: JsonObject = {"sections": [_section(row.section) for row in rows], "results": []}
    for row in rows:
        for entry in row.entries:
            given["results"].append(values.section_result(row.section, entry.shown.declaration, entry.output))
    if earlier:
        chosen = earlier.result.input
        given |= {name: chosen[name] for name in ("element_length_m", "mechanisms") if name in chosen}
    return run(registry.get("assembly"), given).output


def _section(section: Revision) -> JsonObject:
    fields = values.record_fields(section)
    return {name: fields[name] for name in _SECTION_FIELDS if fields.get(name) is not None}


def _drawing(rows: list[Row], assembled: JsonObject, *, with_shares: bool) -> JsonObject:
    """Each section is as wide as it is long, and each block as high as its class."""
    lines = {mechanism["name"]: line for line, mechanism in enumerate(assembled["mechanisms"])}
    cells = defaultdict(list)
    for cell in assembled["section_mechanisms"]:
        cells[cell["section"]].append(cell)
    shortest = min((row.length_m for row in rows if row.length_m), default=1)
    lengths = [row.length_m or shortest for row in rows]
    scale = (_WIDTH - _LABEL_WIDTH) / sum(lengths)
    left = float(_LABEL_WIDTH)
    blocks = []
    codes = []
    for row, length in zip(rows, lengths, strict=True):
        width = length * scale
        code = row.section.record.code
        place = {"x": f"{left:.1f}", "width": f"{max(width - 1.5, 0.5):.1f}"}
        blocks += [place | _block(cell, lines[cell["mechanism"]]) for cell in cells[code]]
        if width > _LETTER_WIDTH * len(code):
            codes.append({"x": f"{left + width / 2:.1f}", "text": code})
        left += width
    bottom = _ROW_HEIGHT * len(lines)
    return {
        "blocks": blocks,
        "labels": [_label(mechanism, lines[mechanism["name"]], with_shares) for mechanism in assembled["mechanisms"]],
        "codes": codes,
        "codes_y": bottom + 16,
        "height": bottom + 24,
        "has_gaps": any(block["is_gap"] for block in blocks),
        "is_stale": any(entry.shown.result.stale_reason for row in rows for entry in row.entries),
    }


def _label(mechanism: JsonObject, line: int, with_share: bool) -> JsonObject:
    text = mechanism_title(mechanism["name"])[:_LONGEST_LABEL]
    if with_share and mechanism["share"] is not None:
        text += f" {percentage(round(mechanism['share'], 2))}"
    return {"y": _ROW_HEIGHT * (line + 1) - 8, "text": text}


def _block(cell: JsonObject, line: int) -> JsonObject:
    probability = cell["probability"]
    if probability is None:
        # What is not known may be the worst, so a gap is never drawn lower than a result.
        height = _GAP_HEIGHT
        colour = "none"
        text = _("no probability")
    else:
        index = classes.PROBABILITY.index(probability)
        height = _LOWEST_BLOCK + _HEIGHT_PER_CLASS * index
        colour = classes.PROBABILITY.colours[index]
        text = numbers.probability(probability)
    return {
        "y": _ROW_HEIGHT * (line + 1) - 2 - height,
        "height": height,
        "colour": colour,
        "is_gap": probability is None,
        "title": f"{cell['section']}, {mechanism_title(cell['mechanism'])}: {text}",
    }
