"""No word for a user stands in the source without its Dutch."""

import pytest

from tests.support import english_only


def test_every_message_in_the_source_has_its_dutch():
    assert list(english_only.all_faults()) == []


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ('context.warn("The crest is too low.")', "no Dutch for"),
        ('raise BadInput(f"{name} has no crest", "profile")', "no Dutch for"),
        ('LEFT_OUT = ["the LIR needs people"]', "no Dutch for"),
        ('Message("{why}.", "{why}.", why="it is too low")', "no Dutch for"),
        ('Message("It is too low.", "It is too low.")', "the Dutch is the English"),
        ('text("The crest")', "the Dutch is the English"),
        ('Message("{x:.1f} m", "{x} m", x=1)', "other placeholders"),
        ('Message(f"{x} m", f"{x} m")', "not f-strings"),
        ('field("Crest", "Kruin", description="Its top.")', "without description_nl"),
    ],
)
def test_a_message_without_dutch_is_found(tmp_path, source, fault):
    (tmp_path / "module.py").write_text(source)
    [found] = english_only.faults_in(tmp_path / "module.py")
    assert fault in found


@pytest.mark.parametrize(
    "source",
    [
        'context.warn(Message("{x:g} m is too low.", "{x:g} m is te laag.", x=1))',
        '"""The docstring of a module."""',
        'logger.warning("the broker is out of reach")',
        '# English only: for an operator.\nADVICE = "run the rebuild"',
    ],
)
def test_what_needs_no_more_dutch_passes(tmp_path, source):
    (tmp_path / "module.py").write_text(source)
    assert list(english_only.faults_in(tmp_path / "module.py")) == []
