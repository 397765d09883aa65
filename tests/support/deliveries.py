"""An invented bulk delivery: a filled-in national sheet and a zip of small simulations.

The polder is a square kilometre of 10 by 10 cells. Scenario n (from 1) floods all of it to one depth, at one rise
rate, from a breach in its western dike, so that any result can be worked out by hand.
"""

import csv
import zipfile
from dataclasses import dataclass
from pathlib import Path

import xlsxwriter

WEST, SOUTH, CELL_SIZE, CELLS = 150_000, 450_000, 100, 10
BOUNDS = (WEST, SOUTH, WEST + CELLS * CELL_SIZE, SOUTH + CELLS * CELL_SIZE)
AREA = "Invented polder"
DEPTH = "Maximale waterdiepte (asc of zip)"
VELOCITY = "Maximale stroomsnelheid (asc of zip)"
X, Y = "x-coordinaten doorbraaklocatie", "y-coordinaten doorbraaklocatie"
_GUIDANCE = {
    "Actief": ("", "", "Vul hier een x in"),
    "Scenario Identificatie": ("Scenario", "ID", "Zelf te kiezen"),
    "Scenarionaam": ("Scenario", "Tekst", ""),
    Y: ("Locatie", "Decimaal", "RD-coordinaat"),
    X: ("Locatie", "Decimaal", "RD-coordinaat"),
    DEPTH: ("Bestanden", "Bestand", ""),
}


@dataclass(frozen=True)
class InventedDelivery:
    sheet: Path
    archive: Path
    rows: list[dict]


def depth_of(number):
    """In metres: 1.0, 1.5, ... 3.5, and round again."""
    return 1.0 + 0.5 * ((number - 1) % 6)


def rise_rate_of(number):
    """In metres per hour."""
    return depth_of(number) - 0.75


def ascii_grid(value):
    header = f"ncols {CELLS}\nnrows {CELLS}\nxllcorner {WEST}\nyllcorner {SOUTH}\ncellsize {CELL_SIZE}\n"
    return header + "NODATA_value -999\n" + (" ".join([f"{value:.2f}"] * CELLS) + "\n") * CELLS


def build_delivery(folder, count=6, *, area=AREA, suffix=".xlsx", changes=None, files=None):
    """Write delivery.xlsx (or .csv) and delivery.zip. Scenario n has the code Sn and stands on row n + 4.

    `changes` maps a scenario's number to {column: value}; `files` maps a path in the zip to its content, or to None to
    leave it out. With `area=None` the sheet names no area.
    """
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    rows = [_row(number, count, area) | (changes or {}).get(number, {}) for number in range(1, count + 1)]
    members = {}
    for number in range(1, count + 1):
        grids = {"dm1maxd0": depth_of(number), "dm1maxc0": 0.5, "grid_dh": rise_rate_of(number)}
        members |= {f"run{number}/{name}.asc": ascii_grid(value) for name, value in grids.items()}
    with zipfile.ZipFile(folder / "delivery.zip", "w") as archive:
        for name, content in (members | (files or {})).items():
            if content is not None:
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    _write_sheet(folder / f"delivery{suffix}", rows)
    return InventedDelivery(folder / f"delivery{suffix}", folder / "delivery.zip", rows)


def _row(number, count, area):
    return {
        "Actief": "x",
        "Scenario Identificatie": f"S{number}",
        "Scenarionaam": f"Invented breach {number} TP",
        "Projectnaam": "Invented",
        Y: SOUTH + round(CELLS * CELL_SIZE * number / (count + 1)),
        X: WEST + 10,
        "Naam doorbraaklocatie": f"West {number}",
        "Gebiedsnaam": area or "",
        "Overschrijdingsfrequentie": 1250,
        "Lengte (km)": number,
        VELOCITY: f"run{number}\\dm1maxc0.asc",
        DEPTH: f"run{number}\\dm1maxd0.asc",
    }


def _write_sheet(path, rows):
    names = list(dict.fromkeys(name for row in rows for name in row))
    groups, types, hints = zip(*(_GUIDANCE.get(name, ("Overige", "Tekst", "")) for name in names), strict=True)
    lines = [groups, names, types, hints, *([row.get(name, "") for name in names] for row in rows)]
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8-sig") as stream:
            csv.writer(stream, delimiter=";").writerows(lines)
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("import scenarios")
        for number, line in enumerate(lines):
            sheet.write_row(number, 0, line)
