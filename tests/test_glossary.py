"""The glossary's Dutch is the Dutch that the portal speaks."""

import ast
import gettext
import re
from functools import cache

import pytest

from tests.support.english_only import FOLDERS, ROOT

CATALOGUE = ROOT / "assessments/web/locale/nl/LC_MESSAGES/django.mo"


def glossary_terms():
    page = (ROOT / "docs/glossary.md").read_text()
    terms = re.findall(r"^\| [^|]+ \| ([^|]+) \| [^|]+ \|$", page, re.MULTILINE)
    return [term for term in terms if term != "Nederlands"]


def dutch_in_call(call):
    """Yield the Dutch that a message, a text or a field is given."""
    wordings = [argument.value for argument in call.keywords if argument.arg == "description_nl"]
    if getattr(call.func, "id", None) in ("Message", "text", "field"):
        wordings += call.args[1:2]
    for wording in wordings:
        if isinstance(wording, ast.Constant):
            yield wording.value


@cache
def dutch_of_the_product():
    """Return the Dutch of pages, labels and messages, in lower case and without placeholders.

    The plugins' figures and the translations for release 1.0.0 are left out, since their words cannot change.
    """
    with CATALOGUE.open("rb") as stream:
        wordings = list(gettext.GNUTranslations(stream)._catalog.values())
    for folder in FOLDERS:
        for path in (ROOT / folder).rglob("*.py"):
            if path.name == "figures.py" or "release_1_0" in path.parts:
                continue
            for node in ast.walk(ast.parse(path.read_text())):
                if isinstance(node, ast.Call):
                    wordings.extend(dutch_in_call(node))
    return re.sub(r"\{.*?\}", "", "\n".join(wordings)).lower()


def is_spoken(term):
    # A plural counts too.
    return re.search(rf"\b{re.escape(term.lower())}(en|s)?\b", dutch_of_the_product()) is not None


def test_every_dutch_term_of_the_glossary_occurs_in_the_product():
    terms = glossary_terms()
    assert len(terms) > 100
    assert [term for term in terms if not is_spoken(term)] == []


@pytest.mark.parametrize(
    "synonym",
    ["aanleverblad", "fragility curve", "grootboek", "herhalingstijd", "opdrijfveiligheid", "startgetal", "wat-als"],
)
def test_the_product_uses_no_second_word_for_a_term(synonym):
    assert not is_spoken(synonym)
