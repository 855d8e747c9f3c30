"""Which column is which."""

import pytest

import fmeagraph
from fmeagraph import Cell, FmeaError

from support import fields, notes, ratings, sheet, workbook

LANGUAGES = {
    "English": "Process Step|Potential Failure Mode(s)|Potential Effect(s) of Failure|Potential Cause(s)|SEV|OCC|DET|R.P.N.",
    "German": "Bauteil|Mögliche Fehlerart|Fehlerfolge|Fehlerursache|Bedeutung|Auftretenswahrscheinlichkeit|Entdeckungswahrscheinlichkeit|RPZ",
    "French": "Élément|Mode de défaillance|Effets|Causes possibles|Gravité|Fréquence|Non-détection|Criticité",
    "Spanish": "Elemento|Modo de fallo|Efecto del fallo|Causa del fallo|Severidad|Ocurrencia|Detección|NPR",
    "Portuguese": "Item|Modo de falha|Efeito da falha|Causa da falha|Severidade|Ocorrência|Detecção|NPR",
    "Italian": "Fase|Modo di guasto|Effetto del guasto|Causa del guasto|Gravità|Probabilità|Rilevabilità|IPR",
    "Polish": "Operacja|Potencjalna wada|Skutek wady|Przyczyna wady|Znaczenie|Występowanie|Wykrywalność|LPR",
    "Russian": "Элемент|Вид потенциального отказа|Последствия отказа|Причина отказа|Значимость|Возникновение|Обнаружение|ПЧР",
    "Serbian": "Element|Potencijalna greška|Posledica greške|Uzrok greške|Ozbiljnost|Verovatnoća pojave|Verovatnoća otkrivanja|RPN",
    "Serbian, Cyrillic": "Елемент|Начин отказа|Последица отказа|Узрок отказа|Озбиљност|Учесталост|Откривање|РПН",
    "Persian": "قطعه|حالت خرابی بالقوه|اثرات خرابی|علل خرابی|شدت|احتمال وقوع|احتمال کشف|عدد اولویت ریسک",
    "Chinese": "项目|潜在失效模式|潜在失效后果|潜在失效起因|严重度|频度|探测度|风险顺序数",
    "Chinese, traditional": "項目|潛在失效模式|潛在失效效應|潛在失效原因|嚴重度|發生度|難檢度|風險優先數",
    "Japanese": "工程|故障モード|故障の影響|故障の原因|影響度|発生頻度|検出度|危険優先数",
    "Korean": "공정|잠재적 고장 형태|고장의 영향|고장 원인|심각도|발생도|검출도|위험우선순위",
    "Dutch": "Processtap|Faalwijze|Gevolg|Oorzaak|Ernst|Kans|Detectie|RPN",
    "Turkish": "Parça|Olası hata türü|Hatanın etkisi|Hatanın nedeni|Şiddet|Olasılık|Saptanabilirlik|RÖS",
    "Czech": "Prvek|Možná vada|Následky vady|Příčina vady|Význam|Výskyt|Odhalitelnost|RPN",
    "Indonesian": "Komponen|Moda kegagalan|Dampak|Penyebab|Keparahan|Kejadian|Deteksi|RPN",
    "Arabic": "العنصر|نمط الفشل|تأثير الفشل|سبب الفشل|الشدة|الحدوث|الكشف|رقم أولوية المخاطر",
    "typos": "Compnent|Faliure Mode|Efect|Casue|Sevirity|Occurance|Detction|RPN",
    "two languages": "Bauteil / Part|Fehlerart / Failure mode|失效后果 Effect|Ursache (Cause)|严重度 (S)|频度 O|D 探测度|RPZ/RPN",
    "spaced": "Item|FAILURE MODE|Effect|Cause|S E V E R I T Y|O C C|探 测 度|R P N",
    "numbered": "1. Item|2. Failure mode|3) Effect|(4) Cause|5. S|6. O|7. D|8. RPN",
    "code": "item_name|failureMode|FailureEffect|root_cause|sev_score|occ_score|det_score|rpn",
}  # fmt: skip


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("step", [1, -1], ids=["left to right", "right to left"])
def test_vocabularies(language, step):
    lines = [LANGUAGES[language], "Pump|Stops|Trip|Wear|8|3|2|48"]
    text = "\n".join("|".join(line.split("|")[::step]) for line in lines)
    (row,) = fmeagraph.load(sheet(text)).rows()
    assert (row.item, row.mode, row.effects, row.cause) == ("Pump", "Stops", ("Trip",), "Wear")
    assert (row.severity, row.occurrence, row.detection, row.other_columns) == (8, 3, 2, ())


