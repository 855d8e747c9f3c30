"""The value of an Open-PSA expression."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from .elements import Element


def _failed_by(exponent: float) -> float:
    return -math.expm1(-exponent)


def _exponential(rate: float, hours: float) -> float:
    if rate < 0 or hours < 0:
        raise ValueError("a rate or a time is negative")
    return _failed_by(rate * hours)


def _weibull(scale: float, shape: float, shift: float, hours: float) -> float:
    if scale <= 0 or shape <= 0 or shift < 0 or hours < 0:
        raise ValueError("the scale and the shape must be above 0, and no time below it")
    return _failed_by(math.pow(max(hours - shift, 0) / scale, shape))


def _repairable(on_demand: float, rate: float, repair: float, hours: float) -> float:
    if rate <= 0 or repair < 0 or hours < 0:
        raise ValueError("the failure rate must be above 0, and nothing else below it")
    total = rate + repair
    return rate / total * _failed_by(total * hours) + on_demand * math.exp(-total * hours)


def _folding(step: Callable[[float, float], float]) -> Callable[..., float]:
    return lambda *values: reduce(step, values)


_UNARY = "acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"
# Each operation with the numbers of arguments that it takes; none for any number from one.
_OPERATIONS: dict[str, tuple[Callable[..., Any], tuple[int, ...]]] = {
    **{name: (getattr(math, name), (1,)) for name in _UNARY.split()},
    **{name: (_folding(getattr(operator, name)), ()) for name in ("add", "sub", "mul")},
    "div": (_folding(operator.truediv), ()),
    "min": (_folding(min), ()),
    "max": (_folding(max), ()),
    "mean": (lambda *values: math.fsum(values) / len(values), ()),
    "neg": (operator.neg, (1,)),
    "abs": (abs, (1,)),
    "pi": (lambda: math.pi, (0,)),
    "pow": (math.pow, (2,)),
    "mod": (lambda left, right: math.fmod(int(left), int(right)), (2,)),
    "not": (operator.not_, (1,)),
    "and": (lambda *values: all(values), ()),
    "or": (lambda *values: any(values), ()),
    **{name: (getattr(operator, name), (2,)) for name in ("eq", "lt", "gt")},
    "df": (operator.ne, (2,)),
    "leq": (operator.le, (2,)),
    "geq": (operator.ge, (2,)),
    "exponential": (_exponential, (2,)),
    "Weibull": (_weibull, (4,)),
    "GLM": (_repairable, (4,)),
    # A random deviate counts as its mean.
    "uniform-deviate": (lambda low, high: (low + high) / 2, (2,)),
    "normal-deviate": (lambda mean, _: mean, (2,)),
    "lognormal-deviate": (lambda a, b, *level: a if level else math.exp(a + b * b / 2), (2, 3)),
    "gamma-deviate": (operator.mul, (2,)),
    "beta-deviate": (lambda alpha, beta: alpha / (alpha + beta), (2,)),
}
_PLAIN_UNITS = ("bool", "int", "float", "hours", "hours-1", "demands")


def truth(element: Element) -> bool:
    if (value := element.get("value")) not in ("true", "false", "1", "0"):
        raise element.error(f'"{value}" is no truth value. Write true or false.')
    return value in ("true", "1")


def check_unit(element: Element) -> None:
    if (unit := element.attributes.get("unit", "float")) not in _PLAIN_UNITS:
        raise element.error(
            f'the unit "{unit}" is not supported, as tools differ on whether to convert it. '
            "Give times in hours and rates per hour."
        )


def evaluate(element: Element, hours: float, parameter: Callable[[Element], float]) -> float:
    """`parameter` gives the value that a <parameter> refers to."""
    tag, children = element.tag, element.children
    if tag in ("float", "int"):
        try:
            if math.isfinite(value := float(element.get("value"))):
                return value
        except ValueError:
            pass
        raise element.error(f'"{element.get("value")}" is no number. Correct it.')
    if tag == "bool":
        return truth(element)
    if tag in ("parameter", "system-mission-time"):
        check_unit(element)
        return parameter(element) if tag == "parameter" else hours
    if tag == "ite" and len(children) == 3:
        return evaluate(
            children[1 if evaluate(children[0], hours, parameter) else 2], hours, parameter
        )
    if tag == "switch" and children and all(len(case.children) == 2 for case in children[:-1]):
        cases = (
            it.children[1] for it in children[:-1] if evaluate(it.children[0], hours, parameter)
        )
        return evaluate(next(cases, children[-1]), hours, parameter)
    if tag not in (*_OPERATIONS, "ite", "switch"):
        raise element.unsupported("Put a probability or an <exponential> in its place")
    operation, counts = _OPERATIONS.get(tag, (float, (-1,)))
    if not (len(children) in counts if counts else children):
        raise element.error(f"<{tag}> cannot take these {len(children)} arguments. Correct them.")
    values = [evaluate(child, hours, parameter) for child in children]
    try:
        return float(operation(*values))
    except (ArithmeticError, ValueError) as error:
        raise element.error(f"<{tag}> has no value ({error}). Correct its arguments.") from None
