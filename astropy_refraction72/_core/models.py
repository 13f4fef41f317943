"""The table of models."""

from collections.abc import Callable

from . import formula
from .air import Weather

DEFAULT_MODEL = "saastamoinen"

#: Each model's series for optical rays up to 80° from the zenith. All else is ray-traced.
MODELS: dict[str, Callable[[Weather], formula.Series] | None] = {
    "saastamoinen": formula.local_series,
    "saastamoinen-standard": formula.standard_series,
    "raytrace": None,
}
