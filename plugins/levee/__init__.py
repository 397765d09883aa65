"""One description of a levee's cross-section, for all mechanisms and the screening.

`finding.py` finds the levee on a surface line. It takes the ridges from `ridges.py`, which describes each by its
`flanks.py` and its `foot.py`, and chooses among them by `groundwater.py` or `shape.py`. `water/` holds the statistics
of the outside level.

The water lies on the left and the polder on the right. Distances are in m, and levels in m NAP.
"""

from plugins.levee.candidates import candidate_levees
from plugins.levee.characteristic_points import CharacteristicPoints, characteristic_points_field
from plugins.levee.finding import find_landmarks, possible_levees
from plugins.levee.landmarks import Berm, Ditch, Landmark, Landmarks, Point, landmarks_field
from plugins.levee.terrain import with_ground_at_walls, without_slivers

# Raise it when the same input gives another answer. The results of the plugins that run this package then turn stale.
__version__ = "1.1.0"

__all__ = [
    "Berm",
    "CharacteristicPoints",
    "Ditch",
    "Landmark",
    "Landmarks",
    "Point",
    "candidate_levees",
    "characteristic_points_field",
    "find_landmarks",
    "landmarks_field",
    "possible_levees",
    "with_ground_at_walls",
    "without_slivers",
]
