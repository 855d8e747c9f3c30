import pytest
from playwright.sync_api import expect

from browsing import cell, press, stored, tab, type_across, type_in
from support import csv_file, sheet

pytestmark = pytest.mark.sqlite_only


@pytest.fixture
def grid(page, cooling):
    page.goto("/#/projects/cooling/worksheet")
    expect(cell(page, "Exchanger fouled", "occurrence")).to_have_text("5")
    return page


def row(library, cause):
    return next(it for it in library.project("cooling").rows() if it.cause == cause)


def rate(library, name, **ratings):
    with library.edit("cooling", "A colleague's edit") as edit:
        edit.set_ratings(library.project("cooling").failure(name).id, **ratings)


def test_quick_typing_by_keyboard_alone_loses_nothing(grid, library):
    for key in ["ArrowDown"] * 2 + ["ArrowRight"] * 2:
        grid.keyboard.press(key)
    type_across(grid, "6", "Plates fouled", "7", "8", "0,2")
    stored(grid)
    it = row(library, "Plates fouled")
    assert (it.severity, it.occurrence, it.detection, it.probability) == (6, 7, 8, 0.2)
    cell(grid, "Plates fouled", "cause").click()
    expect(grid.locator(".reach")).to_contain_text(
        f"Batch takes longer (S 6, P {1 - 0.8 * 0.99:.3g})"
    )
    grid.keyboard.press("Control+z")
    expect(cell(grid, "Plates fouled", "probability")).to_have_text("0.02")


def test_a_row_stays_under_the_cursor_while_its_rank_changes(grid):
    grid.get_by_role("columnheader", name="RPN").get_by_role("button").click()
    causes = grid.locator("[data-column=cause]")
    expect(causes.first).to_have_text("Pump seizes")
    type_in(grid, "Pump seizes", "occurrence", "1")
    expect(cell(grid, "Pump seizes", "rpn")).to_have_text("20 → 50")
    expect(causes.first).to_have_text("Pump seizes")
    grid.get_by_role("treeitem", name="Pump A").click()
    grid.get_by_label("Filter by text").fill("worn")
    grid.wait_for_url("**text=worn*")
    grid.reload()
    expect(causes).to_have_text(["Impeller worn"])


def test_a_conflicting_edit_is_shown_and_another_is_not(grid, library):
    cell(grid, "Exchanger fouled", "occurrence").click()
    grid.keyboard.type("7")
    rate(library, "Exchanger fouled", detection=9)
    expect(cell(grid, "Exchanger fouled", "detection")).to_have_text("9")
    grid.keyboard.press("Enter")
    stored(grid)
    assert row(library, "Exchanger fouled").occurrence == 7

    cell(grid, "Exchanger fouled", "occurrence").click()
    grid.keyboard.type("3")
    rate(library, "Exchanger fouled", occurrence=10)
    grid.keyboard.press("Enter")
    expect(grid.get_by_role("alert")).to_contain_text(
        "Occurrence has meanwhile become “10”. The last to write was tester."
    )
    assert row(library, "Exchanger fouled").occurrence == 10
    tab(grid, "History")
    expect(grid.get_by_label("Your text")).to_have_value("3")
    press(grid, "Use mine")
    expect(grid.get_by_role("alert")).to_have_count(0)
    tab(grid, "Worksheet")
    expect(cell(grid, "Exchanger fouled", "occurrence")).to_have_text("3")
    assert row(library, "Exchanger fouled").occurrence == 3


def test_what_cannot_be_stored_stays_to_be_corrected(grid, library):
    type_in(grid, "Exchanger fouled", "occurrence", "12")
    expect(grid.get_by_role("alert")).to_contain_text("Not stored")
    grid.get_by_label("Your text").fill("2")
    grid.route("**/graphql", lambda route: route.abort())
    press(grid, "Try again")
    expect(grid.locator(".unsaved")).to_contain_text("The server does not answer")
    grid.unroute("**/graphql")
    press(grid, "Try again")
    expect(cell(grid, "Exchanger fouled", "rpn")).to_have_text(str(5 * 2 * 4))
    assert row(library, "Exchanger fouled").occurrence == 2


