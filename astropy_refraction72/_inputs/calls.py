"""Hints for calls that Python itself refuses, and a base for objects that cannot change."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NoReturn, ParamSpec, TypeVar

from .weather import NO_INSTRUMENTS

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def with_hints(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Add the likely mend to Python's error for a positional angle, or for missing weather."""

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            return function(*args, **kwargs)
        except TypeError as error:
            text, is_from_inside = str(error), error.__traceback__ and error.__traceback__.tb_next
            if not is_from_inside and "positional" in text:
                example = "pressure=743 * u.hPa"
                if function.__name__ == "refraction":
                    example = "alt=20 * u.deg for an altitude, or zen=70 * u.deg"
                raise TypeError(f"{text}. Name each argument, as in {example}.") from None
            if not is_from_inside and ("'pressure'" in text or "'temperature'" in text):
                raise TypeError(f"{text}. {NO_INSTRUMENTS}") from None
            raise

    return call


class Immutable:
    """Only ``object.__setattr__`` can fill the slots of a subclass."""

    __slots__ = ()

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        kind = type(self).__name__
        raise AttributeError(f"This {kind} is immutable: build a new one to change {name}.")

    __delattr__ = __setattr__