@pytest.mark.parametrize(
    ("letters", "expected"),
    [("S,O,D", (8, 3, 2)), ("B,A,E", (8, 3, 2)), ("A,B,E", (3, 8, 2)), ("F,G,D", (3, 8, 2))],
)
def test_one_letter_ratings(letters, expected):
    assert ratings(fmeagraph.load(sheet(f"Failure mode,{letters}\nStops,8,3,2"))) == [expected]


@pytest.mark.parametrize(
    ("header", "line", "expected"),
    [
        ("Detection,Detection", "Alarm,4", "detection_control detection"),
        ("Consequence,Likelihood", "8,3", "severity occurrence"),
        ("Consequence,Severity", "Fire,8", "effect severity"),
        ("Impact,Probability", "High,Low", "severity occurrence"),
        ("Probability", "0.01", "probability"),
        ("Probability", "4", "occurrence"),
        ("Probability,O", ",4", "probability occurrence"),
        ("S,O,D,Action,S,O,D", "8,3,2,Add a guard,8,1,2", "severity occurrence detection recommended_action revised_severity revised_occurrence revised_detection"),
        ("S,O,Action,Severity,Occurrence", "8,3,Add a guard,8,1", "severity occurrence recommended_action revised_severity revised_occurrence"),
        ("Residual severity,Severity", "2,8", "revised_severity severity"),
        ("S,O,Xq,RPN", "8,3,2,48", "severity occurrence detection rpn"),
        ("S,Priority,D,RPN", "8,3,2,48", "severity - detection rpn"),
        ("S,O,D,Risk", "8,3,2,2", "severity occurrence detection -"),
        ("Cause category,Cause,Operating mode", "Design,Wear,Idle", "- cause phase"),
        ("Item no.,Item", "1,Pump", "id item"),
        ("Mechanism", "Fatigue", "cause"),
        ("Mechanism,DC", "Watchdog,90%", "- -"),
    ],
)  # fmt: skip
def test_content_and_position_decide(header, line, expected):
    assert fields(sheet(f"Failure mode,{header}\nStops,{line}")) == f"mode {expected}"


def test_the_revised_block_of_a_right_to_left_sheet():
    text = "D,O,S,اقدام پیشنهادی,D,O,S,حالت خرابی\n۲,۱,۸,تعویض,٤,۳,۸,توقف"
    assert ratings(fmeagraph.load(sheet(text))) == [(8, 3, 4)]


GROUPED = [
    ["Process FMEA"],
    ["Item:", "Door line", None, "Prepared by: Quality", None, "Date", "2026-03-01"],
    [],
    ["Step", "Potential failure", None, None, "Current process", None, None, None, None, "Action results"],
    [None, "Mode", "Effect", "Cause", "Controls", None, "S", "O", "D", "S", "O", "D"],
    [None, None, None, None, "Prevention", "Detection"],
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
    ["Waxing", "Too thin", "Rust", "Clogged", "Filter", "Gauge", 7, 5, 5, 7, 1, 5],
]  # fmt: skip


@pytest.mark.parametrize(
    "merged", [[], ["A1:L1", "A4:A6", "B4:D4", "E4:I4", "J4:L4", "E5:F5", "B5:B6"]]
)
def test_a_title_block_and_a_header_of_four_rows(merged):
    report = fmeagraph.read(workbook({"FMEA": GROUPED}, merged))
    (row,) = report.project.rows()
    assert (row.item, row.mode, row.effects, row.cause) == (
        "Waxing",
        "Too thin",
        ("Rust",),
        "Clogged",
    )
    assert [it.kind for it in row.controls] == ["prevention", "detection"]
    assert (row.rpn, row.source.row) == (175, 8)
    assert report.sheets[0].header_fields == (
        Cell("Item", "Door line"),
        Cell("Prepared by", "Quality"),
        Cell("Date", "2026-03-01"),
    )


