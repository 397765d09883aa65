"""The warnings in the source, as messages of warnings.po: each value in an f-string becomes {0}, {1} and so on."""

import ast
import itertools
from pathlib import Path

import assessments
import plugins
from plugins.mechanisms.proven_strength import CAVEATS

FOLDERS = [Path(plugins.__file__).parent, *(Path(assessments.__file__).parent / one for one in ("imports", "register"))]


def modules():
    return [ast.parse(path.read_text()) for folder in FOLDERS for path in sorted(folder.rglob("*.py"))]


def template(node):
    if isinstance(node, ast.Constant):
        return node.value
    places = itertools.count()
    return "".join(part.value if isinstance(part, ast.Constant) else f"{{{next(places)}}}" for part in node.values)


def is_text(node):
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def all_text(trees):
    return "\n".join(template(node) for tree in trees for node in ast.walk(tree) if is_text(node))


def warnings(trees):
    """The strings that are passed to a warn function, directly or as a named constant."""
    constants = [node for tree in trees for node in tree.body if isinstance(node, ast.Assign) and is_text(node.value)]
    yield from map(ast.Constant, CAVEATS)
    for node in (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args):
        if ast.unparse(node.func).endswith(("warn", "warn_unverified", "warnings.append")):
            if is_text(said := node.args[0]):
                yield said
            elif isinstance(said, ast.Name):
                yield from (one.value for one in constants if ast.unparse(one.targets[0]) == said.id)
        elif ast.unparse(node.func) == "remarks.add":
            yield ast.Constant(node.args[0].value + ": {0}.")


def numbers(node):
    """The places of the values that are surely numbers."""
    values = [part for part in getattr(node, "values", []) if isinstance(part, ast.FormattedValue)]
    return {at for at, one in enumerate(values) if one.format_spec or ast.unparse(one.value).startswith("one_in(")}
