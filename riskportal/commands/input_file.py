"""A calculation's input, from JSON or YAML."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from assessments.common.documents import check_storable
from plugins.readers.core import limits
from plugins.readers.core.json_text import parse_json
from plugins.readers.core.text import decode, read_text
from plugins.sdk import BadInput, File

_MOST_VALUES = 5_000_000


class _Loader(yaml.SafeLoader):
    """YAML 1.2's plain values. By PyYAML's own 1.1 rules, 1e-5 is text, 010 is eight and 1:30 is ninety."""

    yaml_implicit_resolvers: dict[Any, Any] = {}

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise yaml.MarkedYAMLError(problem="this is no key", problem_mark=key.start_mark)
            if key.value in seen:
                raise yaml.MarkedYAMLError(problem=f"the key {key.value} stands twice", problem_mark=key.start_mark)
            seen.add(key.value)
        return {str(key): value for key, value in super().construct_mapping(node, deep).items()}


for _tag, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    # A leading zero makes it text, as in the code 0363; a field that takes a number still reads it as one.
    "int": r"[-+]?(?:0|[1-9][0-9]{0,30})",
    "float": r"[-+]?(?:[0-9]*\.[0-9]+|[0-9]+\.|[0-9]+(?=[eE]))(?:[eE][-+]?[0-9]+)?",
    "merge": "<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"(?:{_pattern})$"), None)


def read_input(given: str) -> Any:
    """Return the JSON value in the file at this path, or on standard input for `-`."""
    if given == "-":
        name = "standard input"
        text = decode(sys.stdin.buffer.read(limits.MAX_TEXT_BYTES), name)
    elif not Path(given).exists() or Path(given).is_dir():
        raise BadInput(f"there is no file {given}")
    else:
        name = Path(given).name
        text = read_text(File.at(given))
    if not text.strip():
        raise BadInput("it is empty; `riskportal plugins NAME --example` prints an input to start from", name)
    is_yaml = name.lower().endswith((".yaml", ".yml"))
    is_json = name.lower().endswith(".json") or (text.lstrip().startswith("{") and not is_yaml)
    if is_json:
        data = parse_json(text, name)
    else:
        data = _parse_yaml(text, name)
    check_storable(data)
    return data


def _parse_yaml(text: str, name: str) -> Any:
    try:
        data = yaml.load(text.replace("\u00a0", " "), _Loader)  # Text copied from a web page is indented with these.
        too_many = _size(data, {}) > _MOST_VALUES
    except yaml.MarkedYAMLError as error:
        raise _refusal(error, name) from None
    except RecursionError:
        raise BadInput("it is nested too deeply, or refers to itself", name) from None
    except (yaml.YAMLError, ValueError, LookupError, AttributeError, TypeError) as error:
        raise BadInput(f"this is not valid YAML: {error}", name) from None
    if too_many:
        raise BadInput(f"its aliases expand to more than {_MOST_VALUES:,} values", name)
    return data


def _refusal(error: yaml.MarkedYAMLError, name: str) -> BadInput:
    place = name
    if error.problem_mark:
        place = f"{name}, line {error.problem_mark.line + 1}"
    cause = error.problem
    if "'\\t'" in str(cause):
        cause = "indent with spaces, not tabs"
    return BadInput(f"this is not valid YAML: {cause}", place)


def _size(value: Any, known: dict[int, int]) -> int:
    """Count the values with all aliases expanded. `known` holds the count of each list and object met so far."""
    if not isinstance(value, dict | list):
        return 1
    if id(value) not in known:
        items: Iterable[Any] = value
        if isinstance(value, dict):
            items = value.values()
        known[id(value)] = 1 + sum(_size(item, known) for item in items)
    return known[id(value)]
