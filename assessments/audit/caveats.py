"""What weakens a result, in itself or anywhere up its chain.

These are unverified defaults, what-ifs, examples, a partial LIR and unapproved work. They are derived from the lineage
and not stored, so they also hold for results of earlier releases. They name no other result, since the reader may not
be allowed to see it.
"""

from dataclasses import dataclass
from datetime import datetime

from assessments.audit import coverage, unapproved
from assessments.common.language import stored_messages
from assessments.runs import examples
from assessments.runs.models import Result, Setup
from assessments.runs.review.basis import Basis
from plugins.sdk.context import unverified_default_in

LIR_OMISSIONS = ("not_simulated", "deep_part", "other_threats")
"""What a LIR can leave out, as the API names it. A plugin's `view` says which of these hold for an output."""


@dataclass(frozen=True)
class UnverifiedDefault:
    """A default that `plugin` used. It is `inherited` if that was in another result, on which this one rests."""

    default: str
    plugin: str
    inherited: bool


@dataclass(frozen=True)
class Caveats:
    unverified_defaults: list[UnverifiedDefault]
    example: bool
    rests_on_exploratory: bool
    """On what-ifs and examples, which only an explicit reference or an example saved as real work can reach."""
    lir_leaves_out: list[str]
    """Those of `LIR_OMISSIONS` that hold for an individual risk on which it rests."""
    rests_on_unapproved: bool
    """On work that waits for its review, or on a draft that has taken the place of approved work."""
    rests_on_rejected: bool


def caveats_of(result: Result, moment: datetime | None = None) -> Caveats:
    """Return a result's caveats. The review of what it rests on is taken as it stands, or stood at the moment."""
    basis = Basis([result.pk], moment)
    upstream_ids = sorted(basis.linked_ids - {result.pk})
    own = _unverified_defaults([result.pk])
    inherited = _unverified_defaults(upstream_ids)
    named_already = {default for _plugin, default in own}
    defaults = [UnverifiedDefault(default, plugin, inherited=False) for plugin, default in own]
    for plugin, default in inherited:
        if default not in named_already:
            defaults.append(UnverifiedDefault(default, plugin, inherited=True))
    omissions = coverage.omissions(upstream_ids)
    return Caveats(
        unverified_defaults=defaults,
        example=examples.is_example(result.setup),
        rests_on_exploratory=_any_exploratory(upstream_ids),
        lir_leaves_out=[name for name in LIR_OMISSIONS if name in omissions],
        rests_on_unapproved=unapproved.lies_under(result, basis),
        rests_on_rejected=result.pk in basis.resting_on_rejected(),
    )


def _unverified_defaults(result_ids: list[int]) -> list[tuple[str, str]]:
    """Return each pair of a plugin and an unverified default that these results warn of, once."""
    warned = Result.objects.filter(pk__in=result_ids, warning_count__gt=0)
    found = set()
    for plugin, warnings, dutch in warned.values_list("assessment__plugin", "output__warnings", "dutch").distinct():
        for warning in stored_messages(warnings, dutch):
            if default := unverified_default_in(warning):
                found.add((plugin, default))
    return sorted(found)


def _any_exploratory(result_ids: list[int]) -> bool:
    """Tell whether any of these results is a what-if, or was computed from its plugin's example."""
    setups = Setup.objects.filter(results__in=result_ids)
    if setups.filter(exploratory=True).exists():
        return True
    typed_in = setups.exclude(parameters={}).values_list("assessment__plugin", "parameters")
    return any(examples.has_example_parameters(plugin, parameters) for plugin, parameters in typed_in)
