"""`riskportal calc`: run one calculation, with no services."""

import argparse
import json
import sys
from pathlib import Path

from plugins.sdk import BadInput, Context, registry, runner
from plugins.sdk.files import files_from, local_files
from riskportal.commands.input_file import read_input
from riskportal.commands.readable import readable_output


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plugin", metavar="PLUGIN")
    parser.add_argument("file", metavar="FILE", help="JSON or YAML; paths in it are relative to it; - is stdin")
    parser.add_argument("--json", action="store_true", help="print the whole output as JSON")
    parser.add_argument("--seed", type=int, default=0, help="for plugins that sample (default 0)")
    parser.add_argument("--output-dir", type=Path, metavar="FOLDER", help="where to write result grids")


def run(arguments: argparse.Namespace) -> None:
    plugin = registry.get(arguments.plugin)
    if not 0 <= arguments.seed < 2**32:
        raise BadInput(f"give a number from 0 to {2**32 - 1}", "--seed")
    data = read_input(arguments.file)
    context = Context(seed=arguments.seed, output_folder=_made(arguments.output_dir))
    with files_from(local_files(Path(arguments.file).parent)):
        output = runner.run(plugin, data, context).output
    if arguments.json:
        print(json.dumps(output, indent=2))
    else:
        text = readable_output(plugin, output)
        print(text.encode(sys.stdout.encoding, errors="replace").decode(sys.stdout.encoding))


def _made(folder: Path | None) -> Path | None:
    try:
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(f"cannot make {folder}: {error.strerror}", "--output-dir") from None
    return folder
