"""The README's first steps, tried as a new user would."""

import json
import re

import requests

# The environment of a portal that must not see this checkout.
ALONE = {"PYTHONPATH": ""}


def calculates_an_example(venv, folder):
    (folder / "input.json").write_text(venv.run("plugins", "piping", "--example", cwd=folder).stdout)
    assert 0 < json.loads(venv.run("calc", "piping", "input.json", "--json", cwd=folder).stdout)["probability"] < 1


def sees_the_lir_map(portal):
    """As the README says: sign in as `province` with the printed password, and open Invented polder."""
    browser = requests.Session()
    browser.get(f"{portal.url}/sign-in")
    form = {"username": "province", "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
    form["password"] = re.search(r"^  province +(\w+)", portal.output, re.MULTILINE)[1]
    assert browser.post(f"{portal.url}/sign-in", form).ok
    areas = browser.get(f"{portal.url}/areas").text
    link = re.search(r'href="(/areas/\d+)"[^>]*>\s*Invented polder\s*<', areas)[1]
    page = browser.get(portal.url + link).text
    for static in re.findall(r'(?:src|href)="(/static/[^"]+)"', page):
        assert browser.get(portal.url + static).ok, static
    layer = re.search(r"/results/\d+/layers/\d+", page)[0]
    assert len(browser.get(f"{portal.url}{layer}?bbox=3,50,8,54&zoom=12").json()["features"]) > 5
    assert "Overstromingskans" in browser.get(portal.url + link, headers={"Accept-Language": "nl"}).text
    assert browser.get(portal.url + layer.split("/layers")[0] + "/report").content.startswith(b"%PDF")
    assert browser.get(f"{portal.url}/api/v1/docs").ok
