"""One worksheet, saved in many ways."""

import io
from datetime import datetime
from pathlib import Path

import pytest
import xlsxwriter

import fmeagraph
from fmeagraph import FmeaError, ReadOptions, Upload

from roundtrip import graph_of
from support import UNDERPASS, notes, sheet, workbook

TEXT = 'Item,Failure mode,Severity\r\nPump,"Läuft nicht; stops, stalls",7\r\n'


def facts(*files, **options):
    return [(row.item, row.mode, row.severity) for row in fmeagraph.load(*files, **options).rows()]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(encoding):
    assert facts(Upload("a.csv", TEXT.encode(encoding))) == [
        ("Pump", "Läuft nicht; stops, stalls", 7)
    ]


@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_separators(separator):
    text = "Item/Failure mode/Probability\nPump/Stops, stalls, or hums/0,25".replace("/", separator)
    (row,) = fmeagraph.load(Upload("a.csv", text.encode())).rows()
    assert (row.mode, row.probability) == ("Stops, stalls, or hums", 0.25)


def test_legends_and_hidden_sheets_are_skipped_and_named():
    table = [["Item", "Failure mode", "S"], ["Pump", "Stops", 7]]
    tabs = {"Scale": [["Rank", "Meaning"], [10, "Deadly"]], "FMEA": table, "Old": table}
    report = fmeagraph.read(workbook(tabs, hidden=["Old"]))
    assert [(it.sheet, it.rows, bool(it.notes)) for it in report.sheets if not it.rows] == [
        ("Scale", 0, True),
        ("Old", 0, True),
    ]
    assert [row.source.sheet for row in report.project.rows()] == ["FMEA"]


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (Upload("a.csv", b""), "a.csv is empty"),
        (Upload("a.xlsx", b"Item,Failure mode"), "a.xlsx is not a workbook"),
        (Upload("a.xlsx", workbook({"S": [["x"]]}).content[:300]), "a.xlsx cannot be opened"),
        (Upload("a.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), "a.png is"),
        (sheet("Item,Failure mode"), "row 1: there are no rows"),
        (sheet("Item,Colour\nPump,Red"), 'row 1: there is no failure mode column among "Item", "C'),
        (sheet('Item,Failure mode\nPump,"Stops\nFan,Stalls'), "row 2.*quotation marks"),
        (sheet("Item,Failure mode,S\nPump,Stops, stalls,7"), "row 2.*4 cells"),
    ],
)
def test_what_cannot_be_read_is_refused(file, message):
    with pytest.raises(FmeaError, match=message):
        fmeagraph.load(file)


LEGACY = [
    ("cp1250", "Element;Rodzaj błędu;Przyczyna", "Pompa;Łożysko pękło;Zużycie"),
    ("cp1251", "Элемент;Вид отказа;Причина", "Насос;Не запускается;Износ"),
    ("koi8_r", "Элемент;Вид отказа;Причина", "Насос;Не запускается;Износ"),
    ("cp866", "Элемент;Вид отказа;Причина", "Насос;Не запускается;Износ"),
    ("cp1256", "قطعه;حالت خرابي;علت", "پمپ;روشن نمي شود;سايش"),
    ("gbk", "项目;失效模式;失效原因", "水泵;无法启动;磨损"),
    ("big5", "項目;失效模式;失效原因", "水泵;無法啟動;磨損"),
    ("cp932", "部品;故障モード;原因", "ポンプ;起動しない;摩耗"),
    ("euc_jp", "部品;故障モード;原因", "ポンプ;起動しない;摩耗"),
    ("cp949", "부품;고장 모드;원인", "펌프;시동 불가;마모"),
    ("mac_roman", "Élément;Mode de défaillance;Cause", "Pompe;Arrêt;Usure prématurée"),
    ("cp1252", "Item;Failure mode;Cause", "Pump;Over 80 °C – “hot”;Gap of 5 µm, 3 m³/h"),
    ("cp1250", "Item;Failure mode;Cause", "Pompa;Łożysko pękło, wał się złamał;Zużycie łożysk"),
    ("gbk", "Item;Failure mode;Cause", "水泵;长时间停机后无法启动;轴承磨损导致转子卡死"),
    ("cp949", "Item;Failure mode;Cause", "펌프;장시간 정지 후 시동 불가;베어링 마모로 회전자 고착"),
    ("cp932", "Item;Failure mode;Cause", "ポンプ;長時間の停止後に起動しない;軸受の摩耗による固着"),
    ("cp1251", "Item;Failure mode;Cause", "Насос;Не запускается после простоя;Износ подшипника"),
]


@pytest.mark.parametrize(("encoding", "header", "line"), LEGACY)
def test_legacy_code_pages(encoding, header, line):
    file = Upload("a.csv", f"{header}\r\n{line}\r\n".encode(encoding))
    (row,) = fmeagraph.load(file).rows()
    assert [row.item, row.mode, row.cause] == line.split(";")
    assert "--encoding" in notes(file)


def test_a_named_encoding_wins():
    file = Upload("a.csv", "Item,Failure mode\nPump,Čerpá".encode("cp1250"))
    assert facts(file, options=ReadOptions(encoding="cp1250")) == [("Pump", "Čerpá", None)]


