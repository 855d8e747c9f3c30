import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

import fmeagraph

from browsing import cell, press, settled, stored, tab, type_in
from support import COOLING, DOOR, sheet

pytestmark = pytest.mark.sqlite_only

# Its effect is the cooling loop's "Coolant flow too low" in other words.
VALVE = """Parent item,Item,Failure mode,Effect,Severity,Cause,Occurrence,Detection,Probability
Cooling loop,Control valve,Throttles,Coolant flow is too low,2,Spring broken,3,4,0.005
"""
VIEWS = [
    "Overview",
    "Worksheet",
    "Failure net",
    "Fault tree",
    "Links",
    "Common causes",
    "Search",
    "Copies",
    "History",
    "Import",
    "Downloads",
]


def uploads(*files):
    return [{"name": name, "mimeType": "text/csv", "buffer": data} for name, data in files]


def test_from_three_sheets_to_a_fault_tree_and_back(page, library):
    page.goto("/")
    page.locator("input[type=file]").set_input_files(
        uploads(*((it.name, it.read_bytes()) for it in COOLING), ("valve.csv", VALVE.encode()))
    )
    page.get_by_label("Project", exact=False).first.fill("cooling")
    expect(page.get_by_text("will have 12 rows")).to_be_visible()
    press(page, "Import")
    expect(page.get_by_role("row", name="Reactor overheats")).to_contain_text("0.0033")

    tab(page, "Links")
    expect(page.locator(".side")).to_contain_text(
        ["Coolant flow is too low", "Coolant flow too low"]
    )
    page.keyboard.press("a")
    expect(page.get_by_text("Nothing to review")).to_be_visible()

    tab(page, "Worksheet")
    expect(cell(page, "Spring broken", "rolledUp")).to_have_text("▲ 5")
    type_in(page, "Exchanger fouled", "severity", "8")
    expect(cell(page, "Spring broken", "rolledUp")).to_have_text("▲ 8")
    expect(cell(page, "Spring broken", "rpn")).to_have_text(f"{2 * 3 * 4} → {8 * 3 * 4}")

    tab(page, "Fault tree")
    expect(page.locator(".panel .big")).to_have_text("0.0033")
    expect(page.locator(".panel tbody tr")).to_contain_text(
        ["Main breaker trips", "Pump seizes", "Main line blocked"]
    )
    expect(page.locator(".canvas")).to_contain_text("No pump delivers")

    tab(page, "Downloads")
    with page.expect_download() as download:
        press(page, "Excel")
    assert download.value.suggested_filename == "cooling-export.xlsx"
    data = download.value.path().read_bytes()
    assert len(openpyxl.load_workbook(io.BytesIO(data)).sheetnames) >= 4
    again = fmeagraph.load(fmeagraph.Upload("again.xlsx", data))
    assert {it.cause: it.rolled_up_severity for it in again.rows()}["Spring broken"] == 8
    assert [it.number for it in library.revisions("cooling")] == [1, 2, 3]


def test_an_empty_database_offers_the_example_and_every_view_has_its_url(page):
    page.goto("/")
    press(page, "Open the example")
    for view in VIEWS:
        tab(page, view)
        page.reload()
        settled(page)
        expect(page).to_have_title(f"{view} · underpass · fmeagraph")
        expect(page.locator("main [role=alert]")).to_have_count(0)
    page.goto("/#/projects/underpas/overview")
    expect(page.get_by_role("alert")).to_contain_text('Did you mean "underpass"?')


def test_every_view_of_an_empty_project_says_what_to_do(page, library):
    library.create_project("a/b?#é")
    page.goto("/")
    page.get_by_role("link", name="a/b?#é").click()
    for view in VIEWS[:-2]:
        tab(page, view)
        expect(page).to_have_title(f"{view} · a/b?#é · fmeagraph")
        expect(page.locator(".empty")).to_be_visible()


