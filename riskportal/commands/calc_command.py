import argparse
import json
from pathlib import Path

from plugins.sdk import Context, registry, runner
from plugins.sdk.files import files_from, local_files


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plugin")
    parser.add_argument("file", type=Path)
    parser.add_argument("--json", action="store_true")


def run(arguments: argparse.Namespace) -> None:
    plugin = registry.get(arguments.plugin)
    with files_from(local_files(arguments.file.parent)):
        outcome = runner.run(plugin, json.loads(arguments.file.read_text()), Context())
    print(json.dumps(outcome.output, indent=2))
