"""The annual probability from exceedance frequencies per discharge that were computed elsewhere."""

import re
from itertools import pairwise

import numpy as np

from plugins.mechanisms.overtopping.inputs import MOST_DISCHARGES
from plugins.mechanisms.overtopping.loads import Adjustment, DischargeFrequency
from plugins.mechanisms.overtopping.outputs import AdjustedFrequency, AdjustmentRecord, OvertoppingOutput
from plugins.mechanisms.overtopping.parameters.defaults import SMALLEST_CRITICAL_L_S_M
from plugins.readers.core.problems import Problems
from plugins.readers.core.tables import Row, read_table, simplified
from plugins.reliability import Array, beta_of, level_quadrature
from plugins.reliability.standard import interpolate
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, File, one_in

MUCH_EXTRAPOLATED = 0.1
# A frequency and a return period in one row agree within this factor, which allows for rounding.
_AGREEMENT = 1.6
_COLUMNS = {
    "discharge_l_s_m": [
        name + unit for name in ("discharge", "overslagdebiet", "debiet", "q") for unit in ("_l_s_m", "_l_m_s", "")
    ],
    "frequency": [
        name + unit
        for name in ("frequency", "exceedance_frequency", "overschrijdingsfrequentie", "frequentie")
        for unit in ("", "_per_year", "_per_jaar", "_1_year", "_1_jaar")
    ],
    "return_period": [
        name + unit
        for name in ("return_period", "terugkeertijd", "herhalingstijd")
        for unit in ("", "_years", "_jaar", "_jaren")
    ],
}

Table = dict[float, float]
"""Frequency per year by discharge in l/s/m, in rising order of discharge."""


def assess_frequencies(
    rows: list[DischargeFrequency] | File, adjustment: Adjustment | None, critical: Quantity, context: Context
) -> OvertoppingOutput:
    try:
        computed = _falling(_table(_read(rows, context) if isinstance(rows, File) else rows))
    except BadInput as error:
        raise error.within("discharge_frequencies") from None
    used, record = computed, None
    if adjustment:
        used = _adjusted(computed, adjustment)
        unadjusted = min(1.0, float(_contributions(computed, critical)[1].sum()))
        record = AdjustmentRecord(
            reason=adjustment.reason, adjusted_by=adjustment.adjusted_by, unadjusted_probability=unadjusted
        )
        context.warn(f"The manager adjusted the frequencies. Without that, the probability is {one_in(unadjusted)}.")
    discharges, contributions = _contributions(used, critical)
    probability = min(1.0, float(contributions.sum()))
    outside = contributions[(discharges < min(used)) | (discharges > max(used))].sum()
    if outside > MUCH_EXTRAPOLATED * probability:
        context.warn(
            f"{outside / probability:.0%} of the probability comes from discharges outside the table "
            f"({min(used):g} to {max(used):g} l/s/m), where it is extrapolated. Add discharges to it."
        )
    if probability > 0.02:
        context.warn_unverified("a frequency ν is turned into an annual probability as 1 − exp(−ν)")
    return OvertoppingOutput(
        probability=probability,
        beta=float(beta_of(probability)),
        adjustment=record,
        discharge_frequencies=[
            AdjustedFrequency(discharge_l_s_m=q, computed_frequency=computed[q], frequency=used[q]) for q in used
        ],
    )


def _contributions(table: Table, critical: Quantity) -> tuple[Array, Array]:
    """P = ∫ (1 − exp(−ν(q))) f(q) dq, with ln ν linear in ln q."""
    discharges, weights = level_quadrature(critical, list(table))
    log_q = np.log(np.maximum(discharges, SMALLEST_CRITICAL_L_S_M))
    log_frequency = interpolate(log_q, np.log(list(table)), np.log(list(table.values())))
    return discharges, -np.expm1(-np.exp(np.minimum(log_frequency, 10))) * weights


def _table(rows: list[DischargeFrequency]) -> Table:
    table = dict(sorted((row.discharge_l_s_m, row.frequency) for row in rows))
    if len(table) < len(rows):
        raise BadInput("a discharge stands twice; give each once")
    return table


def _falling(table: Table) -> Table:
    for low, high in pairwise(table):
        if table[high] > table[low]:
            raise BadInput(
                f"{high:g} l/s/m is exceeded more often than {low:g} l/s/m; "
                "frequencies fall as the discharge rises, and are not return periods"
            )
    return table


def _adjusted(computed: Table, adjustment: Adjustment) -> Table:
    try:
        changes = _table(adjustment.frequencies)
        if unknown := changes.keys() - computed.keys():
            raise BadInput(f"discharge_frequencies has no row for {min(unknown):g} l/s/m; adjust one that it has")
        return _falling(computed | changes)
    except BadInput as error:
        raise error.within("adjustment.frequencies") from None


def _read(file: File, context: Context) -> list[DischargeFrequency]:
    table = read_table(file, _COLUMNS, ["discharge_l_s_m", ("frequency", "return_period")], context.warn)
    if not 2 <= len(table.rows) <= MOST_DISCHARGES:
        raise BadInput(f"give from 2 to {MOST_DISCHARGES} discharges", file.name)
    _check_unit(table.header[table.columns["discharge_l_s_m"]], table.notes, file.name, context)
    problems, rows = Problems(), []
    for row in table.rows:
        with problems.gathering():
            discharge = row["discharge_l_s_m"].number(0.01, 5000, "give litres per second per metre")
            rows.append(DischargeFrequency(discharge_l_s_m=discharge, frequency=_frequency(row)))
    problems.refuse_if_any()
    return rows


def _check_unit(header: str, notes: list[str], name: str, context: Context) -> None:
    """A header without a unit is read as l/s/m, unless a title speaks of m³/s/m."""
    if simplified(header).endswith(("lsm", "lms")):
        return
    if any(re.search(r"m\^?[23²³] ?(/|per )", note, re.IGNORECASE) for note in notes):
        raise BadInput("its title gives the discharges in m³/s/m; give litres per second per metre", name)
    context.warn(f"{name}: the column {header} has no unit, and is read as litres per second per metre.")


def _frequency(row: Row) -> float:
    if "frequency" not in row.table.columns:
        return _from_return_period(row)
    frequency = row["frequency"].fraction(366, "if these are return periods, name the column return_period")
    if frequency < 1e-30:
        raise row["frequency"].refuse("a frequency of 0 has no logarithm; leave this row out")
    if not row["return_period"].is_empty and not 1 / _AGREEMENT <= _from_return_period(row) / frequency <= _AGREEMENT:
        raise row["return_period"].refuse(f"this does not go with the frequency {frequency:g}; mend or drop one column")
    return frequency


def _from_return_period(row: Row) -> float:
    return 1 / row["return_period"].number(1 / 365, 1e29, "give years, or name the column frequency")
