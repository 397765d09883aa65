"""Distances and levels as users give them. Their ranges catch centimetres and millimetres typed for metres."""

from typing import Annotated

from plugins.sdk import within

IN_METRES_NAP = within(-50, 350, "give the level in metres above NAP")
Level = Annotated[float, IN_METRES_NAP]
Distance = Annotated[float, within(-1e6, 1e6, "give metres")]
