import sys

import numpy as np
import pytest
import rasterio

from assessments.audit.comparison.recomputation import _same_grid
from plugins.sdk import BadInput, registry
from tests.support.outside import SITE


def replay(client, result):
    return client.finish(client.post(f"results/{result['id']}/replay", expect=202)["id"])["report"]


def test_a_replay_uses_the_frozen_input_and_adds_no_result(api, chain):
    api.waterboard.change(f"sections/{chain.section['id']}", inputs={"test_level": 0})
    assert [replay(api.auditor, one)["verdict"] for one in (chain.margin, chain.total)] == ["identical"] * 2
    assert len(api.auditor.list("results")) == 3
    api.other_province.post(f"results/{chain.margin['id']}/replay", expect=404)


def test_asking_twice_starts_one_job(api, chain):
    first, second = (api.auditor.post(f"results/{chain.total['id']}/replay", expect=202) for _ in range(2))
    assert first["id"] == second["id"]


@pytest.mark.parametrize(("drift", "verdict"), [(1e-9, "within_tolerance"), (1e-4, "different")])
def test_a_small_probability_is_judged_by_its_own_size(api, reinstall, drift, verdict):
    from outside_plugins import FreeboardOutput

    result = api.waterboard.assess("freeboard", {"crest_level": 2, "water_level": 0})
    reinstall("freeboard", compute=lambda *_: FreeboardOutput(freeboard=2, probability=1e-8 * (1 + drift)))
    report = replay(api.auditor, result)
    assert report["verdict"] == verdict
    assert [one["path"] for one in report["differences"]] == ["probability"]


def test_a_file_that_is_no_longer_written_is_a_difference(api, chain, reinstall):
    from outside_plugins import TotalOutput

    reinstall("total", compute=lambda *_: TotalOutput(total=3.75))
    report = replay(api.auditor, chain.total)
    assert report["verdict"] == "different"
    assert report["differences"][0]["path"] == "file total.txt"


def test_a_refusal_is_a_difference(api, chain, reinstall):
    def refuse(*_):
        raise BadInput("no longer allowed", "terms")

    reinstall("total", compute=refuse)
    report = replay(api.auditor, chain.total)
    assert report["verdict"] == "different"
    assert "terms: no longer allowed" in report["message"]


def test_it_says_plainly_when_the_version_is_not_installed(api, chain, reinstall, monkeypatch):
    reinstall("total", version="1.1.0")
    report = replay(api.auditor, chain.total)
    assert report["verdict"] == "not_installed"
    assert report["message"] == "total 1.0.0 is not installed; 1.1.0 is. Nothing was recomputed."
    with monkeypatch.context() as uninstalled:
        uninstalled.setattr(sys, "path", [folder for folder in sys.path if folder != str(SITE)])
        registry.forget()
        assert "nor is any other version" in replay(api.auditor, chain.total)["message"]


def test_grids_are_compared_by_their_cells(tmp_path):
    def grid(name, value, **options):
        layout = {"width": 2, "height": 1, "count": 1, "dtype": "float64", "transform": rasterio.Affine.scale(5, -5)}
        with rasterio.open(tmp_path / name, "w", driver="GTiff", **layout, **options) as written:
            written.write(np.array([[[np.nan, value]]]))
        return tmp_path / name

    assert _same_grid(grid("a.tif", 1e-7), grid("b.tif", 1e-7, compress="deflate"))
    assert not _same_grid(grid("a.tif", 1e-7), grid("c.tif", 1.01e-7))


def test_a_report_is_whole_in_dutch(api, reinstall):
    from outside_plugins import FreeboardOutput

    result = api.waterboard.assess("freeboard", {"crest_level": 2.5, "water_level": 0})
    changed = FreeboardOutput(**result["output"] | {"freeboard": 2.25})
    reinstall("freeboard", compute=lambda *_: changed)
    job = api.auditor.finish(api.auditor.post(f"results/{result['id']}/replay", expect=202)["id"])
    assert job["report"]["message"] == "freeboard was 2.5 and is now 2.25."
    in_dutch = api.auditor.get(f"jobs/{job['id']}", headers={"Accept-Language": "nl"})
    assert in_dutch["report"]["message"] == "freeboard was 2,5 en is nu 2,25."
