"""An attribute that is computed on first use."""

from collections.abc import Callable
from typing import Any, Generic, Self, TypeVar, overload

from .numerics import Rows, take_rows

Value = TypeVar("Value")


class lazy(Generic[Value]):
    """As ``functools.cached_property``, but with no lock.

    In Python 3.11 that has one lock for all instances. A process that is forked while another
    thread holds it would wait for ever. Here two threads may both compute the value, which does
    no harm: they get equal values, and each is complete before it is stored.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...

    @overload
    def __get__(self, instance: object, owner: type | None = None) -> Value: ...

    def __get__(self, instance: object, owner: type | None = None) -> Self | Value:
        if instance is None:
            return self
        value = self._compute(instance)
        setattr(instance, self._compute.__name__, value)  # From now on, this hides the descriptor.
        return value

    def pass_on(self, source: object, part: object, rows: Rows) -> None:
        """If ``source`` has computed this attribute, give these rows of it to ``part``."""
        name = self._compute.__name__
        if name in vars(source):
            setattr(part, name, take_rows(getattr(source, name), rows))
