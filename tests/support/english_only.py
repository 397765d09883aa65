"""Finds the words for users that have no Dutch: `python -m tests.support.english_only [FOLDER ...]`.

Every string in the source that reads as English must stand in a `Message`, a `text`, a `field` or a call to gettext,
unless it is plainly for a programmer or an operator: a docstring, a log line, SQL, a crash, or the API's reference.
"""

import ast
import re
import sys
from functools import cache
from pathlib import Path
from string import Formatter

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ("plugins", "assessments")

_TWO_LANGUAGES = {"Message", "text", "Text"}
_GETTEXT = {"_", "gettext", "gettext_lazy", "gettext_noop", "ngettext", "pgettext", "pgettext_lazy"}
_CRASHES = {"AssertionError", "ImproperlyConfigured", "NotImplementedError", "RuntimeError", "TypeError"}
_API_REFERENCE = {"extend_schema", "extend_schema_view", "OpenApiParameter", "OpenApiResponse", "OpenApiExample"}
_NO_WORDS = {"compile", "fullmatch", "match", "search", "sub", "split", "startswith", "endswith", "execute", "RawSQL"}
_EXEMPT_CALLS = _TWO_LANGUAGES | _GETTEXT | _CRASHES | _API_REFERENCE | _NO_WORDS | {"field", "verbatim"}
# Titles of publications and the data of a plugin's example are not translated.
_EXEMPT_ARGUMENTS = {"references", "example", "help_text"}

_ENGLISH = re.compile(
    r"(?<![\w$./-])(?:the|an|are|not|no|and|or|has|have|must|cannot|with|without|from|for|than|that|this|it|its|"
    r"be|by|at|on|to|as|give|needs|only|more|row|column|line|sheet|unknown|missing|left|above|below|too)(?![\w=(/-])"
    r"|\ba [a-z]",
    re.IGNORECASE,
)
_SQL = re.compile(r"\b(?:SELECT|INSERT|UPDATE|DELETE|CREATE|ALTER|GRANT|REVOKE|WHERE|AND|OR|NOT|CASE|SET|LOCK|AS|ON)\b")
# A module or a statement that is for operators or programs says so, and why, in a comment that starts like this.
_MARK = "# English only: "


def faults_in(path):
    """Yield `path:line: what is wrong` for one source file."""
    source = path.read_text()
    lines = source.splitlines()
    tree = ast.parse(source)
    shown = path.relative_to(ROOT) if path.is_relative_to(ROOT) else path
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and (fault := _fault_in_call(node)):
            yield f"{shown}:{node.lineno}: {fault}"
    if is_for_operators(source):
        return
    for node, wording in _loose_strings(tree, lines):
        if " " in wording and _ENGLISH.search(wording) and not _SQL.search(wording):
            yield f"{shown}:{node.lineno}: no Dutch for {wording[:60]!r}"


def is_for_operators(source):
    """Tell whether a whole module is marked as English only."""
    return f"\n{_MARK}this module" in f"\n{source}"


def _loose_strings(node, lines):
    if isinstance(node, ast.stmt) and _is_marked(node, lines):
        return
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    if isinstance(node, ast.keyword) and node.arg in _EXEMPT_ARGUMENTS:
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node, node.value
        return
    if isinstance(node, ast.JoinedStr):
        yield node, "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
        return
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.Call):
        children = _unexplained_parts(node)
    for child in children:
        yield from _loose_strings(child, lines)


def _unexplained_parts(call):
    if _name(call) == "Message":
        # Its values must have their Dutch too.
        return call.keywords
    is_log = ast.unparse(call.func).startswith("logger.")
    declares_a_field = any(argument.arg == "description_nl" for argument in call.keywords)
    if is_log or declares_a_field or _name(call) in _EXEMPT_CALLS | _field_helpers():
        return []
    return list(ast.iter_child_nodes(call))


@cache
def _field_helpers():
    """The functions that declare a field as `field` does, from a title and its Dutch."""
    sources = [path.read_text() for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")]
    return set(re.findall(r"def (\w+)\([^)]*title: str,\s*nl: str", "".join(sources)))


def _is_marked(statement, lines):
    above = statement.lineno - 2
    while above >= 0 and lines[above].lstrip().startswith("#"):
        if lines[above].lstrip().startswith(_MARK):
            return True
        above -= 1
    return False


def _name(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", "")


def _fault_in_call(call):
    name = _name(call)
    given = {argument.arg for argument in call.keywords}
    if name == "field" and "description" in given and "description_nl" not in given:
        return "a description without description_nl"
    if name == "Message" and any(isinstance(wording, ast.JoinedStr) for wording in call.args):
        return "a message takes templates, not f-strings"
    if name not in ("Message", "text") or not isinstance(call.func, ast.Name):
        return None
    wordings = [wording.value for wording in call.args if isinstance(wording, ast.Constant)]
    if not wordings or len(wordings) < len(call.args):
        return None
    english, dutch = wordings[0], wordings[-1]
    if english == dutch and _ENGLISH.search(re.sub(r"\{.*?\}", "", english)):
        return f"the Dutch is the English: {english[:60]!r}"
    if _placeholders(english) != _placeholders(dutch):
        return f"the two languages have other placeholders: {english[:60]!r}"
    return None


def _placeholders(template):
    return {(name, form) for _, name, form, _ in Formatter().parse(template) if name is not None}


def all_faults(places=FOLDERS):
    for place in places:
        path = ROOT / place
        for source in [path] if path.is_file() else sorted(path.rglob("*.py")):
            if "migrations" not in source.parts:
                yield from faults_in(source)


if __name__ == "__main__":
    faults = list(all_faults(sys.argv[1:] or FOLDERS))
    print(*faults, sep="\n")
    sys.exit(bool(faults))
