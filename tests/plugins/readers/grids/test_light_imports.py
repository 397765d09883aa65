"""The web server imports a part of the grid readers, and must stay small."""

import subprocess
import sys

SCRIPT = """
import sys
import plugins.readers.grids.base.names
import plugins.readers.grids.breaches
import plugins.readers.grids.formats.tags
import plugins.readers.grids.simulation
import plugins.risk.consequences.plugin
import plugins.risk.individual_risk.plugin
print(*(name for name in ("h5py", "numba", "rasterio", "scipy") if name in sys.modules))
"""


def test_the_models_of_a_simulation_load_no_reader():
    loaded = subprocess.run([sys.executable, "-c", SCRIPT], check=True, capture_output=True, text=True).stdout
    assert loaded.split() == []
