"""Refuse an assessment that would rest on its own result."""

import re

from assessments.common.documents import objects_with
from assessments.register.files import FROM
from assessments.runs.inputs.references import Frozen
from assessments.runs.models import Assessment, Edge, Result, Setup
from plugins.sdk import BadInput, Message, joined

_ASSESSMENT = re.compile(r"assessments/([0-9]{1,18})")


def _read_by(assessment_ids: set[int]) -> list[tuple[int, int]]:
    """Return (reader, read) pairs: the assessments that these name in their parameters, or read in their results."""
    setups = Setup.objects.newest().filter(assessment__in=assessment_ids)
    pairs = [
        (reader, int(match[1]))
        for reader, parameters in setups.values_list("assessment", "parameters")
        for _, reference in objects_with(FROM, parameters)
        if (match := _ASSESSMENT.match(str(reference[FROM])))
    ]
    results = Result.objects.newest().filter(setup__in=setups)
    edges = Edge.objects.filter(result__in=results, use=Edge.Use.READ, upstream__isnull=False)
    return pairs + list(edges.values_list("result__assessment", "upstream__assessment"))


def refuse_cycle(assessment: Assessment, frozen: Frozen) -> set[int]:
    """Return the ids of the assessments that the input rests on, unless the assessment itself is among them."""
    upstream = frozen.upstream_ids()
    if not upstream:
        return set()
    read_directly = Result.objects.filter(pk__in=upstream).values_list("assessment", flat=True)
    # A search in breadth. Each assessment notes its reader, so that a cycle can be spelt out.
    reached_from = dict.fromkeys(read_directly, assessment.pk)
    frontier = set(reached_from)
    while frontier and assessment.pk not in reached_from:
        found = {read: reader for reader, read in _read_by(frontier) if read not in reached_from}
        reached_from |= found
        frontier = set(found)
    if assessment.pk in reached_from:
        loop = [assessment.pk, reached_from[assessment.pk]]
        while loop[-1] != assessment.pk:
            loop.append(reached_from[loop[-1]])
        chain = joined([f"assessments/{pk}" for pk in reversed(loop)], Message(" reads ", " leest "))
        raise BadInput(
            Message(
                "the references form a cycle: {chain}. Pin one of them to a version with results/ID",
                "de verwijzingen vormen een kring: {chain}. Zet er een vast op een versie met results/ID",
                chain=chain,
            )
        )
    return set(reached_from)
