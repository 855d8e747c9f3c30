"""The models of a declared common-cause group, and the factors that each takes."""

from collections.abc import Sequence
from enum import StrEnum

from .errors import FmeaError

# MGL and alpha factors add an event for every subset of the members.
_MOST_MEMBERS = 12


class CommonCauseModel(StrEnum):
    """Beta factor, multiple Greek letter, or alpha factor."""

    BETA_FACTOR = "beta-factor"
    MGL = "mgl"
    ALPHA_FACTOR = "alpha-factor"


class CauseCategory(StrEnum):
    """Where a common cause comes from, as IEC 60812 sorts them."""

    DESIGN = "design"
    MANUFACTURING = "manufacturing"
    ENVIRONMENT = "environment"
    HUMAN_FACTORS = "human-factors"


def check_factors(model: CommonCauseModel, factors: Sequence[float], members: int) -> None:
    if members < 2:
        raise FmeaError("A group needs two or more members. Add the others.")
    wanted, meaning = {
        CommonCauseModel.BETA_FACTOR: (1, "β"),
        CommonCauseModel.MGL: (members - 1, "β, γ and so on"),
        CommonCauseModel.ALPHA_FACTOR: (members, "α₁, α₂ and so on"),
    }[model]
    if len(factors) != wanted:
        raise FmeaError(
            f"The {model} model of {members} members has {len(factors)} factors. "
            f"Give {wanted}: {meaning}."
        )
    if not all(0 <= factor <= 1 for factor in factors):
        raise FmeaError("A factor is impossible. Give numbers from 0 to 1.")
    if model is CommonCauseModel.ALPHA_FACTOR and abs(sum(factors) - 1) > 0.01:
        raise FmeaError(f"The alpha factors add up to {sum(factors):g}. Make them add up to 1.")
    if model is not CommonCauseModel.BETA_FACTOR and members > _MOST_MEMBERS:
        raise FmeaError(
            f"The {model} model can have {_MOST_MEMBERS} members. Use a beta factor for more."
        )
