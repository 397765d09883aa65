"""What the result says about the defaults that it took, and about input that has no effect."""

from plugins.risk.bathtub.basin import Basin
from plugins.risk.bathtub.inputs import IDEAL_WEIR, USUAL_BREACH_WIDTH, USUAL_WORST_CASE_WEIGHT, BathtubInput
from plugins.risk.bathtub.outputs import Flood
from plugins.sdk import Context, Message

_LARGE_RING_M2 = 20e6
_TELLING_DRY_SHARE = 0.05


def warn_about_floods(given: BathtubInput, basin: Basin, floods: list[Flood], context: Context) -> None:
    """`floods` has the flood at design load first."""
    design = floods[0]
    if len(floods) == 1:
        _warn_of_one_scenario(given, context)
    else:
        _warn_of_breach_width(given, floods[1], context)
        if given.worst_case_weight == 0:
            context.warn(
                Message(
                    "worst_case_weight is 0, so the worst case and any scenario above design load do not count.",
                    "worst_case_weight is 0, dus het ergste geval en een bovenmaatgevend scenario tellen niet mee.",
                )
            )
    if given.weir_coefficient == IDEAL_WEIR:
        context.warn_unverified(
            Message(
                "a weir coefficient of {value} √m/s, that of an ideal broad crest",
                "een overlaatcoëfficiënt van {value} √m/s, die van een ideale brede kruin",
                value=IDEAL_WEIR,
            )
        )
    if given.lowest_crest is None and not given.boezem:
        context.warn(
            Message(
                "Without lowest_crest, the ring is taken to fill to the outside water level.",
                "Zonder lowest_crest is aangenomen dat de dijkring volloopt tot de buitenwaterstand.",
            )
        )
    if design.limited_by == "lowest_crest":
        context.warn(
            Message(
                "lowest_crest lies under the outside water level at design load, and limits the depth. That "
                "holds only if water can run off over that crest; if not, leave lowest_crest out.",
                "lowest_crest ligt onder de buitenwaterstand bij ontwerpbelasting, en begrenst de diepte. Dat geldt "
                "alleen als water over die kruin kan wegstromen; laat lowest_crest anders weg.",
            )
        )
    _warn_of_sill(given, basin, design, context)
    if basin.areas[-1] > _LARGE_RING_M2:
        context.warn(
            Message(
                "The rules are for very small rings. Over 2,000 ha, parts may fill far faster than the mean.",
                "De regels zijn voor zeer kleine dijkringen. Boven 2.000 ha kunnen delen veel sneller vollopen dan "
                "gemiddeld.",
            )
        )
    dry_share = 1 - design.flooded_area_m2 / basin.areas[-1]
    if given.people and dry_share > _TELLING_DRY_SHARE:
        context.warn(
            Message(
                "People are spread evenly over the terrain, so {share:.0%} of them stay dry at design load. If "
                "they live on the low ground, leave the high ground out of terrain.",
                "De mensen zijn gelijk over het terrein verdeeld, dus {share:.0%} van hen blijft droog bij "
                "ontwerpbelasting. Wonen zij op het lage deel, laat het hoge deel dan uit terrain weg.",
                share=dry_share,
            )
        )


def _warn_of_one_scenario(given: BathtubInput, context: Context) -> None:
    context.warn(
        Message(
            "The scenario above design load is left out, which lowers the mortality: give decimation_height.",
            "Het bovenmaatgevende scenario is weggelaten, wat de mortaliteit verlaagt: geef decimation_height.",
        )
    )
    unused = []
    if given.above_design_breach_width is not None:
        unused.append("above_design_breach_width")
    if given.worst_case_weight != USUAL_WORST_CASE_WEIGHT:
        unused.append("worst_case_weight")
    if unused:
        context.warn(
            Message(
                "Not used without decimation_height: {names}.",
                "Niet gebruikt zonder decimation_height: {names}.",
                names=", ".join(unused),
            )
        )


def _warn_of_breach_width(given: BathtubInput, above_design: Flood, context: Context) -> None:
    width = above_design.breach_width
    if given.above_design_breach_width is None and given.breach_width != USUAL_BREACH_WIDTH:
        context.warn(
            Message(
                "The breach above design load is taken as {width:g} m wide, beside {design:g} m at design load; "
                "give above_design_breach_width for another width.",
                "Voor de bovenmaatgevende bres is een breedte van {width:g} m aangehouden, naast {design:g} m bij "
                "ontwerpbelasting; geef above_design_breach_width voor een andere breedte.",
                width=width,
                design=given.breach_width,
            )
        )
    elif width < given.breach_width:
        context.warn(
            Message(
                "above_design_breach_width ({width:g} m) is less than breach_width ({design:g} m), which lowers "
                "the mortality. A higher load seldom makes a narrower breach; check both.",
                "above_design_breach_width ({width:g} m) is kleiner dan breach_width ({design:g} m), wat de "
                "mortaliteit verlaagt. Een hogere belasting geeft zelden een smallere bres; controleer beide.",
                width=width,
                design=given.breach_width,
            )
        )


def _warn_of_sill(given: BathtubInput, basin: Basin, design: Flood, context: Context) -> None:
    if given.sill_level is None:
        if basin.levels[-1] > basin.bottom:
            context.warn(
                Message(
                    "Without sill_level, the bottom of the breach is taken as low as it can be: {level:g} m NAP. "
                    "Give sill_level if the ground behind the breach is higher.",
                    "Zonder sill_level is de bodem van de bres zo laag genomen als kan: {level:g} m NAP. Geef "
                    "sill_level als het maaiveld achter de bres hoger ligt.",
                    level=design.sill_level,
                )
            )
    elif design.sill_level is not None and given.sill_level < design.sill_level:
        context.warn(
            Message(
                "sill_level is not used, since water cannot run in below the ground or the boezem's bed, at "
                "{level:g} m NAP.",
                "sill_level is niet gebruikt, omdat water niet kan binnenstromen onder het maaiveld of de "
                "boezembodem, op {level:g} m NAP.",
                level=design.sill_level,
            )
        )
