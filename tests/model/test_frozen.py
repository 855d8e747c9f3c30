import copy
import dataclasses
import pickle

import pytest

from fmeagraph.model.entities import Cause


def test_it_is_a_frozen_dataclass_of_its_own_class():
    cause = Cause("id", name="Wear", mode="m")
    assert type(cause) is Cause
    assert dataclasses.astuple(cause) == ("id", "Wear", "m", None, None)
    assert {cause, copy.copy(cause), pickle.loads(pickle.dumps(cause))} == {cause}
    with pytest.raises(dataclasses.FrozenInstanceError):
        cause.name = "Rust"
    with pytest.raises(TypeError, match="mode"):
        Cause("id", "Wear")
