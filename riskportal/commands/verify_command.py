"""`riskportal verify`: check an installation or an audit bundle."""

import argparse
import re
import sys
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from plugins.sdk import BadInput
from riskportal.commands.exit_status import FAILED, SUCCEEDED

if TYPE_CHECKING:
    from assessments.audit.bundles.bundle_checks import Bundle, Summary

_HEAD = re.compile(r"([1-9][0-9]{0,17}):([0-9a-f]{64})")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bundle", nargs="?", type=Path, metavar="BUNDLE", help="check this zip, not the installation")
    parser.add_argument("--head", metavar="SEQUENCE:HASH", help="a ledger head noted earlier, which must still stand")
    parser.add_argument(
        "--recompute",
        choices=["all", "result", "none"],
        help="of a bundle: every result in it (the default), only the one that it is about, or none",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.bundle is None:
        if arguments.recompute:
            raise BadInput("this applies to a bundle; in the portal, use results/ID/replay", "--recompute")
        return verify_installation(arguments.head)
    if arguments.head is not None:
        raise BadInput("this applies to an installation, since a bundle holds only a part of the ledger", "--head")
    return _verify_bundle(arguments.bundle, arguments.recompute or "all")


def _say(line: str) -> None:
    """Print a line. What was tampered with may hold control characters, which must not reach the terminal."""
    shown = "".join(map(_printable, line[:1000]))
    print(shown.encode(sys.stdout.encoding, errors="replace").decode(sys.stdout.encoding), flush=True)


def _printable(character: str) -> str:
    if character.isprintable():
        return character
    return "?"


def verify_installation(written_head: str | None, left_out: Collection[str] = ()) -> int:
    """Print the findings and return the exit status. Files with a hash in `left_out` are not checked."""
    from riskportal.services.running import database

    noted = _HEAD.fullmatch((written_head or "").strip().lower())
    if written_head is not None and not noted:
        raise BadInput("give the sequence number, a colon and the hash of 64 digits, as verify prints them", "--head")
    with database():
        from assessments.audit.verification import review_checks
        from assessments.audit.verification.installation import MOST_FAULTS, Head, verify

        noted_head = None
        if noted:
            noted_head = Head(int(noted[1]), noted[2])
        found = verify(noted_head, left_out)
        # The rules of review can only be applied to records that are intact.
        if not found.faults:
            for remark in review_checks.remarks():
                _say(f"REMARK: {remark}. It stays approved.")
    for fault in found.faults:
        _say(f"FAULT: {fault}")
    if found.faults:
        if len(found.faults) == MOST_FAULTS:
            _say(f"The check stopped at {MOST_FAULTS} faults.")
        return FAILED
    entries = 0
    if found.head:
        entries = found.head.sequence
    _say(f"OK: {entries:,} ledger entries, {found.records:,} records and {found.files:,} files are intact.")
    if noted:
        _say(f"History has only grown since entry {noted[1]}.")
    if found.head:
        _say(f"Ledger head: {found.head}")
    return SUCCEEDED


def _verify_bundle(path: Path, recompute: str) -> int:
    from assessments.audit.bundles import bundle_checks

    try:
        with bundle_checks.opened(path) as bundle:
            summary = bundle.check()
            _describe(summary)
            chosen = {"all": summary.result_ids, "result": [summary.result_id], "none": []}[recompute]
            verdicts = {pk: _recomputed(bundle, pk) for pk in chosen}
    except bundle_checks.Fault as fault:
        _say(f"FAULT: {fault}")
        return FAILED
    except BadInput as error:
        raise error.within(str(path)) from None
    except OSError as error:
        _say(f"NOT CHECKED: {error}")
        return FAILED
    return _conclude(verdicts, len(summary.result_ids))


def _describe(summary: "Summary") -> None:
    result = summary.result
    _say(f"Result {summary.result_id}: {summary.plugin} {result['plugin_version']}, version {result['version']}")
    _say(f"Made by {summary.author} at {result['created_at']}")
    _say(f"Review: {summary.status}")
    if summary.stale_reason:
        _say(f"Stale: {summary.stale_reason}")
    _say(f"Hash: {summary.hash}")
    _say(f"Intact: {summary.records} records, {summary.ledger_entries} ledger entries and {summary.files} files.")
    if summary.withheld:
        _say(f"Incomplete: {summary.withheld} of its sources could not be read by whoever made this bundle.")


def _recomputed(bundle: "Bundle", result_id: int) -> str:
    comparison = bundle.recompute(result_id)
    _say(f"Recomputing result {result_id}: {comparison.verdict.replace('_', ' ')}. {comparison.message}")
    return comparison.verdict


def _conclude(verdicts: dict[int, str], results: int) -> int:
    if different := [pk for pk, verdict in verdicts.items() if verdict == "different"]:
        _say(f"FAULT: result {different[0]} does not follow from its input")
        return FAILED
    if "not_installed" in verdicts.values():
        _say("NOT CHECKED: install the plugin versions named above, or check the hashes alone with --recompute none")
        return FAILED
    _say(f"OK: the bundle is intact; {len(verdicts)} of its {results} results were recomputed and agree.")
    return SUCCEEDED
