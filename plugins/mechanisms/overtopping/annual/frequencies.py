"""The annual probability from exceedance frequencies per discharge that were computed elsewhere."""

from itertools import pairwise

import numpy as np

from plugins.mechanisms.overtopping.annual.frequency_file import read_frequencies
from plugins.mechanisms.overtopping.loads import Adjustment, DischargeFrequency
from plugins.mechanisms.overtopping.outputs import AdjustedFrequency, AdjustmentRecord, OvertoppingOutput
from plugins.mechanisms.overtopping.parameters.defaults import SMALLEST_CRITICAL_L_S_M
from plugins.reliability import Array, beta_of, level_quadrature
from plugins.reliability.standard import interpolate
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, File, Message, one_in, text

MUCH_EXTRAPOLATED = 0.1  # as a share of the probability
_FREQUENT = 0.02  # a year; below this, a frequency and its annual probability differ by less than 1%
_LARGEST_LOG_FREQUENCY = 10  # failure is certain long before this, and a larger one could overflow

Frequencies = dict[float, float]
"""Frequency per year by discharge in l/s/m, in rising order of discharge."""

_ADJUSTED = text(
    "The manager adjusted the frequencies. Without that, the probability is {probability}.",
    "De keringbeheerder heeft de frequenties aangepast. Zonder die aanpassing is de kans {probability}.",
)
_EXTRAPOLATED = text(
    "{share:.0%} of the probability comes from discharges outside the table ({lowest:g} to {highest:g} l/s/m), "
    "where it is extrapolated. Add discharges to it.",
    "{share:.0%} van de kans komt van debieten buiten de tabel ({lowest:g} tot {highest:g} l/s/m), "
    "waar die is geëxtrapoleerd. Voeg debieten toe aan de tabel.",
)
_FREQUENCY_TO_PROBABILITY = Message(
    "a frequency ν is turned into an annual probability as 1 − exp(−ν)",
    "een frequentie ν is omgerekend naar een jaarkans als 1 − exp(−ν)",
)
_DISCHARGE_TWICE = Message(
    "a discharge stands twice; give each once", "een debiet staat er twee keer; geef elk één keer"
)
_RISING = text(
    "{high:g} l/s/m is exceeded more often than {low:g} l/s/m; "
    "frequencies fall as the discharge rises, and are not return periods",
    "{high:g} l/s/m wordt vaker overschreden dan {low:g} l/s/m; frequenties dalen als het debiet stijgt, en zijn geen "
    "terugkeertijden",
)
_NO_SUCH_ROW = text(
    "discharge_frequencies has no row for {discharge:g} l/s/m; adjust one that it has",
    "discharge_frequencies heeft geen rij voor {discharge:g} l/s/m; pas een bestaande rij aan",
)


def assess_frequencies(
    rows: list[DischargeFrequency] | File, adjustment: Adjustment | None, critical: Quantity, context: Context
) -> OvertoppingOutput:
    """Return the annual probability that the discharge exceeds the `critical` one, which is in l/s/m."""
    computed = _computed(rows, context)
    used = computed
    record = None
    if adjustment:
        used = _adjusted(computed, adjustment)
        record = _record(adjustment, computed, critical)
        context.warn(_ADJUSTED, probability=one_in(record.unadjusted_probability))

    discharges, contributions = _contributions(used, critical)
    probability = min(1.0, float(contributions.sum()))
    extrapolated = contributions[(discharges < min(used)) | (discharges > max(used))].sum()
    if extrapolated > MUCH_EXTRAPOLATED * probability:
        context.warn(_EXTRAPOLATED, share=extrapolated / probability, lowest=min(used), highest=max(used))
    if probability > _FREQUENT:
        context.warn_unverified(_FREQUENCY_TO_PROBABILITY)
    return OvertoppingOutput(
        probability=probability,
        beta=float(beta_of(probability)),
        adjustment=record,
        discharge_frequencies=[
            AdjustedFrequency(discharge_l_s_m=discharge, computed_frequency=computed[discharge], frequency=frequency)
            for discharge, frequency in used.items()
        ],
    )


def _contributions(table: Frequencies, critical: Quantity) -> tuple[Array, Array]:
    """Return critical discharges q, and what each adds to P = ∫ (1 − exp(−ν(q)))·f(q) dq. ln ν is linear in ln q."""
    discharges, weights = level_quadrature(critical, list(table))
    log_discharges = np.log(np.maximum(discharges, SMALLEST_CRITICAL_L_S_M))
    log_frequencies = interpolate(log_discharges, np.log(list(table)), np.log(list(table.values())))
    frequencies = np.exp(np.minimum(log_frequencies, _LARGEST_LOG_FREQUENCY))
    probabilities = -np.expm1(-frequencies)
    return discharges, probabilities * weights


def _computed(rows: list[DischargeFrequency] | File, context: Context) -> Frequencies:
    try:
        if isinstance(rows, File):
            rows = read_frequencies(rows, context)
        table = _by_discharge(rows)
        _check_falling(table)
    except BadInput as error:
        raise error.within("discharge_frequencies") from None
    return table


def _adjusted(computed: Frequencies, adjustment: Adjustment) -> Frequencies:
    try:
        changes = _by_discharge(adjustment.frequencies)
        if unknown := changes.keys() - computed.keys():
            raise BadInput(_NO_SUCH_ROW.format(discharge=min(unknown)))
        table = computed | changes
        _check_falling(table)
    except BadInput as error:
        raise error.within("adjustment.frequencies") from None
    return table


def _record(adjustment: Adjustment, computed: Frequencies, critical: Quantity) -> AdjustmentRecord:
    _, contributions = _contributions(computed, critical)
    return AdjustmentRecord(
        reason=adjustment.reason,
        adjusted_by=adjustment.adjusted_by,
        unadjusted_probability=min(1.0, float(contributions.sum())),
    )


def _by_discharge(rows: list[DischargeFrequency]) -> Frequencies:
    table = dict(sorted((row.discharge_l_s_m, row.frequency) for row in rows))
    if len(table) < len(rows):
        raise BadInput(_DISCHARGE_TWICE)
    return table


def _check_falling(table: Frequencies) -> None:
    for low, high in pairwise(table):
        if table[high] > table[low]:
            raise BadInput(_RISING.format(high=high, low=low))