@pytest.mark.parametrize(("answer", "is_linked"), [("Reword it", True), ("Something else", False)])
def test_a_linked_text_is_reworded_or_replaced(grid, library, answer, is_linked):
    type_in(grid, "No pump delivers", "cause", "Both pumps are down")
    press(grid, answer)
    stored(grid)
    now = library.project("cooling")
    assert ("Both pumps are down" in [it.source.name for it in now.links()]) == is_linked
    assert now.fault_tree("Reactor overheats").estimated != is_linked


def test_rows_are_added_with_suggestions_and_deleted(page, library, cooling):
    library.create_project("new")
    page.goto("/#/projects/new/worksheet")
    press(page, "+ Item")
    page.keyboard.type("Feed pump\n")
    expect(page.get_by_role("treeitem", name="Feed pump")).to_be_visible()
    press(page, "+ Failure mode")
    page.keyboard.type("head")
    expect(page.get_by_role("option", name="Head too low")).to_contain_text("like items had it")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Tab")
    type_across(page, "Boiler runs dry", "9")
    expect(page.locator(".grid [aria-selected][role=gridcell]")).to_have_attribute(
        "data-column", "cause"
    )
    stored(page)
    page.keyboard.press("Enter")
    page.get_by_role("option", name="Impeller worn").click()
    stored(page)
    page.keyboard.press("Control+Enter")
    type_across(page, "Air drawn in", "4")
    stored(page)
    page.keyboard.press("Control+Shift+Enter")
    page.keyboard.press("Escape")

    def rows():
        return [
            (it.mode, it.effects, it.severity, it.cause, it.occurrence)
            for it in library.project("new").rows()
        ]

    both = [
        ("Head too low", ("Boiler runs dry",), 9, *it)
        for it in (("Impeller worn", None), ("Air drawn in", 4))
    ]
    assert rows() == both
    expect(page.locator("[data-column=cause]")).to_have_text(["Impeller worn", "Air drawn in"])
    cell(page, "Impeller worn", "cause").click()
    page.keyboard.press("Control+Delete")
    expect(page.locator("[data-column=cause]")).to_have_text(["Air drawn in"])
    expect(page.locator("#toast")).to_contain_text("The row is deleted")
    assert rows() == both[1:]
    press(page, "Undo")
    expect(page.locator("[data-column=cause]")).to_have_count(2)


def test_an_action_counts_once_it_is_completed(grid, library):
    cell(grid, "Exchanger fouled", "actions").dblclick()
    grid.get_by_label("What is to be done").fill("Flush it monthly")
    grid.get_by_label("Revised occurrence").fill("2")
    press(grid, "Save")
    expect(cell(grid, "Exchanger fouled", "actions")).to_contain_text("Flush it monthly")
    expect(cell(grid, "Exchanger fouled", "rpn")).to_have_text("100")
    grid.keyboard.press("Enter")
    press(grid, "Change it")
    grid.get_by_role("dialog").get_by_label("Status").select_option("COMPLETED")
    press(grid, "Save")
    expect(cell(grid, "Exchanger fouled", "rpn")).to_have_text(f"100 → {5 * 2 * 4}")


def test_past_one_page_of_rows_only_those_in_view_are_drawn(page, library):
    lines = [[f"Part {it // 100:03}", f"Mode {it}", 1 + it % 10] for it in range(10_050)]
    library.import_files(csv_file([["Item", "Failure mode", "Severity"], *lines]), project="big")
    page.goto("/#/projects/big/worksheet")
    expect(page.get_by_text("10,050 rows")).to_be_visible()
    page.keyboard.press("Control+ArrowDown")
    expect(page.locator("[role=gridcell][aria-selected]")).to_have_text("Mode 10049")
    assert page.locator(".grid [role=row]").count() < 40


@pytest.fixture
def lag(page):
    """Delay each request in the browser from when this is called."""

    def start(milliseconds=400):
        session = page.context.new_cdp_session(page)
        session.send("Network.enable")
        conditions = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
        session.send("Network.emulateNetworkConditions", {"latency": milliseconds, **conditions})

    return start


