"""Simulations that come without a delivery sheet."""

from pathlib import PurePath

from plugins.readers.core.problems import some
from plugins.readers.grids.simulation import layer_of
from plugins.sdk import BadInput, File

_MAIN = (None, "simulation", "max_depth")


def scenarios_in(files: list[File], code: str = "") -> dict[str, dict[str, File]]:
    """Layers by scenario code. Each file is a scenario, unless some are named as further layers of one."""
    main = [file for file in files if layer_of(file.name) in _MAIN]
    further = [file for file in files if file not in main]
    if len(main) > 1 and (further or code):
        raise BadInput(
            f"{some(file.name for file in main)} are several simulations, so it is unclear what belongs to which; "
            "send one scenario at a time, each as a zip, or all with a delivery sheet",
            "files",
        )
    if not further:
        found = {code or PurePath(file.name).stem: {"simulation": file} for file in main}
        if len(found) < len(main):
            raise BadInput("two simulations have the same name, which would be their code; rename one", "files")
        return found
    layers = {layer_of(file.name) or "simulation": file for file in files}
    if len(layers) < len(files):
        raise BadInput("two files are named as the same layer; send one scenario at a time", "files")
    return {code or PurePath((main or further)[0].name).stem: layers}
