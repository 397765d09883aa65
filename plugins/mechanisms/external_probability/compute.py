"""Check a probability from elsewhere, and put it in the form that the assembly reads."""

from plugins.mechanisms.external_probability.models import ExternalInput, ExternalOutput
from plugins.mechanisms.length_effect import warn_of_length_effect
from plugins.sdk import BadInput, Context, Message, joined, text
from plugins.sdk.probability import reliability_index
from plugins.standards.mechanisms import ELEMENT_LENGTH_M, STANDARD

_NO_REPORT = text(
    "{file} is empty or a folder; attach the report as one file",
    "{file} is leeg of een map; voeg het rapport als één bestand bij",
)
_OWN_MECHANISM = text(
    "{mechanism} counts as a mechanism of its own; it fills no gap in {standard}.",
    "{mechanism} telt als een eigen faalmechanisme; het vult geen hiaat in {standard}.",
)
_ZERO_PROBABILITY = Message(
    "A probability of 0 fills the gap and adds nothing. Check that the report finds it negligible.",
    "Een kans van 0 vult het hiaat en telt niets op. Controleer of het rapport de kans verwaarloosbaar acht.",
)


def compute(given: ExternalInput, context: Context) -> ExternalOutput:
    """Return the given probability with its reliability index, its element length and the hash of its report."""
    report = given.report
    if not report.path.is_file() or report.path.stat().st_size == 0:
        raise BadInput(_NO_REPORT.format(file=report.name), "report")
    if given.mechanism not in STANDARD:
        context.warn(_OWN_MECHANISM, mechanism=given.mechanism, standard=joined(STANDARD))

    whole_section = given.holds_for == "section"
    element_length = None
    if not whole_section:
        warn_of_length_effect(given.mechanism, given.element_length_m, context)
        element_length = given.element_length_m or ELEMENT_LENGTH_M.get(given.mechanism)

    if given.probability == 0:
        context.warn(_ZERO_PROBABILITY)
    # At 0 and 1 the index is infinite, which JSON cannot hold.
    beta = None
    if 0 < given.probability < 1:
        beta = reliability_index(given.probability)

    return ExternalOutput(
        probability=given.probability,
        beta=beta,
        mechanism=given.mechanism,
        whole_section=whole_section,
        element_length_m=element_length,
        load_group=given.load_group,
        assessed_by=given.assessed_by,
        assessed_on=given.assessed_on,
        report=report.name,
        report_sha256=report.sha256,
        note=given.note,
    )
