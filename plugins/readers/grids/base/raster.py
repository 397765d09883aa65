"""What every format's reader gives: bands that can be read a window at a time."""

import tempfile
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field

import numpy as np

from plugins.readers.grids.base.frame import Frame, Window

RD = 28992
DRY_BELOW_M = np.float32(0.01)
# The rise rate is the mean over this range of depths: the first 1.5 m of Deltares (2011), section 2.3.2.
RISE_FROM_M = np.float32(0.02)
RISE_TO_M = np.float32(1.5)
# By the same section, the rise rate counts in mortality from this depth on, and between these two rates.
DEEP_WATER_M = 2.1
SLOW_RISE_M_PER_H = 0.5
FAST_RISE_M_PER_H = 4.0
# With more than this share of the deep cells filling within one time step, the steps are too long.
NOTABLE_SHARE = 0.01


class Raster(ABC):
    """One layer. `name` is what messages call it; `epsg` is None where the file does not say."""

    unit = ""
    stored_as_integers = False
    unit_from_name = False
    """Whether the values were converted because of a name alone, which is weaker evidence than a tag."""
    time_step_h = 0.0
    """Of the time series that a rise rate was derived from."""

    def __init__(self, name: str, frame: Frame, epsg: int | None = RD) -> None:
        self.name = name
        self.frame = frame
        self.epsg = epsg

    @abstractmethod
    def read(self, window: Window) -> np.ndarray:
        """Return a new, contiguous float32 array, with NaN where there is no data."""


class ArrayRaster(Raster):
    """Values that are held in memory."""

    def __init__(self, name: str, frame: Frame, values: np.ndarray, epsg: int | None = RD) -> None:
        super().__init__(name, frame, epsg)
        self._values = values

    def read(self, window: Window) -> np.ndarray:
        return np.array(self._values[window], np.float32, order="C")


class SpooledRaster(Raster):
    """Values that were worked out once, north to south, and wait in a temporary file if they are many."""

    def __init__(self, name: str, frame: Frame, epsg: int | None, resources: ExitStack) -> None:
        super().__init__(name, frame, epsg)
        self._spool = resources.enter_context(tempfile.SpooledTemporaryFile(32 * 2**20))  # noqa: SIM115

    def append(self, values: np.ndarray) -> None:
        """Add the next values, in the order of the rows."""
        self._spool.write(np.ascontiguousarray(values, np.float32).ravel().data)

    def read(self, window: Window) -> np.ndarray:
        rows, columns = window
        values = np.empty((rows.stop - rows.start, self.frame.columns), np.float32)
        self._spool.seek(rows.start * self.frame.columns * values.itemsize)
        self._spool.readinto(values.data)
        return np.ascontiguousarray(values[:, columns])


@dataclass(frozen=True)
class Band:
    """A layer that a file offers. `names` are what the file calls it; a `derived` one yields to a delivered one.

    `unit` is its unit tag, where that is known before the band is opened. A band that `holds_classes` has a legend.
    """

    names: tuple[str, ...]
    open: Callable[[], Raster]
    derived: bool = False
    unit: str = ""
    holds_classes: bool = False


@dataclass(frozen=True)
class GridFile:
    """An opened file, with the bands that it offers.

    The bands of a file that `is_computed` are worked out in our own units, whatever the file is called.
    `components` names the parts of a velocity along one axis, which are no speed and so no band.
    """

    name: str
    bands: list[Band]
    tags: dict[str, str] = field(default_factory=dict)
    is_computed: bool = False
    components: tuple[str, ...] = ()
