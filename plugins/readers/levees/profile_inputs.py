"""Where a cross-section that was read goes in the inputs that the mechanisms of a levee section share."""

from typing import Any

from plugins.readers.levees.dam import CrossSection


def with_cross_section(inputs: dict[str, Any], cross_section: CrossSection) -> dict[str, Any]:
    """Return a section's inputs with a new surface. The characteristic points of the old surface go with it."""
    updated = {name: value for name, value in inputs.items() if name != "characteristic_points"}
    updated["surface"] = cross_section.surface_line
    if cross_section.characteristic_points:
        updated["characteristic_points"] = cross_section.characteristic_points
    return updated
