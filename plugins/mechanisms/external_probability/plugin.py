from pathlib import Path
from statistics import NormalDist

from plugins.mechanisms.external_probability.models import ExternalInput, ExternalOutput
from plugins.mechanisms.length_effect import warn_of_length_effect
from plugins.sdk import BadInput, Context, Plugin, text
from plugins.standards.mechanisms import ELEMENT_LENGTH_M, STANDARD


def _compute(given: ExternalInput, context: Context) -> ExternalOutput:
    if not given.report.path.is_file() or given.report.path.stat().st_size == 0:
        raise BadInput(f"{given.report.name} is empty or a folder; attach the report as one file", "report")
    if given.mechanism not in STANDARD:
        context.warn(f"{given.mechanism} counts as a mechanism of its own; it fills no gap in {', '.join(STANDARD)}.")
    whole_section = given.holds_for == "section"
    if not whole_section:
        warn_of_length_effect(given.mechanism, given.element_length_m, context)
    if given.probability == 0:
        context.warn("A probability of 0 fills the gap and adds nothing. Check that the report finds it negligible.")
    return ExternalOutput(
        probability=given.probability,
        beta=-NormalDist().inv_cdf(given.probability) if 0 < given.probability < 1 else None,
        mechanism=given.mechanism,
        whole_section=whole_section,
        element_length_m=None if whole_section else given.element_length_m or ELEMENT_LENGTH_M.get(given.mechanism),
        load_group=given.load_group,
        assessed_by=given.assessed_by,
        assessed_on=given.assessed_on,
        report=given.report.name,
        report_sha256=given.report.sha256,
        note=given.note,
    )


plugin = Plugin(
    name="external_probability",
    version="1.0.0",
    runs=("plugins.mechanisms", "plugins.standards"),
    kind="mechanism",
    subject="section",
    title=text("Probability assessed elsewhere", "Elders bepaalde faalkans"),
    description=text(
        "Puts a failure probability on record with its report, so that the assembly counts it.",
        "Legt een faalkans vast met het rapport, zodat de assemblage die meetelt.",
    ),
    input_model=ExternalInput,
    output_model=ExternalOutput,
    compute=_compute,
    headline=("probability", "mechanism", "assessed_by"),
    references=("Veiligheidsbenadering regionale keringen (presentations of 9 April 2024), voorbeelduitwerking",),
    example={
        "mechanism": "macrostability",
        "probability": "1/100000",
        "holds_for": "cross_section",
        "assessed_by": "An invented consultancy",
        "assessed_on": "2024-04-09",
        "report": Path(__file__).with_name("example_report.txt"),
    },
)
