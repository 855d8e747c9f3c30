"""Figures as people read them, the same in tables and in drawings."""

from .results import Likelihood


def probability_text(probability: float | None, estimated: bool = False) -> str:
    """Return three digits, after a tilde for an estimate."""
    if probability is None:
        return "unknown"
    if 0.9995 <= probability < 1:
        return "> 0.999"
    digits = (
        f"{probability:.3g}" if probability >= 1e-3 or not probability else f"{probability:.2e}"
    )
    return f"~{digits}" if estimated else digits


def likelihood_text(likelihood: Likelihood) -> str:
    if likelihood.probability is None and (likelihood.lower_bound, likelihood.upper_bound) != (
        0,
        1,
    ):
        lower, upper = map(probability_text, (likelihood.lower_bound, likelihood.upper_bound))
        return f"unknown ({lower} to {upper})"
    return probability_text(likelihood.probability, likelihood.estimated)


def change_text(stated: int | str | None, rolled_up: int | str | None) -> str:
    """Return "4 → 10" where the sheet and the roll-up differ, and else the one figure."""
    return str(stated or "–") if stated == rolled_up else f"{stated or '–'} → {rolled_up or '–'}"
