"""How people must read stored consequences: a neighbourhood that was not simulated has no value, and not 0."""

from typing import Any

from plugins.risk.exposure.without_value import WITHOUT_VALUE
from plugins.sdk.plugin import OutputView

_CONSEQUENCES = ("fatalities", "fatalities_without_evacuation", "affected", "flooded_area_m2", "damage")


def _shown(output: dict[str, Any]) -> dict[str, Any]:
    shown = dict(output)
    if rows := output.get("neighbourhoods"):
        shown["neighbourhoods"] = [_shown_row(row) for row in rows]
    return shown


def _shown_row(row: dict[str, Any]) -> dict[str, Any]:
    if row.get("coverage") not in WITHOUT_VALUE:
        return row
    # A delivered grid of damage may have values where the depth has none.
    return row | {name: row[name] or None for name in _CONSEQUENCES}


VIEW = OutputView(shown=_shown)
