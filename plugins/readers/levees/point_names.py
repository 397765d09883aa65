"""The names of the characteristic points. Mechanisms import these without the cost of loading a reader."""

CHARACTERISTIC_POINTS = {
    "outer_surface": "Maaiveld buitenwaarts",
    "channel_toe": "Teen geul",
    "channel_top": "Insteek geul",
    "outer_toe": "Teen dijk buitenwaarts",
    "outer_berm_edge": "Kruin buitenberm",
    "outer_berm_start": "Insteek buitenberm",
    "outer_crest": "Kruin buitentalud",
    "traffic_load_outer": "Verkeersbelasting kant buitenwaarts",
    "traffic_load_inner": "Verkeersbelasting kant binnenwaarts",
    "inner_crest": "Kruin binnentalud",
    "inner_berm_start": "Insteek binnenberm",
    "inner_berm_edge": "Kruin binnenberm",
    "inner_toe": "Teen dijk binnenwaarts",
    "ditch_top_levee_side": "Insteek sloot dijkzijde",
    "ditch_bottom_levee_side": "Slootbodem dijkzijde",
    "ditch_bottom_polder_side": "Slootbodem polderzijde",
    "ditch_top_polder_side": "Insteek sloot polderzijde",
    "inner_surface": "Maaiveld binnenwaarts",
}
"""What DAM calls each characteristic point, by our name for it."""

WATER_TO_POLDER = (
    *("outer_surface", "outer_toe", "outer_berm_edge", "outer_berm_start", "outer_crest"),
    *("inner_crest", "inner_berm_start", "inner_berm_edge", "inner_toe"),
    *("ditch_top_levee_side", "ditch_bottom_levee_side", "ditch_bottom_polder_side", "ditch_top_polder_side"),
    "inner_surface",
)
"""The characteristic points that have a fixed order along a cross-section."""
