"""Values that are computed once."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

K = TypeVar("K")
T = TypeVar("T")


class cached_property(Generic[T]):
    """Python 3.11's own holds one lock for all instances, so one project would block the rest."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, instance: Any, _: type | None = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value: T = instance.__dict__.setdefault(self._name, self._compute(instance))
        return value

    if TYPE_CHECKING:
        # A value may be given in advance. Defining this for real would slow every read.
        def __set__(self, instance: Any, value: T) -> None: ...


class _Memo(dict[K, T]):
    def __init__(self, compute: Callable[[K], T], most: int) -> None:
        self._compute, self._most = compute, most

    def __missing__(self, key: K) -> T:
        if len(self) >= self._most:
            self.clear()
        self[key] = value = self._compute(key)
        return value


def memo(compute: Callable[[K], T], most: int = 1 << 16) -> Callable[[K], T]:
    """Remember the results of a function of one argument, and forget them all at `most`.

    It answers in half the time of `lru_cache`, which counts where every cell of a file asks.
    """
    return _Memo(compute, most).__getitem__
