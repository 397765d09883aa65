"""Small plugins that know only the SDK."""

import ctypes
import dataclasses
import math
import tempfile
import time
from typing import Literal

from plugins.sdk import BadInput, File, MechanismOutput, Model, Output, Plugin, field, text


class FreeboardInput(Model):
    crest_level: float = field("Crest level", "Kruinhoogte", unit="m NAP")
    water_level: float = field("Water level", "Waterstand", unit="m NAP", default_from="section:inputs.test_level")


class FreeboardOutput(MechanismOutput):
    freeboard: float = field("Freeboard", "Waakhoogte", unit="m")


def _freeboard(given, context):
    margin = given.crest_level - given.water_level
    if margin < 0.1:
        context.warn("The freeboard is under 0.1 m.")
    return FreeboardOutput(freeboard=margin, probability=min(1.0, 10 ** (-4 * margin)))


freeboard = Plugin(
    name="freeboard",
    version="1.0.0",
    kind="mechanism",
    subject="section",
    title=text("Freeboard", "Waakhoogte"),
    description=text("Every quarter metre of freeboard is ten times safer."),
    input_model=FreeboardInput,
    output_model=FreeboardOutput,
    compute=_freeboard,
    example={"crest_level": 0.5, "water_level": -0.25},
    headline=("probability", "freeboard"),
)


class TotalInput(Model):
    terms: list[float] = field("Terms", "Termen", [])
    file: File | None = field("File with more terms", "Bestand met meer termen", None)
    factor: float = field("Factor", "Factor", 1.0)


class TotalOutput(Output):
    total: float = field("Total", "Totaal")


def _total(given, context):
    more = [float(word) for word in given.file.path.read_text().split()] if given.file else []
    result = TotalOutput(total=given.factor * math.fsum([*given.terms, *more]))
    if path := context.output_file("total.txt"):
        path.write_text(str(result.total))
    return result


total = Plugin(
    name="total",
    version="1.0.0",
    kind="calculator",
    title=text("Total", "Totaal"),
    description=text("Adds numbers."),
    input_model=TotalInput,
    output_model=TotalOutput,
    compute=_total,
    example={"terms": [1, 2]},
    headline=("total",),
)


class UnrulyInput(Model):
    act: Literal["work", "refuse", "crash", "hang", "eat_memory", "segfault", "litter"] = field("Act", "Gedrag")
    seconds: float = field("Seconds of work", "Seconden werk", 0.0)


def _unruly(given, context):
    started, eaten = time.monotonic(), []
    while (spent := time.monotonic() - started) < given.seconds:
        context.progress(spent / given.seconds, "Working.")
        time.sleep(0.02)
    if given.act == "refuse":
        raise BadInput("this cannot be computed; choose another act", "act")
    if given.act == "crash":
        raise ZeroDivisionError("a secret of the server")
    if given.act == "segfault":
        ctypes.string_at(0)
    while given.act == "eat_memory" and len(eaten) < 100:
        eaten.append(b"x" * 2**25)
        time.sleep(0.02)
    if given.act == "litter":
        tempfile.mkstemp(prefix="litter-")
    if given.act in ("hang", "eat_memory", "litter"):
        time.sleep(3600)
    return TotalOutput(total=given.seconds)


unruly = Plugin(
    name="unruly",
    version="1.0.0",
    kind="calculator",
    title=text("Unruly", "Onhandelbaar"),
    description=text("Misbehaves on request."),
    input_model=UnrulyInput,
    output_model=TotalOutput,
    compute=_unruly,
    example={"act": "work"},
)
unruly_large = dataclasses.replace(unruly, name="unruly_large", heavy=True)
