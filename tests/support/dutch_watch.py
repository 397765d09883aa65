"""A pytest plugin that fails any test in which the product warns or refuses with a string that has lost its Dutch.

`english_only` reads the source, and cannot see a message that an f-string or a `str` field strips on its way.
"""

import linecache
import re
import sys
from pathlib import Path

import pytest

from assessments.common.errors import Refusal
from plugins.sdk import Context, Message, Output, Problem
from tests.support.english_only import is_for_operators

ROOT = Path(__file__).resolve().parents[2]
_PRODUCT = tuple(str(ROOT / folder) for folder in ("plugins", "assessments"))
# These only hand on what a plugin or a test said, and an outside plugin may say it in a plain string.
_GO_BETWEENS = ("sdk/errors.py", "sdk/validation.py", "jobs/lifecycle.py", "jobs/execution.py", "api/problems.py")
# This hands on Django's own refusals, which Django has put in the request's language.
_GO_BETWEENS += ("accounts/administration.py",)


def _watch(monkeypatch, owner, method, said_by, lost):
    original = getattr(owner, method)

    def watched(self, *arguments, **options):
        original(self, *arguments, **options)
        for said in said_by(self):
            is_plain_prose = isinstance(said, str) and not isinstance(said, Message) and re.search(r"\w \w", said)
            if is_plain_prose and (place := _place_in_the_product(sys._getframe(1))):
                lost.add(f"{place}: {said[:100]}")

    monkeypatch.setattr(owner, method, watched)


def _place_in_the_product(frame):
    if frame.f_code.co_name == "__init__" and frame.f_code.co_filename.endswith("sdk/errors.py"):
        frame = frame.f_back
    file = frame.f_code.co_filename
    # A page may refuse in words that gettext has put in the request's language.
    if '(_("' in linecache.getline(file, frame.f_lineno):
        return None
    if file.startswith(_PRODUCT) and not file.endswith(_GO_BETWEENS) and not is_for_operators(Path(file).read_text()):
        return f"{Path(file).relative_to(ROOT)}:{frame.f_lineno}"
    return None


@pytest.fixture(autouse=True)
def no_message_loses_its_dutch():
    lost = set()
    # A patcher of its own, since a test may undo the shared one.
    with pytest.MonkeyPatch.context() as patch:
        _watch(patch, Problem, "__init__", lambda problem: [problem.message], lost)
        _watch(patch, Refusal, "__init__", lambda refusal: refusal.args[:1], lost)
        _watch(patch, Context, "warn", lambda context: context.warnings[-1:], lost)
        _watch(patch, Output, "__init__", lambda output: [*output.warnings, *getattr(output, "left_out", ())], lost)
        yield
    assert not lost, "\n".join(["These messages have no Dutch:", *sorted(lost)])
