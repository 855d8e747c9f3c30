"""What a user does in the workbench."""

from playwright.sync_api import expect


def tab(page, name):
    page.locator("nav").get_by_role("link", name=name, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def cell(page, text, column):
    """A cell of the first row that has this text."""
    return page.locator(".grid [role=row]", has_text=text).first.locator(f"[data-column={column}]")


def type_in(page, text, column, typed):
    cell(page, text, column).click()
    page.keyboard.type(typed)
    page.keyboard.press("Enter")


def type_across(page, *texts):
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press("Tab")


def stored(page):
    expect(page.locator(".pending")).to_have_count(0)


def settled(page):
    expect(page.locator("main > .loaded > :not(.loading)").first).to_be_visible()
    expect(page.locator(".loading, [aria-busy=true]")).to_have_count(0)
