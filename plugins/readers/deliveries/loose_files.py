"""Simulations that come without a delivery sheet."""

from pathlib import PurePath

from plugins.readers.core.problems import some
from plugins.readers.grids.simulation import layer_of
from plugins.sdk import BadInput, File, Message, text

DEPTH_LAYERS = ("simulation", "max_depth")
"""The layers that give a simulation its depths. The others only add to one of these."""

_SEVERAL_SIMULATIONS = text(
    "{names} are several simulations, so it is unclear what belongs to which; "
    "send one scenario at a time, each as a zip, or all with a delivery sheet",
    "{names} zijn meerdere simulaties, dus het is onduidelijk wat waarbij hoort; "
    "stuur één scenario tegelijk, elk als zip, of alles met een aanleverformulier",
)
_SAME_NAME = Message(
    "two simulations have the same name, which would be their code; rename one",
    "twee simulaties hebben dezelfde naam, en die zou hun code worden; hernoem er één",
)
_SAME_LAYER = Message(
    "two files are named as the same layer; send one scenario at a time",
    "twee bestanden zijn volgens hun naam dezelfde laag; stuur één scenario tegelijk",
)


def scenarios_in(files: list[File], code: str = "") -> dict[str, dict[str, File]]:
    """Return the layers of each scenario, by its code. Without `code`, that is the name of its main file.

    Each file is a scenario, unless some are named as further layers of one.
    """
    main = [file for file in files if layer_of(file.name) in (None, *DEPTH_LAYERS)]
    further = [file for file in files if file not in main]
    if len(main) > 1 and (further or code):
        raise BadInput(_SEVERAL_SIMULATIONS.format(names=some(file.name for file in main)), "files")
    if not further:
        scenarios = {code or PurePath(file.name).stem: {"simulation": file} for file in main}
        if len(scenarios) < len(main):
            raise BadInput(_SAME_NAME, "files")
        return scenarios
    layers = {layer_of(file.name) or "simulation": file for file in files}
    if len(layers) < len(files):
        raise BadInput(_SAME_LAYER, "files")
    first = [*main, *further][0]
    return {code or PurePath(first.name).stem: layers}
