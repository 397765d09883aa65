"""Load the demo step by step. The ledger says which steps are done, so nothing is loaded twice."""

# English only: this module speaks through the command line.

from collections.abc import Callable

from assessments.demo import levees, members, national, norms, polder, summary
from assessments.demo.stage import Stage
from assessments.ledger import ledger
from assessments.ledger.models import LedgerEntry

_DONE = "demo.loaded"
# A step that was interrupted runs again from its start, so each must be safe to repeat.
STEPS: dict[str, tuple[str, Callable[[Stage], None]]] = {
    "dike rings": ("the 78 dike-ring parts", national.load_areas),
    "polder": ("an invented polder with its breach scenarios", polder.load),
    "national risk": ("the national FN curve for both reference situations", national.assess),
    "sections": ("invented sections around the invented polder", levees.load),
    "levees": ("every mechanism on those sections, and their assembly", levees.assess),
    "worked polder": ("the worked polder of the 2024 regional method", levees.assess_worked_polder),
    "polder risk": ("the invented polder's individual risk", polder.assess),
    "norms": ("acceptable risk, optimal safety and the cheapest protection", norms.assess),
}


def load(say: Callable[[str], None], while_waiting: Callable[[], None]) -> list[str]:
    """Take the steps that are not done yet, and return the lines that tell a newcomer how to sign in and what is there.

    The workers must be running. `while_waiting` is called again and again until a step's jobs have ended.
    """
    stage = Stage(members.ensure(), while_waiting)
    done = set(LedgerEntry.objects.filter(action=_DONE).values_list("details__step", flat=True))
    for number, (name, (description, step)) in enumerate(STEPS.items(), start=1):
        if name not in done:
            say(f"Demo {number}/{len(STEPS)}: {description}")
            step(stage)
            with ledger.writing(stage.province):
                ledger.record([ledger.Event(_DONE, stage.province, {"step": name})])
    return [*members.sign_ins(), "", *summary.headlines(stage.auditor)]
