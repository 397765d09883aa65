from playwright.sync_api import expect
from shapely import LineString
from shapely.geometry import mapping

from assessments.reports.figures import classes
from tests.support.polder import IN_RD

COLOUR_IN_THE_MIDDLE = """async (canvas) => {
    await new Promise(requestAnimationFrame);
    const pixel = canvas.getContext("2d").getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data;
    return "#" + [...pixel].slice(0, 3).map((part) => part.toString(16).padStart(2, "0")).join("");
}"""


def test_a_section_is_drawn_in_the_colour_of_its_class(portal, sign_in):
    area, api = portal.api("province").post("areas", {"code": "COLOURED"})["id"], portal.api("waterboard")
    line = mapping(LineString([(155_000, 462_000), (155_000, 464_000)]))
    section = api.post("sections", {"area": area, "code": "S", "geometry": line}, headers=IN_RD)["id"]
    api.assess("freeboard", {"crest_level": 0.7, "water_level": 0}, section=section)
    board = sign_in("waterboard")
    board.page.goto(f"/sections/{section}")
    # A freeboard of 0.7 m gives 1/631.
    colour = classes.PROBABILITY.colours[classes.PROBABILITY.index(1 / 631)]
    assert board.drawn_map().locator("canvas").evaluate(COLOUR_IN_THE_MIDDLE) == colour


def test_a_form_is_reshaped_without_losing_text_or_focus(sign_in):
    board = sign_in("waterboard")
    page = board.page
    page.goto("/assessments/new/piping")
    page.get_by_role("textbox", name="Variant").fill("typed before")
    board.press("Fill in the example")
    expect(page.locator("#editor")).not_to_have_class("htmx-request")

    field = page.locator(".field.union").first
    form = field.get_by_label("Given as").first
    form.focus()
    form.select_option(label="Weibull")
    field.get_by_role("textbox", name="Shape").fill("steep")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert").filter(visible=True)).to_be_focused()
    expect(field.get_by_role("textbox", name="Shape")).to_have_accessible_description("“steep” is not a number")
    expect(page.get_by_role("textbox", name="Variant")).to_have_value("typed before")
    board.check_access()

    form.focus()
    form.select_option(label="uniform")
    expect(field.get_by_role("textbox", name="Shape")).to_have_count(0)
    expect(form).to_be_focused()


def test_a_job_shows_its_progress_and_can_be_cancelled(sign_in):
    province = sign_in("province")
    page = province.page
    page.goto("/assessments/new/unruly")
    page.get_by_role("combobox", name="Act").select_option("work")
    page.get_by_role("textbox", name="Seconds of work").fill("120")
    page.get_by_role("textbox", name="Variant").fill("cancelled in the browser")
    province.press("Save and compute")
    expect(page.locator("progress[value]")).to_be_visible()
    province.check_access()
    province.press("Cancel")
    province.sees("Cancelled by province.")


def test_the_language_is_chosen_before_signing_in_and_stays(sign_in):
    visitor = sign_in()
    visitor.page.goto("/")
    visitor.press("Nederlands")
    visitor.sees("Gebruikersnaam")
    visitor.check_access()
    visitor.sign_in("auditor")
    visitor.sees("Landelijk groepsrisico")


def test_the_admin_and_the_api_documentation_work_under_the_policy(sign_in):
    administrator = sign_in("administrator")
    for link in ("Administration", "Members", "province"):
        administrator.follow(link)
    expect(administrator.page.get_by_label("Username")).to_have_value("province")
    administrator.page.goto("/api/v1/docs")
    expect(administrator.page.get_by_text("/api/v1/results").first).to_be_visible()