def test_typing_on_never_answers_a_question(grid, library):
    cell(grid, "Main line blocked", "mode").click()
    type_across(grid, "Line ruptures")
    expect(grid.locator(".question")).to_contain_text("Is it still the same failure mode?")
    grid.keyboard.press("Tab")
    type_across(grid, "9", "Pipe is rusted through")
    expect(grid.locator(".pending")).to_have_text(["Line ruptures"])
    assert row(library, "Pipe is rusted through").mode == "No coolant flow"
    grid.keyboard.press("Alt+2")
    stored(grid)
    assert [row(library, it).mode for it in ("Pipe is rusted through", "No pump delivers")] == [
        "Line ruptures",
        "No coolant flow",
    ]


def test_a_group_and_one_effect_s_link_outlast_a_rewording(page, library):
    text = 'Item,Failure mode,Effect,Severity,Cause,Probability\nPlant,Stops,Loss,10,,\nFan,Hums,"- End user: Flow is weak\n- Noise",2,Siezes,0.1\nFan,Jams,,,Dust,0.1'
    before = library.import_files(sheet(text), project="p").project
    with library.edit("p") as edit:
        edit.link(before.failure("Flow is weak", "effect").id, before.failure("Stops").id)
        edit.declare_group(
            "Fans", [before.failure(it).id for it in ("Siezes", "Dust")], "beta-factor", [0.1]
        )
    page.goto("/#/projects/p/worksheet")
    type_in(page, "Siezes", "cause", "Seizes")
    expect(page.locator(".question")).to_contain_text('group "Fans"')
    press(page, "Reword it")
    cell(page, "Seizes", "effect").dblclick()
    expect(page.get_by_role("combobox", name="Effect")).to_have_value(
        "End user: Flow is weak\nNoise"
    )
    page.get_by_role("combobox", name="Effect").fill("End user: Flow is weaker\nNoise")
    page.keyboard.press("Enter")
    expect(page.locator(".question")).to_contain_text("Plant: Stops")
    press(page, "Reword it")
    stored(page)
    after = library.project("p")
    assert [(it.effects, it.rolled_up_severity) for it in after.rows() if it.cause == "Seizes"] == [
        (("End user: Flow is weaker", "Noise"), 10)
    ]
    assert len(after.common_cause("Fans").failures) == 2


def test_a_shared_control_changes_in_one_row_or_in_all(grid, library):
    type_in(grid, "Pump seizes", "prevention_control", "Oil change")
    press(grid, "Reword it in all 2 rows")
    expect(grid.locator("[data-column=prevention_control]", has_text="Oil change")).to_have_count(2)


def test_new_rows_typed_ahead_of_a_slow_server_while_a_colleague_writes(grid, library, lag):
    cell(grid, "Exchanger fouled", "cause").click()
    lag()
    grid.keyboard.press("Control+Enter")
    type_across(grid, "Valve shut")
    rate(library, "Impeller worn", occurrence=9)
    type_across(grid, "7", "8")
    grid.keyboard.press("Control+Enter")
    grid.keyboard.type("Pipe bursts")
    grid.keyboard.press("Control+Enter")
    type_across(grid, "Air lock", "2")
    stored(grid)
    rows = [
        (it.cause, it.occurrence, it.detection)
        for it in library.project("cooling").rows()
        if it.mode == "Coolant flow too low"
    ]
    assert rows == [
        ("Exchanger fouled", 5, 4),
        ("Valve shut", 7, 8),
        ("Pipe bursts", None, None),
        ("Air lock", 2, None),
    ]


def test_the_cursor_keeps_its_row_through_a_sort_a_filter_and_an_empty_draft(grid, library, lag):
    grid.keyboard.press("Control+Enter")
    type_in(grid, "Exchanger fouled", "occurrence", "9")
    lag()
    grid.get_by_role("columnheader", name="RPN").get_by_role("button").click()
    cell(grid, "Main line blocked", "occurrence").click()
    grid.keyboard.type("7")
    expect(grid.locator("[data-column=cause]").first).to_have_text("Pump seizes")
    type_across(grid, "", "8")
    stored(grid)
    assert [
        (row(library, it).occurrence, row(library, it).detection)
        for it in ("Exchanger fouled", "Main line blocked")
    ] == [(9, 4), (7, 8)]

    grid.get_by_label("Filter by text").fill("impeller")
    expect(grid.locator("[data-column=cause]")).to_have_text(["Impeller worn"])
    with library.edit("cooling") as edit:
        edit.set_texts(row(library, "Impeller worn").id, cause="Wear", prevention_control=None)
    expect(grid.locator("[data-column=cause]")).to_have_text(["Wear"])


