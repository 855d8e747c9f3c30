"""Figures as people read them, the same in tables and in drawings."""

import math

from ..model.scheme import FrequencyClass, Scheme, frequency_index
from .results import Likelihood, Risk


def probability_text(probability: float | None, estimated: bool = False) -> str:
    """Return three digits, after a tilde for an estimate."""
    if probability is None:
        return "unknown"
    if 0.9995 <= probability < 1:
        return "> 0.999"
    digits = f"{probability:.3g}"
    if 0 < probability < 1e-3:
        mantissa, exponent = f"{probability:.2e}".split("e")
        digits = f"{float(mantissa):g}e{int(exponent)}"
    return f"~{digits}" if estimated else digits


def likelihood_text(likelihood: Likelihood) -> str:
    bounds = likelihood.lower_bound, likelihood.upper_bound
    if likelihood.probability is None and bounds != (0, 1):
        lower, upper = map(probability_text, bounds)
        return f"unknown ({lower} to {upper})"
    return probability_text(likelihood.probability, likelihood.estimated)


def change_text(stated: int | str | None, rolled_up: int | str | None) -> str:
    """Return "4 → 10" where the sheet and the roll-up differ, and else the one figure."""
    return str(stated or "–") if stated == rolled_up else f"{stated or '–'} → {rolled_up or '–'}"


def amount_text(amount: float | None) -> str:
    """Return a cost or a time with thousands apart, and with decimals only while they matter."""
    if amount is None:
        return "–"
    if abs(amount) >= 1000:
        return f"{amount:,.0f}"
    return f"{amount:.2f}".rstrip("0").rstrip(".") if abs(amount) >= 1 else f"{amount:.3g}"


def figure_text(figure: float | None, factor: float = 1) -> str:
    if figure is None:
        return "–"
    return (
        amount_text(figure * factor)
        if figure * factor >= 0.999
        else probability_text(figure * factor)
    )


def sum_text(whole: float | None, known: float, factor: float = 1) -> str:
    """Return a sum, or as a lower bound what is known of it."""
    return (
        f"≥ {figure_text(known, factor)}" if whole is None and known else figure_text(whole, factor)
    )


def share_text(share: float | None) -> str:
    """Return an availability with enough digits to tell it from 1."""
    if share is None:
        return "–"
    return f"{share:.{max(6, 2 - math.floor(math.log10(1 - share))) if share < 1 else 0}f}"


def risk_text(risk: Risk | None) -> str:
    """Return "7·8·5 = 280 H"."""
    ranks = (risk.severity, risk.occurrence, risk.detection) if risk else ()
    if risk is None or not any(ranks):
        return "–"
    product = f" = {risk.rpn}" if risk.rpn else ""
    return (
        f"{'·'.join(str(it or '–') for it in ranks)}{product} {risk.action_priority or ''}".strip()
    )


def frequency_range(scheme: Scheme, frequency: FrequencyClass) -> str:
    low = frequency.least_probability
    high = min(
        (it.least_probability for it in scheme.frequency_classes if it.least_probability > low),
        default=None,
    )
    if high is None:
        return f"P ≥ {low:g}"
    return f"{low:g} ≤ P < {high:g}" if low else f"P < {high:g}"


def classed_text(scheme: Scheme, probability: float | None, estimated: bool) -> str:
    """Return a probability with as many digits as show which frequency class it is in."""
    if probability is not None:
        classes = [frequency_index(scheme, float(f"{probability:.{n}g}")) for n in range(3, 13)]
        if digits := classes.index(classes[-1]):
            return f"{'~' * estimated}{probability:.{digits + 3}g}"
    return probability_text(probability, estimated)
