"""The customary names of layers, in bands, variables and file names."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from plugins.sdk import Message

_DEPTH = r"diepte|depth|\bmaxd\b|\bdmax\b|\bhmax\b|\bwdep\b"
_LEVEL = r"waterstand|waterhoogte|water ?level"
_CLASSES = r"klass(e|en|es)\b|class(es|map|ified|ification)?\b|geclassificeerd|categor(y|ie|ies|ieen)\b"
_TIME_UNIT = r"(h|hrs?|hours?|u|uur|uren|d|days?|dag|dagen|min)"

# What describes the scenario or the file, and holds a word of some layer: "depth_sea_level_rise", "diepte_duur_48u".
_CIRCUMSTANCES = re.compile(
    r"(mean )?sea ?level( ?rise)?|zeespiegel ?(stijging)?"
    r"|\bhigh rise\b|rising (tide|sea|limb)"
    rf"|(duur|duration|tijd|time) \d+ {_TIME_UNIT}\b|\b\d+ {_TIME_UNIT} (duur|duration)\b"
    r"|(storm|rain|rainfall|bui|neerslag|long|short|lange|korte) ?(duur|duration)"
    r"|\btime ?(series|step|max\w*)|\breturn time\b"
    r"|((ipo|kade|norm|veiligheids|safety) ?(klasse|class)|\bipo\b)( (i{1,3}|i?v)\b)?"
    r"|\b(klasse|class|categorie|category|stage) (\d+|i{1,3}|i?v)\b|\btbv (schade|slachtoffer)[a-z]*"
    r"|depth ?averaged?|diepte ?gemiddeld|\b\d+ (m )?nap\b|\bnap (plus )?\d+ (\d+ )?m\b|\bduur (lang|kort)\b"
)
# The outside level of a scenario, as in "waterdiepte_NAP+2,5". Only its sign tells it from a grid of levels.
_SIGNED_LEVEL = re.compile(r"(?<![a-z])nap ?[+-] ?\d(?!\d)([.,]\d+)?( ?m(?![a-z]))?", re.IGNORECASE)
# TUFLOW writes V_Max, and 3Di's rasters in Lizard are called ucr-max-quad.
_SHORT_FOR_VELOCITY = r"\bv max\b|\bucr\b|\bvel\b(?! [xyuv]\b)"
# The first match wins. Words are separated by single spaces, and digits stand apart from letters.
# English only: these are the words that are looked for in a name.
_LAYERS = (
    ("grid_administration", r"gridadmin"),
    ("mortality", r"mortalit"),
    ("classes", r"(schade|damage|inwoners?|bevolkings?|population) ?(klasse|class)"),
    ("other", r"(schade|damage) ?(factor|fracti|ratio\b|percentage|index)|relati\w+ (schade|damage)"),
    ("other", r"(affected|getroffen) ?(area|buildings|houses|roads|gebied|panden|woningen|wegen)"),
    ("fatalities", r"slachtoffer|fatalit|casualt"),
    ("population", r"getroffenen|inwoner|bevolking|population|\bpeople\b|affected|inhabitants"),
    ("damage", r"schade|damage"),
    ("land_use", r"landgebruik|land ?use|\blgn\b"),
    ("classes", _CLASSES),
    ("other", r"wind ?(speed|snelheid|velocity)|stijghoogte|neerslag ?diepte|rain(fall)? ?depth"),
    ("other", r"(ground ?water|grondwater|infiltrati\w+|intercepti\w+|\bsoil|\bsnow) ?(depth|diepte)"),
    ("other", r"\bwave ?(height|period|speed)|\bgolf ?(hoogte|periode|snelheid)"),
    ("other", r"(depth|diepte) (x|times|maal) (velocity|speed|(stroom)?snelheid)|(velocity|snelheid) ?product"),
    ("other", r"\b(fall|falling|recession) (rate|speed|velocity)|daalsnelheid|zaksnelheid"),
    ("duration", r"duur\b|duration|(leegloop|droogval|verblijf) ?tijd|\btwet\b|\b(wet time|time wet)\b"),
    ("duration", r"(inundat\w*|flood\w*|overstroming\w*) (in )?(hours|days|uren|dagen)\b|\b(hours|days) flooded"),
    ("time", r"(stijg|\brise|\brising) ?(tijd|time)\b|\btime (to|of) rise\b"),
    ("rise_rate", r"stijg|\bris(e|es|ing)\b|ris(e|ing)(rate|speed|velocit)|(rateof|max|water|level)ris(e|ing)"),
    ("rise_rate", r"\bgrid dh\b|^dh$|\bd[hz] ?dt\b|\bascent\b|vertica\w* ?(\w+ )?(speed|velocit|snelheid)"),
    ("rise_rate", r"vulsnelheid|\bfill(ing)? ?(rate|speed)|(rate|speed) of (\w+ )*increase|increase (rate|speed)"),
    ("rise_rate", r"(toename|rijs|rijzings?) ?snelheid|snelheid (van )?(de )?toename"),
    ("arrival_time", r"aankomst|arrival|\bgrid ta\b|^ta$|\bdepth first dtri\b"),
    ("time", r"^(time|tijd)\b|\btime ?(of|to|until|at)\b|tijdstip|\btijd (tot|van)\b|\bt ?max\b"),
    ("time", r"(inundat\w*|flood\w*|overstroming\w*|depth|diepte) ?(time|tijd)\b"),
    ("max_velocity", r"snelheid|velocit|\bspeed\b|(flow|max)speed|\bmaxc\b|\bvmax\b|\bucmag\b"),
    ("terrain", r"bathymetr|bodemdiepte|depth below(?! (the )?(sea |water )?surface)|\b(bed|bottom) depth"),
    ("max_depth", rf"({_LEVEL}) (boven|tov|t o v|above|minus|min) (the |het )?(maaiveld|ground|terrain|bed)"),
    ("water_level", r"(diepte|depth) (in )?(c?m ?|tov |t o v |boven |above )?nap\b"),
    ("max_depth", _DEPTH),
    ("max_velocity", _SHORT_FOR_VELOCITY),
    ("water_level", rf"{_LEVEL}|\bmaxh\b|\bwlvl\b|surface (height|elevation)|^wse\b"),
    ("terrain", r"\bdem\b|\bdtm\b|\bahn\b|terrain|maaiveld|bodemhoogte|hoogtemodel|\b(bed|ground) ?level|^zb$"),
    ("water_level", r"\b(max)?(zs|wse|wsel|wl|wlev)(max)?\b|\bs 1 max\b|\bmax s 1\b|^s 1$|\b(mesh )?2 d s 1\b"),
    ("water_level", r"\b(max|flood)?levels?\b|\bstage\b|(\b|water|inundatie|overstromings)peil(en)?\b|\bm?nap\b"),
    ("water_level", r"(water|flood|inundation) ?elevation|\bwater ?surface\b"),
    ("terrain", r"\belevation\b"),
    ("classes", r"\bclm\b"),
    ("other", r"extent|\bmask(er)?\b|contour|omvang|probabilit|(inundatie|overstromings) ?kans|hazard ?(rating|index)"),
    ("other", r"discharge ?(max|per)|\bfroude\b|shear ?stress|schuifspanning"),
    ("max_depth", r"inundat"),
)
# The layers that hold numbers which could pass for depths in metres.
NO_DEPTHS = ("water_level", "duration", "time", "arrival_time", "classes", "rise_rate", "max_velocity")

GRID_SUFFIXES = (".tif", ".tiff", ".asc", ".inc", ".nc", ".nc4", ".h5")

_LABELS = {
    "max_depth": Message("depth", "waterdiepte"),
    "rise_rate": Message("rise rate", "stijgsnelheid"),
    "max_velocity": Message("velocity", "stroomsnelheid"),
    "arrival_time": Message("arrival time", "aankomsttijd"),
    "damage": Message("damage", "schade"),
    "population": Message("population", "bevolking"),
    "fatalities": Message("fatalities", "slachtoffers"),
    "mortality": Message("mortality", "mortaliteit"),
    "terrain": Message("terrain", "bodemhoogte"),
    "land_use": Message("land use", "landgebruik"),
    "water_level": Message("water level", "waterstand"),
    "classes": Message("class map", "klassenkaart"),
    "duration": Message("flood duration", "overstromingsduur"),
    "time": Message("time of an event", "tijdstip"),
    "other": Message("map of another quantity", "kaart van een andere grootheid"),
}
# A name is cut off here, which bounds the time that the patterns take.
_LONGEST_NAME = 500


def label(layer: str) -> str:
    """Return what messages call a layer, in both languages. A layer without a label goes by its field's name."""
    return _LABELS.get(layer, layer)