def test_one_broken_character_in_utf8_is_refused():
    data = "Item,Failure mode\nНасос,Стоит\nFan,".encode() + b"\xff"
    with pytest.raises(FmeaError, match="line 3: a character is not utf-8"):
        fmeagraph.load(Upload("a.csv", data))


def test_a_declared_separator():
    assert facts(sheet("sep=;\nItem;Failure mode\nPump;Stops, hums")) == [
        ("Pump", "Stops, hums", None)
    ]


@pytest.mark.parametrize("suffix", ["xls", "ods", "xlsm"])
def test_other_workbooks_with_merged_cells(suffix):
    """These are the underpass's components, saved again by LibreOffice."""
    saved = Path(__file__).with_name("saved") / f"4-components.{suffix}"
    assert graph_of(fmeagraph.load(*UNDERPASS[:3], saved)) == graph_of(fmeagraph.load(*UNDERPASS))


def test_markdown_tables():
    text = """
        # Pump station

        | Term | Meaning |
        |---|---|
        | S | Severity |

        ## Pump

        | Failure mode | Cause | **S** |
        |:--|---|--:|
        | **Stops** | Wear \\| dirt<br>or `x_y` | 7 |

        ```
        | Failure mode | Cause | S |
        |---|---|---|
        | Only an example | None | 1 |
        ```

        ## Fan

        Failure mode | Cause | S
        --- | --- | ---
        Stops | Dust &amp; ice | 3
    """
    rows = fmeagraph.load(sheet(text, "a.md")).rows()
    assert [(r.item, r.mode, r.cause, r.severity, r.source.row) for r in rows] == [
        ("Pump", "Stops", "Wear | dirt\nor `x_y`", 7, 11),
        ("Fan", "Stops", "Dust & ice", 3, 23),
    ]


def test_a_table_for_each_failure():
    card = (
        "| Field | Value |\n|---|---|\n| Failure mode | {} |\n| Cause | Wear |\n| Severity | {} |"
    )
    text = f"{card.format('Stops', 7)}\n\n{card.format('Leaks', 3)}"
    assert facts(sheet(text, "pump.md")) == [("pump", "Stops", 7), ("pump", "Leaks", 3)]


def test_a_table_on_its_side_is_refused():
    with pytest.raises(FmeaError, match="row 2.*Transpose"):
        fmeagraph.load(
            sheet("Item,Pump,Fan\nFailure mode,Stops,Hums\nCause,Wear,Dust\nSeverity,7,3")
        )


def formulas(*rows):
    return workbook({"FMEA": [["Item", "Failure mode", "S", "O", "D", "RPN"], *rows]})


def test_formulas_without_results():
    opened = fmeagraph.load(
        formulas(
            ["Pump", "Stops", 7, 2, 3, "=C2*D2*E2"],
            ["=A2", "Leaks", "=$C$2", "=VLOOKUP(B3,K:L,2)", 3, "=PRODUCT(C3:E3)"],
            ['=IF(K4="","",K4)', '=IF(L4="","",L4)', None, None, None, "=C4*D4*E4"],
        )
    )
    assert [(row.item, row.severity, row.rpn) for row in opened.rows()] == [
        ("Pump", 7, 42),
        ("Pump", 7, None),
    ]
    assert [(it.code, it.source.row) for it in opened.findings()] == [("rating-unread", 3)]


def test_a_mode_that_is_a_formula_without_a_result_is_refused():
    with pytest.raises(FmeaError, match=r"row 3, column B: the formula has no result \(=UPPER"):
        fmeagraph.load(formulas(["Pump", "Stops", 7, 2, 3], ["Pump", "=UPPER(K1)", 7, 2, 3]))


def test_error_cells_and_ranks_shown_as_dates():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        tab, date = book.add_worksheet(), book.add_format({"num_format": "d-mmm"})
        tab.write_row(0, 0, ["Failure mode", "S", "O", "D", "RPN"])
        for index, row in enumerate(
            [["A", 0, 2, 3], ["B", 8, 0, 2, 48], ["C", 8, 0, 2], ["D", 8, 2]], 1
        ):
            tab.write_row(index, 0, row)
        tab.write_number("B2", 7, date)
        tab.write_datetime("C3", datetime(2024, 3, 4), date)
        tab.write_datetime("C4", datetime(2024, 3, 4), date)
        tab.write_formula("D5", "=1/0", None, "#DIV/0!")
    opened = fmeagraph.load(Upload("a.xlsx", stream.getvalue()))
    assert [row.rpn for row in opened.rows()] == [42, 48, None, None]
    assert [it.source.row for it in opened.findings() if it.code == "rating-unread"] == [4, 5]


def test_truth_values_are_not_taken_for_the_numbers_that_equal_them():
    rows = [["Pump", "Stops", it] for it in (1, True, 0, False, 1)]
    opened = fmeagraph.load(workbook({"FMEA": [["Item", "Failure mode", "Zork"], *rows]}))
    texts = [row.other_columns[0].text for row in opened.rows()]
    assert texts == ["1", "True", "0", "False", "1"]
