"""Damage to a file: to its bytes, its words, or the structure of a JSON document, zip or HDF5 file."""

import io
import json
import re
import struct
import zipfile
from random import Random

import h5py
import numpy as np

_WORDS = [
    *("", " ", "0", "-0", "-1", "1", "2", "1.5", "1,250", "-999", "-9999", "40000", "999999999", "9" * 30, "9" * 5000),
    *("1e30", "-1e30", "1e308", "1e999", "1e-320", "nan", "inf", "null", "true", "1/0", "0/0", "1/1e-320", "50%", "%"),
    *("***", "#N/A", '"', "'", ";", ",", "\t", "\n", "[", "{", "[]", "{}", "&a", "*a", "!!set", "<<", "\\", ".."),
    *("\0", "é", "²", "٣", "\u00a0", "\ufeff", "\\ud800", "x" * 200_000, "[" * 3000),
]
_VALUES = [None, True, 0, -1, 0.5, 1e308, -1e308, 10**400, "", "x", "\0", "\ud800", [], {}, [[]], [None], [1], {"x": 1}]
_NUMBERS = [0, -1, 1e-30, 1e9, 3e38, 1e300, np.nan, np.inf, -np.inf]
_EDGES = [0, 1, 2, 127, 128, 255, 256, 2**15, 2**16 - 1, 2**20, 2**31 - 1, 2**31, 2**32 - 1]


def mutated(data, seed):
    """The same seed gives the same damage."""
    random = Random(seed)
    for _ in range(random.choice([1, 1, 2, 3])):
        data = _once(data, random)
    return data


def _once(data, random):
    if data.startswith(b"PK"):
        fitting = [_zip_member] * 4
    elif data.startswith(b"\x89HDF"):
        fitting = [_dataset] * 4
    elif b"\0" in data[:200]:
        fitting = [_byte, _integer, _integer, _word]
    else:
        fitting = [_word, _word, _word, _line] + [_json_value] * 6 * data.startswith(b"{")
    try:
        return random.choice([*fitting, random.choice([_byte, _integer, _stretch])])(data, random)
    except Exception:  # Earlier damage left no structure to work on.
        return _stretch(data, random)


def _position(data, random):
    """Half of them near the start, where headers are."""
    return random.randrange(min(len(data), random.choice([400, len(data)])) or 1)


def _byte(data, random):
    at = _position(data, random)
    return data[:at] + bytes([random.randrange(256)]) + data[at + 1 :]


def _integer(data, random):
    at, code = _position(data, random) // 2 * 2, random.choice(["<H", "<I", ">I"])
    packed = struct.pack(code, random.choice(_EDGES) % 256 ** struct.calcsize(code))
    return data[:at] + packed + data[at + len(packed) :]


def _stretch(data, random):
    start, end = sorted(random.randrange(len(data) + 1) for _ in range(2))
    return random.choice([data[:end], data[:start] + data[end:], data[:end] + data[start:]])


def _word(data, random):
    words = list(re.finditer(random.choice([rb"-?\d[\d.]*", rb"[\w.-]+", rb"[^\w\s]"]), data))
    word = random.choice(words)
    other = random.choice(words)[0] if random.random() < 0.2 else random.choice(_WORDS).encode()
    if random.random() < 0.15:
        return data.replace(word[0], other[:50])
    return data[: word.start()] + other + data[word.end() :]


def _line(data, random):
    lines = data.splitlines(keepends=True)
    at = random.randrange(len(lines))
    lines[at : at + 1] = random.choice([[], [lines[at]] * 2, [random.choice(lines)], [lines[at]] * 300])
    return b"".join(lines)


def _places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from _places(value[key])


def _json_value(data, random):
    document = json.loads(data)
    places = list(_places(document))
    (holder, key), (other, other_key) = random.choice(places), random.choice(places)
    if random.random() < 0.2:
        del holder[key]
    else:
        holder[key] = random.choice([*_VALUES, *[json.loads(json.dumps(other[other_key]))] * 4])
    return json.dumps(document).encode()


def _zip_member(data, random):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = random.choice(list(members))
    if random.random() < 0.15:
        members[_word(name.encode(), random).decode()[:300]] = members.pop(name)
    else:
        members[name] = _once(members[name], random)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _dataset(data, random):
    stream = io.BytesIO(data)
    with h5py.File(stream, "r+") as file:
        name = random.choice(list(file))
        values, action = file[name][()].astype(float), random.randrange(3)
        if action == 0:
            attribute = random.choice(["units", "_FillValue", "scale_factor", "add_offset", "axis", "grid_mapping"])
            file[name].attrs[attribute] = random.choice([*_NUMBERS, "", "km", "cm", "x", "days since 1", [1, 2], []])
        elif action == 1:
            values.flat[random.choice([random.randrange(values.size), slice(None)])] = random.choice(_NUMBERS)
            file[name][...] = values
        else:
            del file[name]
            file[name] = random.choice([values.T, values[:1], values[:0], values[None], values.ravel(), 1.0, "text"])
    return stream.getvalue()