def words_of(name: str) -> str:
    """Return a name's words and numbers in lower case, between single spaces."""
    return " ".join(re.findall(r"[a-z]+|\d+", name[:_LONGEST_NAME].lower()))


def layer_named(name: str) -> str | None:
    """Return the layer that a name tells, whether its words are joined (MaxRisingSpeed) or not."""
    name = _SIGNED_LEVEL.sub(" ", name[:_LONGEST_NAME])
    split = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)
    readings = [" ".join(_CIRCUMSTANCES.sub(" ", words_of(text)).split()) for text in (name, split)]
    for layer, pattern in _LAYERS:
        if any(re.search(pattern, words) for words in readings):
            return layer
    return None


def layer_among(names: Sequence[str]) -> str | None:
    """Return the layer of a band with several names. The first counts, unless a later one is more exact.

    `hmax` may be described as a water level, and `speed` as the rate at which the water rises.
    """
    layers = [layer for layer in map(layer_named, names) if layer]
    if not layers:
        return None
    if layers[0] == "max_velocity" and "rise_rate" in layers:
        return "rise_rate"
    if layers[0] == "max_depth":
        return next((layer for layer in layers if layer in (*NO_DEPTHS, "terrain")), "max_depth")
    return layers[0]


def mentions_flow(name: str) -> bool:
    """Say whether a speed is named as that of the current. A bare "speed" may be that of the rise."""
    pattern = rf"stroom|flow|current|velocit|\bmaxc\b|\bvmax\b|\bucmag\b|{_SHORT_FOR_VELOCITY}"
    return re.search(pattern, words_of(name)) is not None


