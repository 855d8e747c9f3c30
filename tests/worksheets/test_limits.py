"""Files that are too large are refused before they take memory."""

import io
import struct
import tracemalloc
import zipfile

import pytest
import xlsxwriter

import fmeagraph
from fmeagraph import FmeaError, TooLargeError, Upload


def refusal(file, kind=TooLargeError):
    """Return the message, and check that Python took under 20 MB to reach it."""
    tracemalloc.start()
    try:
        with pytest.raises(kind) as refused:
            fmeagraph.load(file)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
    return str(refused.value)


@pytest.fixture(scope="module")
def bomb():
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(210):
            member.write(b" " * 1_000_000)
    return stream.getvalue()


def ods(rows):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("content.xml", rows)
    return Upload("a.ods", stream.getvalue())


def test_a_large_file(tmp_path):
    with (tmp_path / "a.csv").open("wb") as file:
        file.truncate(200_000_001)
    assert "more than 200 MB" in refusal(tmp_path / "a.csv")


def test_a_zip_that_unpacks_past_the_limit(bomb):
    assert "unpacks to more than 200 MB" in refusal(Upload("a.xlsx", bomb))


def test_a_zip_that_understates_its_size(bomb):
    lying = bomb.replace(struct.pack("<I", 210_000_000), struct.pack("<I", 1000))
    assert zipfile.ZipFile(io.BytesIO(lying)).infolist()[0].file_size == 1000
    assert "unpacks to more than 200 MB" in refusal(Upload("a.xlsx", lying))


def test_a_stray_cell_far_away():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        tab = book.add_worksheet("FMEA")
        tab.write("A1", "Failure mode")
        tab.write("XFD1048576", "x")
    assert 'sheet "FMEA" spans more than' in refusal(Upload("a.xlsx", stream.getvalue()))


def test_repeated_cells_in_ods():
    rows = """<table:table table:name="S"><table:table-row table:number-rows-repeated="1000000">
        <table:table-cell table:number-columns-repeated="1000" office:value-type="string"/>
        </table:table-row></table:table>"""
    assert "spans more than" in refusal(ods(rows))


def test_xml_entities():
    assert "entities" in refusal(ods('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), FmeaError)