def test_labels_and_letters_that_run_down_several_cells():
    text = """
        ,Potential,Potential,S,Potential,O,D,R
        Item,Failure,Effect(s) of,e,Cause(s) of,c,e,P
        ,Mode,Failure,v,Failure,c,t,N
        Pump,Stops,Trip,8,Wear,3,2,48
    """
    assert fields(sheet(text)) == "item mode effect severity cause occurrence detection rpn"
    assert ratings(fmeagraph.load(sheet(text))) == [(8, 3, 2)]


@pytest.mark.parametrize(
    "second",
    ["Bauteil,Fehlerart,Ursache,Bedeutung", "What is it?,What can go wrong?,Why?,How bad?"],
)
def test_a_second_row_that_translates_or_explains(second):
    opened = fmeagraph.load(sheet(f"Item,Failure mode,Cause,Severity\n{second}\nPump,Stops,Wear,8"))
    assert [(row.mode, row.severity) for row in opened.rows()] == [("Stops", 8)]


@pytest.mark.parametrize(
    "line",
    ["Item 1,Failure mode 1,Effect 1,Cause 1", "Item A,Mode A,Effect A,Cause A", "A,B,C,D",
     "System,Control failure,System failure,Component fault"],
)  # fmt: skip
def test_data_that_reads_like_labels_is_data(line):
    text = f"Item,Failure mode,Effect,Cause\n{line}\nPump,Stops,Trip,Wear\n{line}"
    assert [row.source.row for row in fmeagraph.load(sheet(text)).rows()] == [2, 3, 4]


def test_several_tables_in_one_sheet():
    text = """
        Pump,,
        Failure mode,Cause,Severity
        Stops,Wear,8
        ,,
        Fan,,
        Severity,Failure mode,Cause
        3,Stops,Dust
    """
    rows = fmeagraph.load(sheet(text)).rows()
    assert [(r.item, r.cause, r.severity) for r in rows] == [
        ("Pump", "Wear", 8),
        ("Fan", "Dust", 3),
    ]


def test_summaries_and_empty_templates_are_skipped_and_named():
    header = ["Item", "Failure mode", "Cause", "S", "O", "D"]
    tabs = {
        "Template": [header],
        "FMEA": [header, ["Pump", "Stops", "Wear", 8, 3, 2]],
        "Top risks": [["Failure mode", "RPN", "Action"], ["Stops", 48, "Grease it"]],
        "Help": [["Column", "Meaning"], ["Failure mode", "How it fails"], ["Cause", "Why it does"]],
    }
    report = fmeagraph.read(workbook(tabs))
    assert [(it.sheet, it.rows) for it in report.sheets] == [
        ("Template", 0), ("FMEA", 1), ("Top risks", 0), ("Help", 0)
    ]  # fmt: skip
    assert "repeats failure modes" in report.sheets[2].notes[0]


def test_a_column_that_may_be_a_rating_is_pointed_out():
    assert '--map "Xq=occurrence"' in notes(sheet("Failure mode,S,Xq\nStops,8,3\nLeaks,4,3"))


def test_an_unknown_header_leads_to_the_cure():
    file = sheet("Report\nKohde,Vika,Syy\nPumppu,Pysähtyy,Kuluminen")
    with pytest.raises(
        FmeaError, match='row 2: .* among "Kohde", "Vika", "Syy".* --map "LABEL=mode"'
    ):
        fmeagraph.load(file)
    assert fields(file, columns={"Vika": "mode"}) == "- mode -"
    assert fields(file, columns={"B": "mode", "syy": "Cause"}) == "- mode cause"


