"""An attribute that is computed on first use."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

Value = TypeVar("Value")


class lazy(Generic[Value]):
    """As ``functools.cached_property``, but with no lock.

    In Python 3.11 that has one lock for all instances. A process that is forked while another
    thread holds it would wait for ever. Here two threads may both compute the value, which does
    no harm: they get equal values, and each is complete before it is stored.
    """

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:  # Tools such as help() look at the class.
            return cast(Value, self)
        value = self._compute(instance)
        setattr(instance, self._compute.__name__, value)  # From now on, this hides the descriptor.
        return value
