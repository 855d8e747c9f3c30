"""Random edits of every kind. They draw on few texts, so that links, twins and loops come about."""

from fmeagraph.project import snapshot_of

from support import csv_file

ITEMS = ["Pump", "pump", "Motor", "Seal", "Valve", "Plant", "Axle", "Pump > Seal", "Zone"]
TEXTS = [
    "Stops",
    "stops",
    "Leaks",
    "Hot",
    "Fire",
    "Wear",
    "Noise",
    "User: Hot",
    "Dirt",
    "- Leaks.",
    "Violates SG-1",
    "Due to R-2",
]
CITED = ["SG-1", "H-1, H-2", "R-1", "R-2..4", "see R-3, H-9"]
COLUMNS = ["Parent item", "Item", "Function", "Failure mode", "Local effect", "Effect", "Severity",
           "Cause", "Cause item", "Occurrence", "Detection", "Prevention control", "ID", "Hazard"]  # fmt: skip


def tangle(rng):
    """Return a worksheet of random rows."""
    parents = {"Plant": "", "Pump": "Plant", "Valve": "Plant", "Motor": "Pump", "Seal": "Pump"}
    rows = []
    for number in range(1, rng.randint(4, 17)):
        item, ranks = rng.choice(list(parents)), [rng.choice(["", *range(1, 11)]) for _ in "SOD"]
        mode, local, effect, cause = (rng.choice(TEXTS) for _ in range(4))
        named = rng.choice(["", "", "", *ITEMS])
        rows.append([parents[item], item, rng.choice(["Work", "Work", "Hold"]), mode, rng.choice(["", "", local]), effect, ranks[0],
                     cause, named, *ranks[1:], rng.choice(["", "Test", "test"]),
                     f"R-{number}", rng.choice(["", "", "", "H-1", "SG-1"])])  # fmt: skip
    return csv_file([COLUMNS, *rows])


def random_edit(rng, opened):
    """Return the name of a method of `Editor`, and its arguments. They may well be refused."""

    def among(things):
        return rng.choice(things).id if things else "absent"

    modes, causes, effects, ends = map(opened.failures, ["mode", "cause", "effect", "end-effect"])
    items, rows, actions = opened.items(), opened.rows(), opened.actions()
    texts = TEXTS + [it.name for it in rng.sample(modes, min(len(modes), 4))]
    item, mode, row, source = among(items), among(modes), among(rows), among(causes + effects)
    text, name, rank = rng.choice(texts), rng.choice(ITEMS), rng.choice([None, *range(1, 11)])
    named = [*modes, *causes, *effects, *ends, *opened.controls(), *opened.functions()]
    fields = ["mode", "cause", "effect", "local_effect", "next_effect", "function", "control"]
    typed = {
        it: rng.choice([None, *texts, *["\n".join(rng.sample(texts, 2))] * ("effect" in it)])
        for it in rng.sample(fields, rng.randint(1, 3))
    }
    detail = rng.choice(
        [
            {"failure_rate": rng.choice([None, 1e-5, 2e-4])},
            {"mode_ratio": rng.choice([None, 0.25])},
            {"effect_probability": rng.choice([None, 0.5, 1])},
            {"operating_time": rng.choice([None, 10, 50])},
            {"phase": rng.choice([None, "Start"])},
            {"design_cause": rng.choice([None, None, text])},
        ]
    )
    done = {"status": rng.choice(["open", "completed"]), "revised_severity": rank}
    events = [among(causes), among(causes)]
    graph, key = snapshot_of(opened).graph, f"R-{rng.randint(1, 9)}"
    hazard = rng.choice(
        [
            {"key": "H-1", "name": rng.choice(["Fire", "Burn"]), "severity": rank},
            {"key": "H-2", "name": "Flood", "asil": "B"},
            {"key": "SG-1", "name": "Stay cool", "kind": "goal", "references": rng.choice(CITED)},
        ]
    )
    kind = rng.choice([items, modes, effects, ends, opened.controls()])
    first = among(kind)
    alike = [
        it for it in kind if getattr(it, "item", None) == getattr(rng.choice(kind), "item", None)
    ]
    return rng.choice(
        [
            *[("put_hazards", [[hazard]], {})] * 2,
            ("put_rows", [[{"key": key, "item": name, **typed, "mode": text}]], {}),
            ("put_items", [[{"key": f"P-{rank}", "name": name}]], {}),
            (
                "set_texts",
                [row],
                {rng.choice(["references", "cause_references"]): rng.choice([None, *CITED])},
            ),
            ("set_texts", [row], {"key": rng.choice([None, key])}),
            ("move_row", [row, item], {}),
            *[("merge", [first, among(alike)], {})] * 3,
            ("unmerge", [among(opened.merges())], {}),
            ("link", [mode, among([*modes, *graph.hazards.values()])], {}),
            ("unlink", [mode], {}),
            ("create_item", [name], {"parent": rng.choice([None, item, item])}),
            ("move_item", [item], {"parent": rng.choice([None, among(items), among(items)])}),
            ("rename", [item, name], {}),
            *[("rename", [among(named), text], {})] * 3,
            ("create_function", [item, text], {}),
            ("set_function", [mode, rng.choice([None, among(opened.functions())])], {}),
            *[("create_failure_mode", [item, text], {})] * 2,
            ("create_cause", [mode, text], {"occurrence": rank}),
            ("create_cause", [mode, text], {"cause_item": item, "probability": 0.1}),
            *[("create_effect", [mode, text], {"severity": rank})] * 2,
            ("create_control", [among(modes + causes), text, "detection"], {}),
            ("remove_control", [mode, among(opened.controls())], {}),
            ("create_row", [item], {**typed, "mode": text}),
            *[("set_texts", [row], typed)] * 4,
            ("set_texts", [row], {"cause_item": rng.choice([None, name])}),
            ("set_texts", [row], {"remarks": text}),
            ("set_ratings", [among([*rows, *modes, *ends])], {"severity": rank}),
            ("set_ratings", [row], {rng.choice(["occurrence", "detection"]): rank}),
            ("set_ratings", [row], {"probability": rng.choice([None, 0.2])}),
            *[("set_details", [row], detail)] * 2,
            ("set_costs", [row], {"frequency": rank}),
            ("create_action", [row, text], done),
            ("update_action", [among(actions)], {**done, "revised_occurrence": rank}),
            ("set_gate", [mode, rng.choice([None, "AND", "AND", "at least 2"])], {}),
            *[("link", [source, mode], {})] * 2,
            ("unlink", [source], {}),
            rng.choice(
                [
                    ("declare_group", [text, events, "beta-factor", [0.1]], {}),
                    ("merge_group", [events], {}),
                    ("reject_group", [events], {}),
                    ("set_mission_time", [rng.choice([None, 100, 1000])], {}),
                    ("delete", [among(graph.tables)], {}),
                    ("set_scheme", [rng.choice([None, "aiag-vda"])], {}),
                ]
            ),
            *[("delete", [among([*named, *rows, *actions])], {})] * 3,
            ("delete", [rng.choice([item, row])], {"cascade": rng.random() < 0.3}),
        ]
    )