def test_columns_are_corrected_before_anything_is_stored(page, library):
    page.goto("/#/import")
    page.locator("input[type=file]").set_input_files(
        uploads(("fan.csv", b"Item,Failure mode,Zork,Severity\nFan,Stops,Belt torn,7\n"))
    )
    expect(page.get_by_label("Read Zork as")).to_have_value("keep")
    page.get_by_label("Read Zork as").select_option("cause")
    expect(page.locator(".column.kept")).to_have_count(0)
    assert library.project_names() == []
    press(page, "Import")
    page.wait_for_url("**/projects/fan/overview")
    assert [it.cause for it in library.project("fan").rows()] == ["Belt torn"]

    tab(page, "Import")
    page.locator("input[type=file]").set_input_files(
        uploads(("fan.csv", b"Item,Failure mode,Zork,Probability\nFan,Stops,Belt torn,-0.5\n"))
    )
    expect(page.get_by_role("alert")).to_contain_text("fan.csv, row 2")
    page.locator("input[type=file]").set_input_files(
        uploads(("fan.csv", b"Item,Failure mode,Zork\nFan,Stops,Dust\n"))
    )
    expect(page.locator(".card", has_text="What would change")).to_contain_text("Belt torn → Dust")
    press(page, "Import")
    page.wait_for_url("**/overview")
    library.import_files(sheet("Item,Failure mode\nDuct,Leaks"), project="fan")
    expect(page.locator(".facts")).to_contain_text("2 rows")


def test_the_overview_leads_to_rows(page, cooling):
    def causes(link):
        page.goto("/#/projects/cooling/overview")
        link.click()
        return expect(page.locator("[data-column=cause]"))

    causes(page.locator(".tile", has_text="Severe single points").locator(".more")).to_have_text(
        ["Main line blocked", "Main breaker trips"]
    )
    causes(
        page.get_by_role("row", name="Batch takes longer").get_by_role("link", name="2")
    ).to_have_text(["Exchanger fouled", "Impeller worn"])
    causes(page.locator(".bar", has_text="Head too low")).to_have_text(["Impeller worn"])
    causes(page.locator(".matrix tr", has_text="remote").get_by_role("link")).to_have_text(
        ["↓No pump delivers", "Main line blocked"]
    )


def test_the_net_is_clicked_moved_and_zoomed(page, cooling):
    page.goto(f"/#/projects/cooling/failure?id={cooling.failure('Impeller worn').id}")
    expect(page.locator(".canvas [data-failure]")).to_contain_text(
        ["Batch takes longer", "Coolant flow too low", "Head too low"]
    )
    box = page.locator("[data-failure]", has_text="Coolant flow too low")
    before = box.bounding_box()
    page.mouse.move(100, 600)
    page.mouse.down()
    page.mouse.move(130, 580, steps=3)
    page.mouse.up()
    assert (box.bounding_box()["x"], box.bounding_box()["y"]) == pytest.approx(
        (before["x"] + 30, before["y"] - 20), abs=1
    )
    press(page, "Zoom out")
    assert box.bounding_box()["width"] == pytest.approx(0.8 * before["width"], abs=2)
    box.click()
    expect(page.locator(".panel h1")).to_have_text("Coolant flow too low")


def test_a_gate_is_changed_and_a_what_if_stores_nothing(page, library, cooling):
    page.goto("/#/projects/cooling/fault-tree")
    page.get_by_role("tab", name="What if").click()
    page.get_by_label("Event to change").select_option(label="Pump A: Pump seizes")
    failed = 1 - (1 - 0.0001) * (1 - 0.002) * (1 - 0.04)
    page.reload()
    expect(page.locator(".panel tbody tr").first).to_contain_text(f"0.0033 → {failed:.3g}")
    assert library.project("cooling").revision == 1

    page.locator("[data-failure]", has_text="No pump delivers").click()
    press(page, "Change the gate")
    page.get_by_label("Gate", exact=True).fill("2 of 5")
    page.keyboard.press("Enter")
    expect(page.locator("dialog [role=alert]")).to_contain_text("impossible")
    page.get_by_label("Gate", exact=True).fill("OR")
    page.keyboard.press("Enter")
    expect(page.locator(".panel .big")).to_have_text(f"{1 - (1 - failed) * (1 - 0.03):.3g}")
    press(page, "Undo")
    expect(page.locator(".panel .big")).to_have_text("0.0033")


