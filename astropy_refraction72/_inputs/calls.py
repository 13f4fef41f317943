"""Errors for malformed calls and stored objects, and a base for objects that cannot change."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, NoReturn, ParamSpec, TypeVar

from .weather import NEEDED, missing_weather

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_ONLY_RELATIVE = "A frame holds only relative_humidity; Atmosphere(...).relative_humidity gives it."
_KEYWORD_HINTS = {
    "model": "On a frame it is refraction_model.",
    "refraction_model": "Here it is model.",
    "wavelength": "It is obswl.",
    "humidity": "It is relative_humidity.",
    "dew_point": _ONLY_RELATIVE,
    "vapor_pressure": _ONLY_RELATIVE,
}


def refuse_misnamed(callee: str, unknown_keywords: Iterable[str]) -> None:
    """Name the right keyword for a usual mistake."""
    for name in unknown_keywords:
        if name in _KEYWORD_HINTS:
            raise TypeError(f"{callee} takes no {name}. {_KEYWORD_HINTS[name]}")


def with_hints(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Check a call before Python does, so that the error can say how to mend it."""
    names = inspect.signature(function).parameters.keys()
    callee = function.__qualname__.removesuffix(".__init__")
    example = "alt=20 * u.deg or zen=70 * u.deg" if "alt" in names else "pressure=743 * u.hPa"
    most_positional = 1 if "self" in names else 0

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if len(args) > most_positional:
            raise TypeError(f"{callee} takes only keywords. Name each argument, as in {example}.")
        if "pressure" in names:
            refuse_misnamed(callee, kwargs.keys() - names)
            if missing := [name for name in NEEDED if name not in kwargs]:
                raise TypeError(
                    f"{callee} got no {' or '.join(missing)}. {missing_weather(missing)}"
                )
        return function(*args, **kwargs)

    return call


@contextmanager
def stored(kind: str, state: dict[str, Any], keys: Iterable[str]) -> Iterator[None]:
    """Around the checks of an object from a file: say that the file is at fault."""
    try:
        if state.keys() != set(keys):
            raise ValueError(f"It must have the entries {sorted(keys)}, got {sorted(state)}.")
        yield
    except (TypeError, ValueError) as error:
        raise ValueError(f"The stored {kind} is not valid. Was the file edited? {error}") from None


class Immutable:
    """A base for classes whose slots are filled once."""

    __slots__ = ()

    def _fill(self, **slots: Any) -> None:
        for name, value in slots.items():
            object.__setattr__(self, name, value)

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        kind = type(self).__name__
        raise AttributeError(f"This {kind} is immutable: build a new one to change {name}.")

    __delattr__ = __setattr__
