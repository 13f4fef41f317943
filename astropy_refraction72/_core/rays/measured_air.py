"""The profile under a sounding: measured air aloft, joined to the station's own weather."""

from dataclasses import dataclass

import numpy as np

from ..air.moist import VAPOR_LIGHTNESS, Weather
from ..air.refractivity import Property
from ..air.standard import standard_height_km
from ..equations import formula
from ..numerics import Array, Floats, Rows
from .model_air import TOP_IN_SCALE_HEIGHTS, scale_height_km
from .profile import Profile, Slabs

#: The water fraction of a level that is reported as dry. Zero would have no logarithm.
DRY_FRACTION = 1e-7
_TEMPERATURE_EXPONENT = 0.190  # T goes as this power of p at 6.5 K/km.
# e/p goes as this power of p in the model air, where e goes as T**18.36: 18.36 * 0.190 - 1.
_WATER_EXPONENT = 2.5
_TROPOPAUSE_HPA = 226.0
_DEEPEST_HPA = 1200.0
# Two given heights agree within 20 m, plus 3 % of the thickness between them.
_HEIGHT_SLACK_KM = 0.02
_THICKNESS_SLACK = 0.03
_TRIED_LEVELS = 50
_LOW_LEVELS_KM = 3.0
# A ``fall`` is ln(p at the station / p). One of 0.12 is about a kilometre.
_JOINING_FALL = 0.12
_SAME_LEVEL_FALL = 1e-6
# Levels to add to the sounding's own: 30 m apart at the ground, and wider with height.
_FALLS = np.append(np.geomspace(0.2, 0.2 + TOP_IN_SCALE_HEIGHTS, 220) - 0.2, _JOINING_FALL)


@dataclass(frozen=True, eq=False)
class Ascent:
    """A sounding's levels, by strictly falling pressure."""

    pressure_hpa: Array
    temperature_k: Array
    water_fraction: Array  # NaN where it was not measured

    @property
    def has_humidity(self) -> bool:
        """Whether any level has one."""
        return not np.isnan(self.water_fraction).all()

    @property
    def nodes(self) -> int:
        """How many levels its profile has."""
        return self.pressure_hpa.size + _FALLS.size

    def temperature_at(self, pressure_hpa: Floats) -> Floats:
        """In K. Beyond the levels the lapse rate is the standard one, up to 226 hPa."""
        first_hpa, last_hpa = self.pressure_hpa[[0, -1]]
        within = np.interp(-np.log(pressure_hpa), -np.log(self.pressure_hpa), self.temperature_k)
        lapsing_hpa = np.maximum(pressure_hpa, min(last_hpa, _TROPOPAUSE_HPA))
        beyond = lapsing_hpa / np.clip(lapsing_hpa, last_hpa, first_hpa)
        return within * beyond**_TEMPERATURE_EXPONENT

    def water_at(self, pressure_hpa: Floats) -> Floats:
        """The water fraction, given a level that has one."""
        is_known = ~np.isnan(self.water_fraction)
        levels_hpa = self.pressure_hpa[is_known]
        log_water = np.log(self.water_fraction[is_known])
        within = np.exp(np.interp(-np.log(pressure_hpa), -np.log(levels_hpa), log_water))
        return within * np.minimum(pressure_hpa / levels_hpa[-1], 1) ** _WATER_EXPONENT

    def falls_from(self, station_hpa: Array) -> Array:
        """The levels of the profile over each station. Those under it coincide with it."""
        own = np.log(station_hpa / self.pressure_hpa)
        added = np.broadcast_to(_FALLS, (len(own), _FALLS.size))
        return np.sort(np.hstack([np.where(own > _SAME_LEVEL_FALL, own, 0), added]))


def rise_km(levels: Weather, falls: Array) -> Array:
    """The hydrostatic height of each level over the first, which is at ``levels.height_km``."""
    water_fraction = levels.vapor_hpa / levels.pressure_hpa
    scale_km = scale_height_km(levels) / (1 - VAPOR_LIGHTNESS * water_fraction)
    steps_km = (scale_km[..., 1:] + scale_km[..., :-1]) / 2 * np.diff(falls)
    geopotential_km = np.insert(np.cumsum(steps_km, axis=-1), 0, 0, axis=-1)
    radius_km = formula.earth_radius_km(levels.latitude_rad, levels.height_km)
    return np.asarray(geopotential_km / (1 - geopotential_km / radius_km))