def mentions_maximum(name: str) -> bool:
    """Say whether a name tells of the highest value over time."""
    return re.search(r"max|peak|piek|highest|hoogste|grootste", words_of(name)) is not None


def is_no_maximum(name: str) -> bool:
    """Say whether a name tells of a mean, a minimum, one moment or a difference."""
    pattern = r"\b(minim\w+|mean|average|gemiddelde?|initial|initiele|final|difference|diff)\b|verschil|^min\b"
    pattern += rf"|(depth|diepte) min$|\b(na|after) \d+ {_TIME_UNIT}\b"
    # After a number, "min" is the minutes of a shower, except in D-HYDRO's numbered Fourier analyses.
    pattern += r"|(?<!\d )\bmin (water ?)?(depth|diepte)|\bfourier \d+ min\b"
    return re.search(pattern, _CIRCUMSTANCES.sub(" ", words_of(name))) is not None


def base_name(file_name: str) -> PurePosixPath:
    """Return a file's name without its folder, in lower case."""
    return PurePosixPath(PurePosixPath(file_name.replace("\\", "/").lower()).name)


def stem_of(file_name: str) -> str:
    """Return a file's name without folder and suffix, in its own capitals."""
    return PurePosixPath(file_name.replace("\\", "/")).stem


def layer_in_file_name(file_name: str) -> str | None:
    """Return the layer that a file's name tells. Its folder and its suffix do not count."""
    return layer_named(stem_of(file_name))
