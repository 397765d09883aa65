import argparse
import tempfile
from pathlib import Path

from benchmarks.load import portals, pressure, scaling
from benchmarks.release import unpacked_release


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Measure the portal under a national load.")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the filled portals here, for the next run")
    parser.add_argument("--only", choices=["scaling", "crowd", "workers"])
    parser.add_argument(
        "--areas", type=int, choices=[50, 100, 200], default=100, help="in the large portal; the small one has a tenth"
    )
    parser.add_argument("--matching", default="", metavar="REGEX", help="time only the addresses that match")
    parser.add_argument("--without-release", action="store_true", help="time only the code of today")
    parser.add_argument("--in-full", action="store_true", help="also list the addresses that meet the target")
    return parser.parse_args()


def _scaling(arguments: argparse.Namespace, folder: Path, release: Path) -> None:
    tenth = arguments.areas // 10
    before = {}
    if not arguments.without_release:
        with (
            portals.of_release(folder, tenth, release) as small,
            portals.of_release(folder, arguments.areas, release) as large,
        ):
            before = scaling.measure(small, large, arguments.matching, least_turns=1)
    with portals.of_today(folder, tenth, release) as small, portals.of_today(folder, arguments.areas, release) as large:
        today = scaling.measure(small, large, arguments.matching, least_turns=3)
    print("\n".join(scaling.report(today, before, arguments.in_full)), flush=True)


def main() -> None:
    arguments = _parse()
    with tempfile.TemporaryDirectory() as scratch, unpacked_release() as release:
        folder = (arguments.keep or Path(scratch)).resolve()
        if arguments.only in (None, "scaling"):
            _scaling(arguments, folder, release)
        if arguments.only in (None, "crowd"):
            with portals.of_today(folder, arguments.areas, release) as large:
                pressure.crowd(large.portal, large.facts)
        if arguments.only in (None, "workers"):
            one, two = (pressure.stability_jobs_per_second(Path(scratch), workers) for workers in (1, 2))
            print(f"Stability jobs a second: {one:.2f} with one worker, {two:.2f} with two ({two / one:.2f} times)")


main()
