"""Take an audit bundle apart and put it together again, as someone who alters one would."""

import hashlib
import io
import json
import zipfile

MANIFEST = "manifest-sha256.txt"


def unpacked(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(members, path):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def with_new_manifest(members):
    lines = [
        f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in members.items() if name != MANIFEST
    ]
    return members | {MANIFEST: "".join(lines).encode()}


def edited(members, name, **fields):
    return members | {name: json.dumps(json.loads(members[name]) | fields).encode()}