@pytest.mark.parametrize("name", ["a.csv", "a.md"])
def test_no_row_of_data_starts_a_table(name):
    lines = ["ID|Item|Failure mode|Effect|Verdict", "-|-|-|-|-", "F-01|K01|Hangs|Reset|O",
             "F-02|K02|Control failure|System effect|O", "F-03|K03|Fault missed|End of mission|O"]  # fmt: skip
    assert len(fmeagraph.load(sheet("\n".join(lines), name)).rows()) == 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Item,Failure modes and causes,Failure mode crit #,Item crit #\nPump,Seizes,50,87.5", "item mode - -"),
        ("Failure mode,Likelihood of detection (1-10)\nStops,4", "mode detection"),
        ("Failure mode category,Failure mode,Proceed?\nOpen,Stops,Y", "- mode -"),
        ("Step,Key process input,Failure mode,System response\nWeld,Current,Cold,Stops", "item - mode -"),
        ("Step,Process description,Failure mode\nOP10,Drill,Small\nOP20,Tap,Torn", "id assembly mode"),
        ("Failure mode,,Cause,\n1A,Wrong drug,1A.1,Poor light", "- mode - cause"),
        ("Failure mode,Effect on part,Effect on system\nStops,Heat,Trip", "mode local_effect effect"),
        ("Failure mode,Initial risk,,\n,Severity,Probability,Risk\nStops,8,3,24", "mode severity occurrence -"),
        ("Item,,Failure mode,\nNo.,Name,No.,Description\n1,Pump,1,Stops", "- item id mode"),
        ("Failure mode,Effect,,Cause,\n,Description,Rating,Description,Rating\nStops,Trip,8,Wear,3", "mode effect severity cause occurrence"),
        ("Part,What could go wrong?,What happens?,Why?,How bad?\nPump,Stops,Trip,Wear,8", "component mode effect cause severity"),
        ("1. Ítem,2. Paso,3. Trabajo,1. Función,2. Función,3. Función,Modo de falla\nLine,Weld,Gun,Join,Fuse,Heat,Cold", "parent item lower_element parent_function function lower_function mode"),
    ],
)  # fmt: skip
def test_labels_that_mislead(text, expected):
    assert fields(sheet(text)) == expected


@pytest.mark.parametrize("aid", ["a1,b,c,d,e", "Name it,Say how,1-10,1-10,1-10"])
def test_a_key_or_an_instruction_under_the_labels(aid):
    opened = fmeagraph.load(sheet(f"Item,Failure mode,S,O,D\n{aid}\nPump,Stops,8,3,2"))
    assert ratings(opened) == [(8, 3, 2)]


def test_a_first_row_in_the_words_of_labels_is_data():
    text = "Component,Failure mode,Effect,Cause,Severity\nControl unit,Component failure,Loss of function,Design error,High"
    assert ratings(fmeagraph.load(sheet(text))) == [("High", None, None)]


def test_three_ratings_in_one_column():
    opened = fmeagraph.load(sheet("Failure mode,O/S/D → RPN,Remarks\nStops,3/9/8 → 216,"))
    assert ratings(opened) == [(9, 3, 8)]


def test_the_highest_of_several_severities_counts():
    file = sheet("Failure mode,Severity (output),Severity (safety),O\nStops,2,10,3")
    assert ratings(fmeagraph.load(file)) == [(10, 3, None)]
    assert "highest" in notes(file)


def test_tables_side_by_side_are_refused():
    with pytest.raises(FmeaError, match="row 1: two tables stand side by side"):
        fmeagraph.load(sheet("Item,Failure mode,S,,Item,Failure mode,S\nPump,Stops,8,,Fan,Hums,2"))


def test_a_sheet_of_another_item_is_no_summary_but_an_example_is_skipped():
    tabs = {
        "Pump": [["Item", "Failure mode", "Effect", "S", "O"], ["Pump", "Leaks", "Puddle", 2, 3]],
        "Valve": [["Item", "Failure mode", "Effect", "S"], ["Valve", "Leaks", "Fire", 10]],
        "Example": [["Item", "Failure mode", "Effect", "S"], ["Kettle", "Cold", "No tea", 1]],
    }
    assert [it.rows for it in fmeagraph.read(workbook(tabs)).sheets] == [1, 1, 0]
