"""Open-PSA files for tests, random trees with their truth tables, and SCRAM as a judge."""

import math
import shutil
import subprocess
from itertools import product
from xml.etree import ElementTree

import pytest

import fmeagraph


def mef(body, name="model.xml", tree="T", **events):
    """`events` maps a basic event's name to its probability, or to an expression."""
    data = "".join(
        f'<define-basic-event name="{event}">'
        + (value if isinstance(value, str) else f'<float value="{value!r}"/>')
        + "</define-basic-event>"
        for event, value in events.items()
    )
    text = (
        f'<opsa-mef><define-fault-tree name="{tree}">\n{body}{data}</define-fault-tree></opsa-mef>'
    )
    return fmeagraph.Upload(name, text.encode())


def formula(shape):
    """Write ("and", "A", ("not", "B")) as XML. A number in place of the word is a vote."""
    if isinstance(shape, str):
        return f'<event name="{shape}"/>'
    if isinstance(shape, bool):
        return f'<constant value="{str(shape).lower()}"/>'
    kind, *inputs = shape
    tag, least = ("atleast", f' min="{kind}"') if isinstance(kind, int) else (kind, "")
    return f"<{tag}{least}>{''.join(map(formula, inputs))}</{tag}>"


def gates(**shapes):
    return "\n".join(
        f'<define-gate name="{g}">{formula(it)}</define-gate>' for g, it in shapes.items()
    )


class RandomTree:
    """Gates G0, G1, … over up to eight events. The last gate is the top."""

    def __init__(self, rng, coherent=False):
        self.events = {f"E{n}": round(rng.uniform(0.01, 0.95), 3) for n in range(rng.randint(2, 8))}
        self.shapes = {}
        kinds = ["and", "or", "and", "or", "vote"] + ["not", "xor", "nand", "nor"] * (not coherent)
        for number in range(rng.randint(1, 9)):
            kind, pool = (
                rng.choice(kinds),
                [*self.events, *self.shapes, *list(self.shapes)[-2:] * 2],
            )
            inputs = [rng.choice(pool) for _ in range(1 if kind == "not" else rng.randint(2, 4))]
            if kind == "vote":
                inputs = list(dict.fromkeys(inputs)) if coherent else inputs
                kind = rng.randint(1, len(inputs))
            elif kind != "not" and not coherent and rng.random() < 0.05:
                inputs.append(rng.random() < 0.5)
            self.shapes[f"G{number}"] = (kind, *inputs)
        self.top = f"G{len(self.shapes) - 1}"
        self.file = mef(gates(**self.shapes), **self.events)
        states = product([False, True], repeat=len(self.events))
        every = (frozenset(e for e, on in zip(self.events, it, strict=True) if on) for it in states)
        self.failing = [failed for failed in every if self.occurs(self.top, failed)]

    def occurs(self, node, failed):
        if node not in self.shapes:
            return node is True or node in failed
        kind, *inputs = self.shapes[node]
        count = sum(self.occurs(it, failed) for it in inputs)
        if isinstance(kind, int):
            return count >= kind
        plain = {"and": count == len(inputs), "or": count > 0, "xor": count % 2 == 1}
        return plain[kind] if kind in plain else not plain["and" if kind == "nand" else "or"]

    def probability(self, **changes):
        chances = self.events | changes
        return sum(
            math.prod(p if event in failed else 1 - p for event, p in chances.items())
            for failed in self.failing
        )

    def cut_sets(self):
        return {it for it in self.failing if not any(other < it for other in self.failing)}


def scram(text, folder):
    """Return SCRAM's probability, to its six digits. It checks the file against its schema."""
    if not shutil.which("scram"):
        pytest.skip("SCRAM is not installed: apt-get install scram")
    (folder / "in.xml").write_text(text, "utf-8")
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "--limit-order", "1"]
    done = subprocess.run([*command, "in.xml", "-o", "out.xml"], cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    (result,) = ElementTree.parse(folder / "out.xml").iter("sum-of-products")
    return pytest.approx(float(result.get("probability")), rel=2e-5, abs=1e-300)
