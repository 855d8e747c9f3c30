import copy
import dataclasses
import pickle

import pytest

from fmeagraph.model.entities import Cause
from fmeagraph.model.frozen import changed


def test_it_is_a_frozen_dataclass_of_its_own_class():
    cause = Cause("id", name="Wear", mode="m")
    assert type(cause) is Cause
    assert dataclasses.astuple(cause) == ("id", "Wear", "m", None, None, None)
    assert {cause, copy.copy(cause), pickle.loads(pickle.dumps(cause))} == {cause}
    with pytest.raises(dataclasses.FrozenInstanceError):
        cause.name = "Rust"
    with pytest.raises(TypeError, match="mode"):
        Cause("id", "Wear")


def test_a_changed_copy_is_what_replace_makes():
    cause = Cause("id", name="Wear", mode="m")
    made = changed(cause, mode="n", name="Rust")
    assert (type(made), made) == (Cause, dataclasses.replace(cause, name="Rust", mode="n"))
    assert cause == Cause("id", "Wear", "m")
    with pytest.raises(dataclasses.FrozenInstanceError):
        made.name = "Dirt"
    with pytest.raises(KeyError, match="colour"):
        changed(cause, colour="red")
