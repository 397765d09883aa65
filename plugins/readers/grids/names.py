"""The customary names of layers, in bands, variables and file names."""

import re
from pathlib import PurePosixPath

# The first match wins. Words are separated by single spaces, and digits stand apart from letters.
_LAYERS = (
    ("grid_administration", r"gridadmin"),
    ("mortality", r"mortalit"),
    ("fatalities", r"slachtoffer|fatalit|casualt"),
    ("population", r"getroffenen|inwoners|bevolking|population|\bpeople\b|affected|inhabitants"),
    ("damage", r"schade|damage"),
    ("land_use", r"landgebruik|land ?use|\blgn\b"),
    ("rise_rate", r"stijg|\brise\b|riserate|rateofrise|\bgrid dh\b|^dh$|\bdhdt\b"),
    ("arrival_time", r"aankomst|arrival|\bgrid ta\b|^ta$"),
    ("max_velocity", r"snelheid|velocit|\bspeed\b|\bmaxc\b|\bvmax\b|\bucmag\b"),
    ("terrain", r"bathymetr|bodemdiepte|depth below geoid"),
    ("max_depth", r"diepte|depth|\bmaxd\b|\bdmax\b|\bhmax\b|\bwdep\b"),
    ("water_level", r"waterstand|waterhoogte|water ?level|\bmaxh\b|\bwlvl\b|surface height"),
    ("terrain", r"\bdem\b|\bdtm\b|\bahn\b|terrain|maaiveld|bodemhoogte|hoogtemodel|\bbed ?level"),
    ("max_depth", r"inundat"),
)

GRID_SUFFIXES = (".tif", ".tiff", ".asc", ".inc", ".nc", ".nc4", ".h5")

LABELS = {
    "max_depth": "depth",
    "rise_rate": "rise rate",
    "max_velocity": "velocity",
    "arrival_time": "arrival time",
    "land_use": "land use",
    "water_level": "water level",
}


def label(layer: str) -> str:
    return LABELS.get(layer, layer)


def layer_named(name: str) -> str | None:
    words = " ".join(re.findall(r"[a-z]+|\d+", name.lower()))
    return next((layer for layer, pattern in _LAYERS if re.search(pattern, words)), None)


def base_name(file_name: str) -> PurePosixPath:
    return PurePosixPath(PurePosixPath(file_name.replace("\\", "/").lower()).name)


def layer_in_file_name(file_name: str) -> str | None:
    return layer_named(base_name(file_name).stem)
