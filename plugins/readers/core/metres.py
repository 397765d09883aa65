"""Distances and levels as users give them. Their ranges catch centimetres and millimetres typed for metres."""

from typing import Annotated

from plugins.sdk import Message, within

LOWEST_LEVEL = -50  # m NAP
HIGHEST_LEVEL = 350  # m NAP
LOWEST_WATER = -10.0  # m NAP; the deepest polder lies at about −7
GIVE_METRES_NAP = Message("give the level in metres above NAP", "geef het niveau in meters ten opzichte van NAP")

IN_METRES_NAP = within(LOWEST_LEVEL, HIGHEST_LEVEL, GIVE_METRES_NAP)
Level = Annotated[float, IN_METRES_NAP]
Distance = Annotated[float, within(-1e6, 1e6, Message("give metres", "geef meters"))]
