"""The demo's headline results, as lines for a terminal."""

from assessments.accounts.models import User
from assessments.runs.models import Result
from plugins.sdk import one_in

_SHOWN = ("group_risk", "assembly", "individual_risk")


def headlines(viewer: User) -> list[str]:
    """Return a line for each of the demo's main results, with its first three figures."""
    results = Result.objects.current_for(viewer).filter(
        assessment__plugin__in=_SHOWN, organisation__code__startswith="demo-"
    )
    lines = ["Results"]
    for result in results.light().select_related("assessment__subject", "setup").order_by("assessment")[:8]:
        figures = ", ".join(f"{item['path']} {_shown(item['path'], item['value'])}" for item in result.headline[:3])
        lines.append(f"  {result.setup.name or result.assessment}: {figures}")
    return lines


def _shown(path: str, value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    if "probability" in path or "bound" in path:
        return one_in(value)
    return f"{value:.3g}"
