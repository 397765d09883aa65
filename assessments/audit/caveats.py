"""What weakens a result, in itself or anywhere up its chain.

These are unverified defaults, what-ifs, examples, a partial LIR and unapproved work. They are derived from the lineage
and not stored, so they also hold for results of earlier releases. They name no other result, since the reader may not
be allowed to see it.
"""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q

from assessments.audit import coverage, unapproved
from assessments.runs import examples
from assessments.runs.models import Result, Setup
from assessments.runs.review.basis import Basis
from plugins.sdk.context import unverified_default_in

# What an individual risk's `max_lir` leaves out. A norm reads that one number, and cannot tell.
_LEFT_OUT_OF_LIR = {
    # A verdict of "fails" does not tell whether there are gaps as well, but the counts do.
    "not_simulated": (
        coverage.WITH_GAPS
        | Q(output__neighbourhoods_not_simulated__gt=0)
        | Q(output__neighbourhoods_without_data__gt=0)
    ),
    "deep_part": Q(output__deep_parts__contains=[{"above_limit": True}]),
    "other_threats": Q(output__combined__meets_limit=False),
}
LIR_OMISSIONS = tuple(_LEFT_OUT_OF_LIR)


@dataclass(frozen=True)
class UnverifiedDefault:
    """`plugin` used it. It is `inherited` if that was in another result, on which this one rests."""

    default: str
    plugin: str
    inherited: bool


@dataclass(frozen=True)
class Caveats:
    unverified_defaults: list[UnverifiedDefault]
    example: bool
    rests_on_exploratory: bool
    """Of what-ifs and examples, which only an explicit reference or an example saved as real work can reach."""
    lir_leaves_out: list[str]
    """Those of `LIR_OMISSIONS` that hold for an individual risk on which it rests."""
    rests_on_unapproved: bool
    """On work that waits for its review, or on a draft that has taken the place of approved work."""
    rests_on_rejected: bool


def caveats_of(result: Result, moment: datetime | None = None) -> Caveats:
    """The review of what it rests on is taken as it stands, or as it stood at the moment."""
    basis = Basis([result.pk], moment)
    upstream_ids = sorted(basis.linked_ids - {result.pk})
    own = _unverified_defaults([result.pk])
    inherited = _unverified_defaults(upstream_ids)
    named_already = {default for _plugin, default in own}
    defaults = [UnverifiedDefault(default, plugin, inherited=False) for plugin, default in own]
    for plugin, default in inherited:
        if default not in named_already:
            defaults.append(UnverifiedDefault(default, plugin, inherited=True))
    return Caveats(
        unverified_defaults=defaults,
        example=examples.is_example(result.setup),
        rests_on_exploratory=_any_exploratory(upstream_ids),
        lir_leaves_out=_left_out(upstream_ids),
        rests_on_unapproved=unapproved.lies_under(result, basis),
        rests_on_rejected=result.pk in basis.resting_on_rejected(),
    )


def _left_out(result_ids: list[int]) -> list[str]:
    of_plugin = Result.objects.filter(pk__in=result_ids, assessment__plugin=coverage.PLUGIN)
    risk_ids = list(of_plugin.values_list("pk", flat=True))
    risks = Result.objects.filter(pk__in=risk_ids)
    return [name for name, condition in _LEFT_OUT_OF_LIR.items() if risks.filter(condition).exists()]


def _unverified_defaults(result_ids: list[int]) -> list[tuple[str, str]]:
    """Pairs of a plugin and a default, each once."""
    warned = Result.objects.filter(pk__in=result_ids, warning_count__gt=0)
    found = set()
    for plugin, warnings in warned.values_list("assessment__plugin", "output__warnings").distinct():
        found |= {(plugin, default) for warning in warnings if (default := unverified_default_in(warning))}
    return sorted(found)


def _any_exploratory(result_ids: list[int]) -> bool:
    setups = Setup.objects.filter(results__in=result_ids)
    if setups.filter(exploratory=True).exists():
        return True
    typed_in = setups.exclude(parameters={}).values_list("assessment__plugin", "parameters")
    return any(examples.has_example_parameters(plugin, parameters) for plugin, parameters in typed_in)
