from datetime import date
from html.parser import HTMLParser

import pytest

import fmeagraph

from support import DOOR, METHOD, ROOT, UNDERPASS, csv_file


class Page(HTMLParser):
    """`sections` has the text of each section, and `tags` every tag with its attributes."""

    def __init__(self, opened, **options):
        super().__init__()
        self.tags, self.sections, self.section = [], {}, "head"
        self.feed(opened.to_report(today=date(2026, 12, 20), **options))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self.section = dict(attributes)["id"] if tag == "section" else self.section

    def handle_data(self, text):
        self.sections[self.section] = self.sections.get(self.section, "") + text


def test_it_leads_with_what_needs_attention_and_has_the_standards_contents():
    page = Page(fmeagraph.load(*UNDERPASS))
    assert list(page.sections) == [
        "head", "attention", "effects", "matrix", "pareto", "serious", "common-causes", "costs", "actions",
        "diagrams", "method", "worksheets", "findings",
    ]  # fmt: skip
    assert "“Level control: Controller halts” alone causes" in page.sections["attention"]
    assert "Seal the cable ducts" in page.sections["attention"]
    assert "Fault tree: Motorists trapped in water" in page.sections["diagrams"]
    ids = {attributes.get("id") for _, attributes in page.tags}
    assert {
        attributes["href"][1:]
        for tag, attributes in page.tags
        if tag == "a" and "href" in attributes
    } <= ids


def test_users_text_stays_text_and_nothing_is_loaded():
    text = '</td></svg><script src=x>"--><img src=y onerror=z>{{ 7 * 7 }}'
    labels = [
        "Item",
        "Function",
        "Failure mode",
        "Effect",
        "Cause",
        "Detection control",
        "Action",
        "Owner",
        "Target date",
        "Status",
        "Remarks",
        "Origin",
    ]
    rows = [
        [f"Title {text}"],
        [],
        [*labels, "S", "Frequency (per year)", "Part cost"],
        *([f"{n}{text}"] * 12 + [10, 1, 1] for n in "ab"),
    ]
    page = Page(fmeagraph.load(csv_file(rows, f"{text.replace('/', '')}.csv")))
    assert not {"script", "img", "link"} & {tag for tag, _ in page.tags}
    assert not any({"src", "onerror"} & set(attributes) for _, attributes in page.tags)
    assert all(text in page.sections[it] for it in ("effects", "costs", "actions", "worksheets"))


def test_persian_turns_the_tables():
    def directions(*files):
        return {
            it.get("dir")
            for tag, it in Page(fmeagraph.load(*files)).tags
            if tag == "table" and it.get("class") == "sheet"
        }

    assert (directions(ROOT / "examples" / "homemade" / "pump-fa.csv"), directions(*DOOR)) == (
        {"rtl"},
        {"ltr"},
    )


def test_what_is_turned_off_or_cannot_be_judged_is_said():
    page = Page(fmeagraph.load(METHOD / "motor-generator.csv"), ignore=["no-action"])
    assert "turned off: no-action" in page.sections["attention"]
    assert "1 of 1 end effects cannot be judged" in page.sections["attention"]


def test_a_probability_just_under_a_limit_shows_why_it_is_in_the_lower_class():
    assert "0.1999B" in Page(fmeagraph.load(METHOD / "landing-gear.csv")).sections["effects"]


@pytest.mark.parametrize("file", sorted(METHOD.iterdir()), ids=lambda it: it.name)
def test_every_mode_is_in_it(file):
    opened = fmeagraph.load(file)
    page = Page(opened)
    assert all(mode.label in page.sections["effects"] for mode in opened.rollup().modes)


def test_an_empty_project_has_one(library):
    assert "There are none." in Page(library.create_project("p")).sections["findings"]
