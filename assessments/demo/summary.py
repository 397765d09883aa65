"""The demo's headline results, as lines for a terminal."""

from typing import Any

from assessments.accounts.models import User
from assessments.runs.models import Result
from plugins.sdk import one_in

_SHOWN = ("group_risk", "assembly", "individual_risk")


def headlines(viewer: User) -> list[str]:
    results = Result.objects.current_for(viewer).filter(
        assessment__plugin__in=_SHOWN, organisation__code__startswith="demo-"
    )
    lines = ["Results"]
    for result in results.light().select_related("assessment__subject", "setup").order_by("assessment")[:8]:
        figures = ", ".join(f"{item['path']} {_shown(item['path'], item['value'])}" for item in result.headline[:3])
        lines.append(f"  {result.setup.name or result.assessment}: {figures}")
    return lines


def _shown(path: str, value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return one_in(value) if "probability" in path or "bound" in path else f"{value:.3g}"