def test_a_write_that_ends_after_leaving_shows_in_the_next_view(grid, lag):
    cell(grid, "Exchanger fouled", "occurrence").click()
    lag()
    type_across(grid, "2", "3", "0.5")
    tab(grid, "Overview")
    expect(grid.get_by_role("row", name="Batch takes longer")).to_contain_text(
        f"{1 - 0.5 * 0.99:.3g}"
    )


def test_an_edit_says_what_it_has_moved_or_why_it_has_not(grid):
    type_in(grid, "No pump delivers", "probability", "0.5")
    expect(grid.locator("#toast")).to_contain_text(
        'This row\'s end effects have not moved. It is linked to "Pump set: No pump delivers"'
    )
    cell(grid, "Weekly changeover", "cause").click()
    grid.keyboard.press("Control+Delete")
    expect(grid.locator("#toast")).to_contain_text(
        f"input of the gate AND. Reactor overheats 0.0033 → {1 - 0.9999 * 0.998 * 0.97 * 0.96:.3g}"
    )
    tab(grid, "Fault tree")
    expect(grid.locator(".caveats")).to_contain_text("gives no redundancy")


def test_classes_and_remarks_are_typed_and_no_severity_earns_no_tick(page, library):
    text = (
        "Item,Failure mode,Effect,Severity class\nGear,Jams,Belly landing,I\nLamp,Dark,Nuisance,IV"
    )
    library.import_files(sheet(text), project="p")
    page.goto("/#/projects/p/overview")
    expect(page.locator(".tile", has_text="Severe single points")).to_contain_text(
        "Not fully assessed"
    )
    press(page, "Settings")
    page.get_by_label("Rating scheme").select_option("mil-std-1629a")
    press(page, "Save")
    expect(page.locator(".tile", has_text="Severe single points").locator(".total")).to_have_text(
        "1"
    )
    tab(page, "Worksheet")
    type_in(page, "Dark", "severity", "ii")
    expect(cell(page, "Dark", "rolledUp")).to_have_text("II")
    type_in(page, "Jams", "remarks", "Accepted: the gear can be dropped by hand")
    stored(page)
    assert not library.project("p").check(only="no-action")


def test_a_text_that_is_taken_back_takes_its_question_with_it(grid, library):
    for undo in (
        lambda: type_in(grid, "Main line blocked", "mode", "No coolant flow"),
        lambda: grid.keyboard.press("Control+z"),
    ):
        type_in(grid, "Main line blocked", "mode", "Oops")
        expect(grid.locator(".question")).to_be_visible()
        undo()
        expect(grid.locator(".question, .pending")).to_have_count(0)
    assert library.project("cooling").revision == 1


def test_a_refused_rewording_in_all_rows_keeps_the_change_in_this_one(grid, library):
    type_in(grid, "Main line blocked", "detection_control", "Temperature trend")
    press(grid, "Reword it in all")
    for _ in range(200):
        if library.project("cooling").revision < 4:
            grid.wait_for_timeout(100)
    assert row(library, "Main line blocked").controls[-1].name == "Temperature trend"


def test_typing_after_a_deletion_goes_to_one_row(grid, library, lag):
    cell(grid, "Main line blocked", "occurrence").click()
    lag()
    grid.keyboard.press("Control+Delete")
    type_across(grid, "7", "8")
    stored(grid)
    assert (
        row(library, "Exchanger fouled").occurrence,
        row(library, "Exchanger fouled").detection,
    ) == (7, 8)


def test_a_new_cause_never_goes_to_another_mode_than_it_showed(grid, library):
    cell(grid, "Main line blocked", "cause").click()
    grid.keyboard.press("Control+Enter")
    with library.edit("cooling") as edit:
        edit.set_texts(row(library, "Main line blocked").id, mode="Pipe leaks")
    type_across(grid, "Corrosion")
    expect(grid.locator(".unsaved")).to_contain_text("“Pipe leaks”, and not “No coolant flow”")
    press(grid, "Try again")
    stored(grid)
    assert row(library, "Corrosion").mode == "Pipe leaks"
