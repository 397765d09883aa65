"""How people must read a stored individual risk: what was not simulated has no value, and earns no "meets"."""

from typing import Any

from plugins.risk.exposure.without_value import WITHOUT_VALUE
from plugins.sdk.plugin import OutputView

_RISKS = ("lir", "pr", "total_lir", "mortality", "worst_case_mortality")


def _shown(output: dict[str, Any]) -> dict[str, Any]:
    shown = dict(output)
    if rows := output.get("neighbourhoods"):
        shown["neighbourhoods"] = [_shown_row(row, output.get("lir_limit")) for row in rows]
    if output.get("verdict") == "incomplete":
        shown["meets_limit"] = None
    return shown


def _shown_row(row: dict[str, Any], limit: float | None) -> dict[str, Any]:
    if row.get("coverage") not in WITHOUT_VALUE:
        return row
    shown = row | dict.fromkeys(_RISKS)
    # Where other areas alone pass the limit, that is known whatever this area adds.
    if limit and (row["total_lir"] or 0) > limit:
        shown["total_lir"] = row["total_lir"]
    return shown


def _omissions(output: dict[str, Any]) -> list[str]:
    """Return what `max_lir` leaves out. A norm reads that one number, and cannot tell."""
    omissions = []
    # A verdict of "fails" does not tell whether there are gaps as well, but the counts do.
    has_gaps = output["neighbourhoods_not_simulated"] or output["neighbourhoods_without_data"]
    if has_gaps or output["verdict"] == "incomplete":
        omissions.append("not_simulated")
    if any(part.get("above_limit") for part in output["deep_parts"] or ()):
        omissions.append("deep_part")
    if output["combined"] and output["combined"].get("meets_limit") is False:
        omissions.append("other_threats")
    return omissions


VIEW = OutputView(
    shown=_shown,
    shown_reads=("verdict", "max_lir", "meets_limit", "combined", "lir_limit"),
    omissions=_omissions,
    omissions_read=("verdict", "neighbourhoods_not_simulated", "neighbourhoods_without_data", "deep_parts", "combined"),
)