def test_a_common_cause_is_rejected_taken_back_and_accepted_by_one_key(page, library, cooling):
    page.goto("/#/projects/cooling/common-causes")
    expect(page.locator(".side")).to_contain_text(["Pump A", "Pump B"])
    page.keyboard.press("r")
    page.get_by_role("option", name="rejected").click()
    settled(page)
    page.keyboard.press("u")
    page.get_by_role("option", name="to review").click()
    settled(page)
    page.keyboard.press("a")
    expect(page.get_by_role("option", name="to review")).to_have_count(0)
    assert library.project("cooling").fault_tree("Reactor overheats").probability == pytest.approx(
        1 - 0.9999 * 0.998 * 0.96
    )


def test_search_reuse_review_and_history(page, library, cooling):
    library.import_files(sheet("Item,Failure mode\nFeed pump,Hums"), project="new")
    page.goto("/#/projects/new/search")
    page.get_by_role("searchbox").fill("impeler")
    page.locator(".hit", has_text="Impeller worn").get_by_role("button").click()
    page.get_by_label("To the item").select_option(label="Feed pump")
    page.get_by_role("button", name="Copy", exact=True).click()
    expect(page.locator(".side")).to_contain_text("Head too low")
    page.keyboard.press("s")
    expect(page.get_by_role("option", name="confirmed")).to_be_visible()

    tab(page, "History")
    expect(page.locator(".detail")).to_contain_text("to review → confirmed")
    page.locator(".entries li", has_text="Import").click()
    press(page, "Revert to it")
    page.keyboard.press("Enter")
    expect(page.locator(".detail")).to_contain_text("− Removed")
    assert [it.mode for it in library.project("new").rows()] == ["Hums"]


def test_every_download_comes(page, library):
    library.import_files(*DOOR, project="door")
    page.goto("/#/projects/door/downloads")
    settled(page)
    names = set()
    for button in page.locator(".downloads button").all():
        with page.expect_download() as download:
            button.click()
        assert download.value.path().stat().st_size > 50
        page.wait_for_timeout(120)  # Chromium drops downloads past ten a second.
        names.add(download.value.suggested_filename)
    assert len(names) == page.locator(".downloads button").count() > 30


def test_tokens_sign_in_and_a_reader_cannot_edit(page, library, cooling):
    reader, writer = library.create_token("Reader"), library.create_token("Mina", write=True)

    def sign_in(secret):
        page.get_by_label("Token").fill(secret)
        press(page, "Sign in")

    page.goto("/#/projects/cooling/worksheet")
    sign_in("wrong")
    expect(page.get_by_role("alert")).to_contain_text("wrong or revoked")
    sign_in(reader)
    type_in(page, "Exchanger fouled", "severity", "8")
    expect(page.locator("#toast")).to_contain_text("can only read")
    press(page, "Sign out")
    sign_in(writer)
    type_in(page, "Exchanger fouled", "severity", "8")
    stored(page)
    assert [(it.number, it.author) for it in library.revisions("cooling")][1:] == [(2, "Mina")]
    library.revoke_token("Mina")
    tab(page, "History")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()


def test_users_text_stays_text_and_keeps_its_direction(page, library):
    marks = "<img src=x onerror=alert(1)>\"'} \\N"
    quoted = '"' + marks.replace('"', '""') + '"'
    library.import_files(
        sheet(
            f"Item,Failure mode,Effect,Severity,Cause,Occurrence\n{quoted},{quoted},{quoted},9,{quoted},3\nپمپ,پمپ کار نمی‌کند (2),توقف خط,5,سایش,2"
        ),
        project=marks,
    )
    response = page.goto("/")
    assert "script-src 'self';" in response.headers["content-security-policy"]
    assert "unsafe" not in response.headers["content-security-policy"]
    page.get_by_role("link", name=marks).click()
    for view in VIEWS[:4]:
        tab(page, view)
        expect(page.locator("main")).to_contain_text(
            re.compile(r"<img src=x\s*onerror=alert\(1\)>")
        )
        settled(page)
        assert page.locator("main img").count() == 0
    tab(page, "Worksheet")
    expect(cell(page, "سایش", "mode").locator("span").first).to_have_css("direction", "rtl")
    type_in(page, "سایش", "cause", marks)
    stored(page)
    assert [it.cause for it in library.project(marks).rows()] == [marks, marks]
