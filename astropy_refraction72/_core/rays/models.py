"""The table of models, and a choice among them."""

from collections.abc import Callable
from typing import NamedTuple

from ..air.moist import LAPSE_K_PER_KM, TROPOPAUSE_KM, Weather
from ..air.refractivity import Property
from ..equations import formula
from . import measured_air, model_air
from .profile import Profile

DEFAULT_MODEL = "saastamoinen"
RAYTRACE = "raytrace"

#: Each model's series for optical rays up to 80° from the zenith. All else is ray-traced.
MODELS: dict[str, Callable[[Weather], formula.Series] | None] = {
    DEFAULT_MODEL: formula.local_series,
    "saastamoinen-standard": formula.standard_series,
    RAYTRACE: None,
}


class ModelOptions(NamedTuple):
    """A model's name, and the air that it traces."""

    name: str
    lapse_k_per_km: float = LAPSE_K_PER_KM
    tropopause_km: float = TROPOPAUSE_KM
    ascent: measured_air.Ascent | None = None

    def air_above(self, weather: Weather, per_hpa: Property) -> Profile:
        """The profile from the station up."""
        if self.ascent is None:
            return model_air.above(weather, per_hpa, self.lapse_k_per_km, self.tropopause_km)
        return measured_air.above(weather, per_hpa, self.ascent)