def above(weather: Weather, per_hpa: Property, ascent: Ascent) -> Profile:
    """The air from the station up. The first axis is for the weathers, the last for the levels."""
    station = Weather(*(field.reshape(-1, 1) for field in np.broadcast_arrays(*weather)))
    falls = ascent.falls_from(station.pressure_hpa)
    pressure_hpa = station.pressure_hpa * np.exp(-falls)
    share = np.maximum(1 - falls / _JOINING_FALL, 0)

    def joined(aloft: Array, at_station: Array) -> Floats:
        return aloft + share * (at_station - aloft[:, :1])

    station_water = station.vapor_hpa / station.pressure_hpa
    if ascent.has_humidity:
        water = np.maximum(joined(ascent.water_at(pressure_hpa), station_water), 0)
    else:
        water = station_water * np.exp(-_WATER_EXPONENT * falls)
    levels = station._replace(
        pressure_hpa=pressure_hpa,
        temperature_k=joined(ascent.temperature_at(pressure_hpa), station.temperature_k),
        vapor_hpa=water * pressure_hpa,
    )
    refractivity = per_hpa(levels).total(pressure_hpa, levels.vapor_hpa)
    radius_km = formula.earth_radius_km(weather.latitude_rad, weather.height_km)
    slabs = Slabs.between(rise_km(levels, falls), refractivity)
    return Profile(radius_km, refractivity[:, 0], (slabs,))


def _height_table(ascent: Ascent) -> tuple[Array, Array]:
    """Falls from 1200 hPa, and their hydrostatic heights over that level, on the equator."""
    falls = ascent.falls_from(np.array([[_DEEPEST_HPA]]))[0]
    pressure_hpa = _DEEPEST_HPA * np.exp(-falls)
    vapor_hpa = pressure_hpa * (ascent.water_at(pressure_hpa) if ascent.has_humidity else 0)
    levels = Weather(
        pressure_hpa=pressure_hpa,
        temperature_k=ascent.temperature_at(pressure_hpa),
        vapor_hpa=vapor_hpa,
        wavelength_um=0,  # not used
        latitude_rad=0,
        height_km=standard_height_km(_DEEPEST_HPA),
    )
    return falls, rise_km(levels, falls)


def trusted_level(ascent: Ascent, given_km: Array) -> int | None:
    """A low level whose given height fits most of the others. None if they do not agree."""
    levels = np.flatnonzero(~np.isnan(given_km))
    true_km = np.interp(np.log(_DEEPEST_HPA / ascent.pressure_hpa), *_height_table(ascent))
    offset_km = given_km - true_km

    def best_of(levels: Rows) -> tuple[int, Rows]:
        """The lowest of the levels that agree with the most, and those that it agrees with."""
        tried = levels[:: 1 + levels.size // _TRIED_LEVELS, np.newaxis]
        slack_km = _HEIGHT_SLACK_KM + _THICKNESS_SLACK * np.abs(true_km[tried] - true_km[levels])
        agrees = np.abs(offset_km[tried] - offset_km[levels]) <= slack_km
        best = np.argmax(agrees.sum(axis=1))
        return int(tried[best, 0]), levels[agrees[best]]

    _, agreeing = best_of(levels)
    if 2 * agreeing.size <= levels.size:
        return None
    # Between distant levels the slack hides a wrong height, so the low ones vote again.
    low_count = np.count_nonzero(true_km[agreeing] < true_km[agreeing[0]] + _LOW_LEVELS_KM)
    return best_of(agreeing[: max(low_count, 5)])[0]


def pressure_at_height(
    ascent: Ascent, level: int, level_km: float, latitude_rad: Floats, height_km: Floats
) -> Floats:
    """The sounding's own pressure at a height, given the height of one of its levels."""
    falls, table_km = _height_table(ascent)
    table_km -= np.interp(np.log(_DEEPEST_HPA / ascent.pressure_hpa[level]), falls, table_km)
    # The table is for the equator. Where gravity is stronger, the layers are thinner.
    gravity = formula.local_gravity_m_per_s2(latitude_rad, 0) / formula.local_gravity_m_per_s2(0, 0)
    return _DEEPEST_HPA * np.exp(-np.interp((height_km - level_km) * gravity, table_km, falls))
