import re

from playwright.sync_api import expect
from pypdf import PdfReader
from shapely import box

from tests.support import deliveries
from tests.support.polder import rd_features, register_polder

MARKUP = "<img src=x onerror=alert(1)>"
TABLET = {"viewport": {"width": 768, "height": 1024}, "has_touch": True}
DROP = """([zone, text]) => {
    const dropped = new DataTransfer();
    dropped.items.add(new File([text], "vakken.csv"));
    document.querySelector(zone).dispatchEvent(new DragEvent("drop", { dataTransfer: dropped, cancelable: true }));
}"""


def test_a_province_uploads_and_sees_lir_on_the_map(sign_in, tmp_path):
    province = sign_in("province")
    page = province.page
    province.follow("Areas")
    province.follow("New area")
    page.get_by_role("textbox", name="Code *").fill("JOURNEY-1")
    page.get_by_role("textbox", name="Flood probability").fill("1/1000")
    page.get_by_role("textbox", name="Evacuation fraction").fill("0,0")
    page.get_by_role("textbox", name="Boundary").fill(box(*deliveries.BOUNDS).wkt)
    province.check_access()
    province.press("Save")

    province.follow("Upload neighbourhoods")
    content = rd_features(({"code": "0012", "name": MARKUP, "inhabitants": 100}, box(*deliveries.BOUNDS)))
    page.set_input_files("#files", {"name": "buurten.geojson", "mimeType": "application/json", "buffer": content})
    province.check_access()
    province.press("Upload and check")
    province.press("Confirm and store")

    province.follow("Upload flood simulations")
    delivery = deliveries.build_delivery(tmp_path, 1, area=None)
    page.set_input_files("#files", [delivery.sheet, delivery.archive])
    province.press("Upload and check")
    province.sees("The files passed the check")
    province.check_access()
    province.press("Confirm and store")
    province.follow("JOURNEY-1")

    # Deltares (2011), 2.3.2: 1 m of slowly rising water kills Φ(−7.60 / 2.75) = 0.286%, once in 1,000 years.
    province.sees("Highest LIR 1/350,000")
    expect(page.locator(".busy")).to_have_count(0)
    province.drawn_map().click()
    expect(page.locator(".leaflet-popup")).to_contain_text(re.compile(f"{re.escape(MARKUP)}.*1/350,000 per year"))
    page.get_by_label("Layer").select_option(label="Invented breach 1 TP: Maximum depth")
    expect(page.locator(".leaflet-image-layer")).to_be_visible()
    expect(page.locator(".map-legend:visible")).to_contain_text("Maximum depth")
    province.check_access()


def test_a_water_board_assesses_its_province_approves_and_an_auditor_checks(portal, sign_in):
    register_polder(portal.api("province"), "JOURNEY-2", neighbourhoods=False)
    board = sign_in("waterboard")
    import_and_assess(board)
    first = board.page.url
    board.press("Submit for review")
    board.sees("Submitted for review.")

    province = sign_in("province", locale="nl", **TABLET)
    province.check_access()
    province.follow("Wacht op uw goedkeuring")
    province.page.get_by_role("row").filter(has_text="J2-north").get_by_role("link").click()
    province.sees("1/10.000")
    province.page.get_by_label("Reden").fill("Akkoord.")
    province.press("Goedkeuren")
    province.sees("Goedkeuring is definitief.")
    province.check_access()
    province.press("Goedkeuren")
    province.sees("Goedgekeurd.")
    province.check_access()

    board.follow("Change the input")
    board.page.get_by_role("group", name="Crest level").get_by_role("button", name="Override").click()
    board.page.get_by_role("textbox", name="Crest level").fill("0,5")
    board.page.keyboard.press("Enter")
    expect(board.page.locator(".headlines")).to_contain_text("1/1,000")

    compare_and_download(sign_in("auditor"), first)


def import_and_assess(board):
    board.page.get_by_role("searchbox").fill("journey-2")
    board.press("Search")
    board.follow("JOURNEY-2")
    board.follow("Levees")
    board.follow("Import sections")
    sheet = "code;lengte;freeboard.crest_level;inputs.test_level\nJ2-north;300;0,75;-0,25\nJ2-south;600;0,25;-0,25\n"
    board.page.evaluate(DROP, [".drop", sheet])
    board.sees("vakken.csv")
    board.press("Upload and check")
    board.press("Confirm and store")
    board.press("Assess all sections")
    board.sees("2 of 2 jobs have ended")
    board.follow("To its levees")
    board.check_access()
    # A metre of freeboard, and every quarter is ten times safer.
    board.follow("1/10,000")


def compare_and_download(auditor, first):
    page = auditor.page
    page.goto(first)
    auditor.follow("To the latest version")
    auditor.follow("Compare")
    expect(page.locator("#inputs tbody tr")).to_have_text([re.compile(r"Crest level.*0\.75\s*0\.5", re.DOTALL)])
    auditor.check_access()
    page.goto(first)
    with page.expect_download() as download:
        auditor.follow("PDF report")
    report = " ".join(sheet.extract_text() for sheet in PdfReader(download.value.path()).pages)
    assert all(part in report for part in ("1/10,000", "Approved", "Akkoord.", "This result is stale"))
    auditor.follow("Ledger")
    auditor.sees("review.approved")
    auditor.check_access()
