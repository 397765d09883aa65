import json
import re

import pytest

from plugins.sdk import BadInput, run
from tests.support.manual import blocks, run_commands
from tests.support.portal import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_walk_through_leads_from_upload_to_result(portal):
    _, walk_through, calculation = blocks("README.md", "sh")
    said = run_commands(walk_through, portal, ROOT, URL=portal.url)
    result = json.loads(said[said.rindex("{") :])
    assert result["version"] == 1
    assert 0 < result["max_lir"] < 0.85e-3, "below flood probability × not evacuated"
    assert "robability" in run_commands(calculation, portal, ROOT)


def test_the_example_plugin_works():
    names = {}
    exec(blocks("docs/writing-a-plugin.md", "python")[0], names)
    plugin = names["plugin"]
    assert run(plugin, plugin.example).output["burrows"] == 10
    with pytest.raises(BadInput, match="per kilometre"):
        run(plugin, {"burrows_per_km": 2000, "length_m": 1})


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere_and_every_page_is_linked():
    broken, reached = [], {ROOT / "README.md"}
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = (page.parent / path).resolve() if path else page
            reached.add(target)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []
    assert set(PAGES) - reached == set()
