"""Reads exceedance frequencies per discharge from a CSV or Excel file, as Promotor or Hydra-NL computes them."""

import re

from plugins.mechanisms.overtopping.loads import (
    GIVE_LITRES,
    LARGEST_DISCHARGE_L_S_M,
    LARGEST_FREQUENCY,
    MOST_DISCHARGES,
    SMALLEST_DISCHARGE_L_S_M,
    SMALLEST_FREQUENCY,
    DischargeFrequency,
)
from plugins.readers.core.problems import Problems
from plugins.readers.core.tables import Row, read_table, simplified
from plugins.sdk import BadInput, Context, File, Message, text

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
_PER_CUBIC_METRE = re.compile(r"m\^?[23²³] ?(/|per )", re.IGNORECASE)

_ROW_COUNT = text("give from 2 to {most} discharges", "geef 2 tot {most} debieten")
_IN_CUBIC_METRES = Message(
    "its title gives the discharges in m³/s/m; give litres per second per metre",
    "volgens de titel staan de debieten in m³/s/m; geef liters per seconde per meter",
)
_NO_UNIT = text(
    "{file}: the column {column} has no unit, and is read as litres per second per metre.",
    "{file}: de kolom {column} heeft geen eenheid, en is gelezen als liters per seconde per meter.",
)
_MAY_BE_RETURN_PERIODS = Message(
    "if these are return periods, name the column return_period",
    "zijn dit terugkeertijden, noem de kolom dan return_period",
)
_MAY_BE_FREQUENCIES = Message("give years, or name the column frequency", "geef jaren, of noem de kolom frequency")
_ZERO_FREQUENCY = Message(
    "a frequency of 0 has no logarithm; leave this row out",
    "een frequentie van 0 heeft geen logaritme; laat deze rij weg",
)
_COLUMNS_DISAGREE = text(
    "this does not go with the frequency {frequency:g}; mend or drop one column",
    "dit past niet bij de frequentie {frequency:g}; verbeter of verwijder een van beide kolommen",
)


def read_frequencies(file: File, context: Context) -> list[DischargeFrequency]:
    """Return the rows of a table that has discharges in l/s/m, with frequencies a year or return periods in years."""
    table = read_table(file, _COLUMNS, ["discharge_l_s_m", ("frequency", "return_period")], context.warn)
    if not 2 <= len(table.rows) <= MOST_DISCHARGES:
        raise BadInput(_ROW_COUNT.format(most=MOST_DISCHARGES), file.name)
    _check_unit(table.header[table.columns["discharge_l_s_m"]], table.notes, file.name, context)
    problems = Problems()
    rows = []
    for row in table.rows:
        with problems.gathering():
            discharge = row["discharge_l_s_m"].number(SMALLEST_DISCHARGE_L_S_M, LARGEST_DISCHARGE_L_S_M, GIVE_LITRES)
            rows.append(DischargeFrequency(discharge_l_s_m=discharge, frequency=_frequency(row)))
    problems.refuse_if_any()
    return rows


def _check_unit(header: str, notes: list[str], file_name: str, context: Context) -> None:
    """Warn that a header without a unit is read as l/s/m, or refuse it if a title speaks of m³/s/m."""
    if simplified(header).endswith(("lsm", "lms")):
        return
    if any(_PER_CUBIC_METRE.search(note) for note in notes):
        raise BadInput(_IN_CUBIC_METRES, file_name)
    context.warn(_NO_UNIT, file=file_name, column=header)


def _frequency(row: Row) -> float:
    if "frequency" not in row.table.columns:
        return _from_return_period(row)
    frequency = row["frequency"].fraction(LARGEST_FREQUENCY, _MAY_BE_RETURN_PERIODS)
    if frequency < SMALLEST_FREQUENCY:
        raise row["frequency"].refuse(_ZERO_FREQUENCY)
    if row["return_period"].is_empty:
        return frequency
    ratio = _from_return_period(row) / frequency
    if not 1 / _AGREEMENT <= ratio <= _AGREEMENT:
        raise row["return_period"].refuse(_COLUMNS_DISAGREE.format(frequency=frequency))
    return frequency


def _from_return_period(row: Row) -> float:
    return 1 / row["return_period"].number(1 / 365, 1e29, _MAY_BE_FREQUENCIES)
