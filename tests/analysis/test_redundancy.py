from support import labels, project


def groups(opened):
    return [(g.kind, g.name, labels(g.modes), g.defeats_redundancy) for g in opened.common_causes()]


def test_a_shared_failure_is_reported_where_the_paths_part(cooling):
    pumps = ["Pump A: Pump stops", "Pump B: Pump stops"]
    assert groups(cooling) == [
        ("shared", "No 400 V output", pumps, True),
        ("similar", "Pump seizes", pumps, True),
    ]


def test_iec_60812_b1_has_six_events_in_one_similar_group():
    opened = project("""
        Item,Failure mode,Effect,Cause,S,O,D
        Diode,Short,Battery drains,Inherent defect,10,3,1
        Diode,Open,No protection,Inherent defect,2,3,2
        Capacitor,Short,Battery drains,Inherent defect,10,3,1
        Capacitor,Open,No filtering,Inherent defect,2,2,1
        Coil,Open,Unit stops,Inherent defect,9,2,1
        Resistor,Open,Unit stops,Inherent defect,9,2,1
    """)
    assert [row.rpn for row in opened.rows()] == [30, 12, 30, 4, 18, 18]
    (group,) = opened.common_causes()
    assert (group.kind, len(group.failures), group.defeats_redundancy) == ("similar", 6, False)


def test_a_group_defeats_a_vote_only_if_it_takes_enough_channels():
    text = """
        Parent item,Item,Failure mode,Gate,Effect,Cause
        ,Voter,Blind,{},,
        Voter,A,A fails,,Blind,Frost
        Voter,B,B fails,,Blind,Frost
        Voter,C,C fails,,Blind,Wear
    """
    assert [group[3] for group in groups(project(text.format("2 of 3")))] == [True]
    assert [group[3] for group in groups(project(text.format("AND")))] == [False]


def test_equal_texts_on_one_item_are_no_group():
    assert not groups(project("Item,Failure mode,Cause\nShaft,Breaks,Wear\nShaft,Bends,Wear"))


def test_single_point_failures_include_the_one_behind_the_redundancy(cooling):
    assert labels(cooling.rollup().end_effects[0].single_point_failures) == [
        "Cooling loop: Main line blocked",
        "Switchboard: Main breaker trips",
    ]
