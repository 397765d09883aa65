"""The map with 15,000 neighbourhoods and 10,000 sections, all invented, on loopback: python -m benchmarks.map

It starts a portal of its own, and opens its pages in Chromium with the background map off.
"""

import argparse
import io
import json
import shutil
import statistics
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from playwright.sync_api import Page, sync_playwright
from pyproj import Transformer

from riskportal.commands.readable import aligned
from tests.support.polder import IN_RD, rd_features
from tests.support.portal import PASSWORD, Portal

NEIGHBOURHOODS, METRES_BETWEEN_POINTS, CELL_SIZE = 15_000, 40, 250
WEST, SOUTH, EAST, NORTH = 62_000, 340_000, 242_000, 605_000
COUNTRY = shapely.box(WEST, SOUTH, EAST, NORTH)
ON_A_LEVEE = (164_000, 459_000)
ZOOMS = {"country": 7.25, "province": 10, "town": 13}
REPEATS = 5

# From a move of the map to the frame that shows its layer, and then one pan that needs no request.
MOVE = """async ([centre, zoom]) => {
    const frames = async () => { for (const _ of [1, 2]) await new Promise(requestAnimationFrame); };
    const move = async (to) => {
        map.setView(centre, to, { animate: false });
        do await frames(); while (container.ariaBusy === "true");
        await frames();
    };
    await move(19);
    performance.clearResourceTimings();
    const started = performance.now();
    await move(zoom);
    const drawn = performance.now();
    map.panBy([20, 20], { animate: false });
    await frames();
    const requests = performance.getEntriesByType("resource");
    return [
        Number(container.dataset.features),
        requests.reduce((sum, one) => sum + one.encodedBodySize, 0) / 1000,
        requests.reduce((sum, one) => sum + one.decodedBodySize, 0) / 1000,
        Math.max(...requests.map((one) => one.responseStart - one.requestStart)),
        drawn - started,
        performance.now() - drawn,
    ];
}"""
COLUMNS = ["shapes", "kB sent", "kB unpacked", "server ms", "until drawn ms", "pan ms"]


def _neighbourhoods() -> bytes:
    """Half of them are small and lie in towns. Each has a winding boundary of about 170 points."""
    chance, half = np.random.default_rng(0), NEIGHBOURHOODS // 2
    towns = np.vstack([ON_A_LEVEE, chance.uniform((WEST + 15e3, SOUTH + 15e3), (EAST - 15e3, NORTH - 15e3), (59, 2))])
    urban = chance.choice(towns, half) + chance.normal(0, 2000, (half, 2))
    centres = shapely.MultiPoint(np.vstack([urban, chance.uniform((WEST, SOUTH), (EAST, NORTH), (half, 2))]))
    cells = shapely.intersection(shapely.get_parts(shapely.voronoi_polygons(centres, extend_to=COUNTRY)), COUNTRY)
    dense = shapely.segmentize(cells, METRES_BETWEEN_POINTS)
    winding = shapely.transform(dense, lambda points: (points + 30 * np.sin(points[:, ::-1] / 90)).round(2))
    fields = ({"code": f"BU{k:08}", "name": f"Invented {k}", "inhabitants": 1200} for k in range(NEIGHBOURHOODS))
    print(f"The neighbourhoods have {shapely.get_num_coordinates(winding).sum():,} points.", flush=True)
    return rd_features(*zip(fields, winding, strict=True))


def _depth_grid() -> bytes:
    x, y = np.meshgrid(np.arange(WEST, EAST, CELL_SIZE), np.arange(SOUTH, NORTH, CELL_SIZE))
    header = f"ncols {x.shape[1]}\nnrows {x.shape[0]}\nxllcorner {WEST}\nyllcorner {SOUTH}\ncellsize {CELL_SIZE}"
    written = io.BytesIO()
    np.savetxt(written, np.exp(2 * np.sin(x / 17e3) * np.cos(y / 23e3) - 0.5), "%.2f", header=header, comments="")
    return written.getvalue()


def fill(portal: Any) -> dict[str, str]:
    """Gives the page of each layer. All neighbourhoods are in one area, which is the map's worst case."""
    province = portal.api("province")
    body = {"code": "Country", "flood_probability": "1/1000", "evacuation_fraction": 0}
    area = province.post("areas", body | {"geometry": shapely.geometry.mapping(COUNTRY)}, headers=IN_RD)["id"]
    province.put(f"areas/{area}/neighbourhoods", {"file": province.upload("all.geojson", _neighbourhoods())["id"]})
    grid = province.upload("max_depth.asc", _depth_grid())
    province.post("scenarios", {"area": area, "code": "B1", "layers": {"max_depth": grid["reference"]}})
    province.assess("individual_risk", area=area)
    portal.python("from benchmarks.map_seed import seed; seed()")
    return {"neighbourhoods": f"/areas/{area}", "sections": "/"}


def measure(page: Page, pages: dict[str, str]) -> None:
    page.goto("/")
    page.fill("#id_username", "auditor")
    page.fill("#id_password", PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    centre = Transformer.from_crs("EPSG:28992", "EPSG:4326").transform(*ON_A_LEVEE)
    rows = [[f"median of {REPEATS}", *COLUMNS]]
    for layer, path in pages.items():
        page.goto(path)
        page.locator('#map[aria-busy="false"]').scroll_into_view_if_needed()
        answered = page.evaluate("performance.getEntriesByType('navigation')[0].responseStart")
        print(f"The page with the {layer} came after {answered:.0f} ms.")
        for name, zoom in ZOOMS.items():
            turns = [page.evaluate(MOVE, [list(centre), zoom]) for _ in range(REPEATS)]
            assert page.locator("#map-failed").is_hidden()
            rows.append([f"{layer}, {name}", *(f"{statistics.median(one):,.0f}" for one in zip(*turns, strict=True))])
    print("\n".join(aligned(rows)))


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the map with a country's neighbourhoods and sections.")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the filled portal here, for the next run")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        home = (arguments.keep or Path(scratch)).resolve()
        home.mkdir(parents=True, exist_ok=True)
        known = home / "pages.json"
        with Portal(home, env={"RISKPORTAL_MAP_TILES": ""}, cast=not known.exists()) as portal:
            if not known.exists():
                known.write_text(json.dumps(fill(portal)))
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(base_url=portal.url, viewport={"width": 1440, "height": 900})
                page.set_default_timeout(120_000)
                measure(page, json.loads(known.read_text()))


if __name__ == "__main__":
    main()
