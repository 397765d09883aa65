"""After a change to django.po, compile it with `msgfmt -o django.mo django.po`. These tests need no gettext."""

import ast
import gettext
import re
from pathlib import Path

from django.utils.translation.template import templatize

import assessments

SOURCE = Path(assessments.__file__).parent
CATALOGUE = SOURCE / "web" / "locale" / "nl" / "LC_MESSAGES"
MARKED = re.compile(r"""\b(?:_|gettext(?:_lazy|_noop)?)\(\s*u?("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')\s*\)""")
PLACEHOLDER = re.compile(r"%\(\w+\)s|\{\w+\}")


def marked_strings():
    folders = [SOURCE / "web", SOURCE / "reports"]
    texts = [ast.unparse(ast.parse(path.read_text())) for folder in folders for path in folder.rglob("*.py")]
    texts += [templatize(path.read_text()) for path in (SOURCE / "web").rglob("*.html")]
    return {ast.literal_eval(written) for text in texts for written in MARKED.findall(text)}


def written_translations():
    """By message, with its context before it as gettext keeps it."""
    joined = (CATALOGUE / "django.po").read_text().replace('"\n"', "")
    entries = re.findall(r'^(?:msgctxt "(.*)"\n)?msgid (".+")\nmsgstr (".*")$', joined, re.MULTILINE)
    return {(f"{scope}\x04" if scope else "") + ast.literal_eval(en): ast.literal_eval(nl) for scope, en, nl in entries}


def test_every_string_has_dutch_and_no_dutch_is_left_over():
    assert marked_strings() == {
        english for english, dutch in written_translations().items() if dutch and "\x04" not in english
    }


def test_the_compiled_catalogue_is_that_of_the_source():
    with (CATALOGUE / "django.mo").open("rb") as stream:
        compiled = gettext.GNUTranslations(stream)._catalog
    assert {english: dutch for english, dutch in compiled.items() if english} == written_translations()


def test_a_translation_keeps_its_placeholders():
    for english, dutch in written_translations().items():
        assert sorted(PLACEHOLDER.findall(english)) == sorted(PLACEHOLDER.findall(dutch)), english
