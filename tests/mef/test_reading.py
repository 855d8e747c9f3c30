import math

import pytest

import fmeagraph
from fmeagraph import FmeaError, Upload

from trees import gates, mef, scram

TIME = "<system-mission-time/>"


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def probability(expression, extra="", **options):
    file = mef(gates(Top="A") + extra, A=expression)
    return fmeagraph.load_mef(file, **options).fault_tree().probability


EXPRESSIONS = [
    (f"<exponential>{floats(1e-4)}{TIME}</exponential>", 1 - math.exp(-0.876)),
    (f"<Weibull>{floats(1e4, 2, 760)}{TIME}</Weibull>", 1 - math.exp(-0.64)),
    (f"<GLM>{floats(0, 1e-3, 0.1)}{TIME}</GLM>", 1e-3 / 0.101),
    (f"<div><sub>{floats(1, 0.2, 0.3)}</sub><mul>{floats(2, 5)}</mul></div>", 0.05),
    (f"<ite><gt>{TIME}{floats(100)}</gt>{floats(0.3, 0.4)}</ite>", 0.3),
    (f"<lognormal-deviate>{floats(0.01, 3, 0.95)}</lognormal-deviate>", 0.01),
    (f"<beta-deviate>{floats(1, 9)}</beta-deviate>", 0.1),
]


@pytest.mark.parametrize(("expression", "expected"), EXPRESSIONS)
def test_expressions(expression, expected):
    assert probability(expression) == pytest.approx(expected)


@pytest.mark.parametrize(("expression", "_"), EXPRESSIONS)
def test_scram_agrees_on_expressions(expression, _, tmp_path):
    assert probability(expression) == scram(
        mef(gates(Top="A"), A=expression).content.decode(), tmp_path
    )


def test_probability_over_time():
    parameter = f'<define-parameter name="rate">{floats(1e-3)}</define-parameter>'
    file = mef(
        gates(Top="A") + parameter, A=f'<exponential><parameter name="rate"/>{TIME}</exponential>'
    )
    tree = fmeagraph.load_mef(file, mission_time=10).fault_tree(times=[0, 1000])
    assert tree.probability == pytest.approx(1 - math.exp(-0.01))
    assert [it.probability for it in tree.over_time] == pytest.approx([0, 1 - math.exp(-1)])


def test_several_files_and_private_names():
    def train(name, p):
        pump = f'<define-basic-event name="Pump">{floats(p)}</define-basic-event>'
        return f'<define-component name="{name}" role="private">{gates(Down="Pump")}{pump}</define-component>'

    logic = mef(
        gates(Top=("and", "T.A.Down", "B.Down", "Tank")) + train("A", 0.1) + train("B", 0.2)
    )
    tank = f'<opsa-mef><model-data><define-basic-event name="Tank">{floats(0.5)}</define-basic-event></model-data></opsa-mef>'
    assert fmeagraph.load_mef(
        logic, Upload("data.xml", tank.encode())
    ).fault_tree().probability == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (mef(gates(Top="B"), A=0.1), 'line 2: no event "B" is defined'),
        (mef(gates(Top=("or", "A", "X"), X=("and", "Y", "A"), Y=("or", "X", "A")), A=0.1), "loop: [XY] → [XY] → [XY]"),
        (mef(gates(Top="A", A="Top"), A=0.1), '"A" is defined in model.xml, line 3 too'),
        (mef(gates(Top=(3, "A", "A")), A=0.1), '"3" of 2 is impossible'),
        (mef(gates(Top=("iff", "A", "A")), A=0.1), "<iff> is not supported"),
        (mef('<define-gate name="Top"><gate name="A"/></define-gate>', A=0.1), "is a basic-event, and no gate"),
        (mef(gates(Top="A"), A=1.5), 'probability of "A" comes to 1.5'),
        (mef(gates(Top="A"), A=floats("nan")), '"nan" is no number'),
        (mef(gates(Top="A"), A=f"<div>{floats(1, 0)}</div>"), "<div> has no value"),
        (mef(gates(Top="A"), A=f"<exponential>{floats(-1, -1)}</exponential>"), "negative"),
        (mef(gates(Top="A"), A=f"<periodic-test>{floats(1, 2, 3, 4)}</periodic-test>"), "<periodic-test> is not supported"),
        (mef(gates(Top="A"), A="<neg>" * 5000 + floats(0) + "</neg>" * 5000), "nested too deeply"),
        (mef(gates(Top="A") + '<define-parameter name="p"><parameter name="p"/></define-parameter>', A='<parameter name="p"/>'), "depends on itself"),
        (mef(f'<define-parameter name="p" unit="fit">{floats(1)}</define-parameter>'), 'unit "fit"'),
        (Upload("a.xml", b'<opsa-mef><define-event-tree name="E"/></opsa-mef>'), "<define-event-tree> is not supported"),
        (Upload("a.xml", b'<opsa-mef><xi:include href="b.xml"/></opsa-mef>'), "<xi:include> is not supported"),
        (Upload("a.xml", b"<opsa-mef>\n<model-data>"), "line 2: the XML is broken"),
        (Upload("a.xml", b"<html/>"), "no Open-PSA model"),
        (mef(gates(X="A", Y="A"), A=0.1), "2 top events"),
    ],
)  # fmt: skip
def test_what_is_wrong_or_unsupported_is_named(file, message):
    with pytest.raises(FmeaError, match=message):
        fmeagraph.load_mef(file).fault_tree()


def test_no_entity_is_loaded(tmp_path):
    (tmp_path / "own.txt").write_text("private")
    entity = f'<!DOCTYPE opsa-mef [<!ENTITY x SYSTEM "{(tmp_path / "own.txt").as_uri()}">]>'
    with pytest.raises(FmeaError, match="entities are not supported"):
        fmeagraph.load_mef(
            Upload("a.xml", f"{entity}<opsa-mef><label>&x;</label></opsa-mef>".encode())
        )


def test_a_declared_encoding():
    text = mef(gates(Top="泵"), 泵=0.1).content.decode()
    file = Upload("a.xml", f'<?xml version="1.0" encoding="GBK"?>{text}'.encode("gbk"))
    assert fmeagraph.load_mef(file).fault_tree().events[0].name == "泵"
