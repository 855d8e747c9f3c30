"""Figures as people read them, the same in tables and in drawings."""

from .results import Likelihood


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
