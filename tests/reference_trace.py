"""A slow, plain ray trace that shares no code and no shortcut with the package.

Moist air is stacked in thin shells up to 100 km, with the hydrostatic equation
integrated numerically, gravity falling with height, and compressibility and Ciddor's
(or Rüeger's) refractivity worked out at every level. Inside a shell n is a power of r,
for which Snell's law gives the bending exactly.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

SHELL_M = 5.0


def _compressibility(pa, kelvin, water):
    t = kelvin - 273.15
    virial = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t**2
    virial += (5.707e-6 - 2.051e-8 * t) * water + (1.9898e-4 - 2.376e-6 * t) * water**2
    return 1 - pa / kelvin * virial + (pa / kelvin) ** 2 * (1.83e-11 - 0.765e-8 * water**2)


def refractivity(pa, kelvin, water, um):
    if um > 100:
        return 1e-8 * pa / kelvin * (77.6890 * (1 - water) + (71.2952 + 375463 / kelvin) * water)
    s = um**-2
    dry = 5792105 / (238.0185 - s) + 167917 / (57.362 - s)
    wet = 1.022 * (295.235 + 2.6422 * s - 0.032380 * s**2 + 0.004028 * s**3)
    dry_share, wet_share = gas_shares(pa, kelvin, water)
    return 1e-8 * (dry * dry_share + wet * wet_share)


def gas_shares(pa, kelvin, water):
    """The densities of the dry air and of the vapour, over those of Ciddor's reference gases."""

    def moles(*state):
        return state[0] / state[1] / _compressibility(*state)

    here = moles(pa, kelvin, water)
    return here * (1 - water) / moles(101325, 288.15, 0), here * water / moles(1333, 293.15, 1)


def vapor_pa(pa, kelvin, humidity):
    log_pa = 1.2378847e-5 * kelvin**2 - 1.9121316e-2 * kelvin + 33.93711047 - 6343.1645 / kelvin
    return humidity * (1.00062 + 3.14e-8 * pa + 5.6e-7 * (kelvin - 273.15) ** 2) * np.exp(log_pa)


class Shells(NamedTuple):
    radii_m: np.ndarray  # from sea level up
    refractivity: np.ndarray
    density: np.ndarray
    station: int  # the index of its level


def _molar_mass(water):
    return 0.0289655 * (1 - water) + 0.018015 * water


def _sea_radius_and_gravity(lat_deg):
    cos_2lat = np.cos(2 * np.radians(lat_deg))
    return 6378e3 * (1 - 0.0034 * cos_2lat), 9.8062 * (1 - 0.0026 * cos_2lat)


def _density(pa, kelvin, water):
    return pa * _molar_mass(water) / (_compressibility(pa, kelvin, water) * 8.314462 * kelvin)


def model_shells(hpa, kelvin, humidity, um, lat_deg, height_m, lapse=6.5, tropopause_km=11):
    """The manual's model air. The lapse rate is in K/km.

    Below the station, it holds for stations up to 5.7 km and from 10 km.
    """
    below = int(np.ceil(max(height_m, 0) / SHELL_M))
    heights = np.append(
        np.linspace(0, height_m, below, endpoint=False), np.arange(height_m, 1e5, SHELL_M)
    )
    sea_radius, sea_gravity = _sea_radius_and_gravity(lat_deg)
    radii = sea_radius + heights
    gravity = sea_gravity * (sea_radius / radii) ** 2
    climb_km = np.minimum(heights / 1000, tropopause_km) - min(height_m / 1000, tropopause_km)
    temperature = kelvin - lapse * climb_km
    vapor = vapor_pa(100 * hpa, kelvin, humidity) * (1 - 6.5 * climb_km / kelvin) ** 18.36

    pressure = 100 * hpa * np.exp((height_m - heights) / 8000)
    for _ in range(10):  # Density and pressure depend on each other, weakly.
        mixed_above = np.interp(max(1000 * tropopause_km, height_m), heights, pressure)
        water = vapor / np.maximum(pressure, mixed_above)
        per_m = gravity * _density(pressure, temperature, water) / pressure
        fall = np.append(0, np.cumsum((per_m[1:] + per_m[:-1]) / 2 * np.diff(heights)))
        pressure = 100 * hpa * np.exp(fall[below] - fall)
    air = pressure, temperature, water
    shells = Shells(radii, refractivity(*air, um), _density(*air), below)
    if height_m >= 1e4:  # The dry air below is the standard one, tilted to meet the station's.
        low = slice(below + 1)
        usual = standard_air(heights[low], lat_deg, lapse, tropopause_km)
        own = pressure[low], temperature[low], 0
        for values, of in (shells[1], partial(refractivity, um=um)), (shells[2], _density):
            tilt = (of(*own)[-1] / of(*usual)[-1]) ** (heights[low] / height_m)
            values[low] += of(*usual) * tilt - of(*own)
    return shells


def standard_air(heights_m, lat_deg, lapse=6.5, tropopause_km=11):
    """Dry air from 1013.25 hPa and 15 °C, with the warm layers of the U.S. Standard Atmosphere."""
    km, (sea_radius, sea_gravity) = heights_m / 1000, _sea_radius_and_gravity(lat_deg)
    kelvin = 288.15 - lapse * np.minimum(km, tropopause_km)
    kelvin += np.interp(km, [20, 32, 47], [0, 12, 54])
    gravity, pa = sea_gravity / (1 + heights_m / sea_radius) ** 2, 101325 * np.exp(-km / 8)
    for _ in range(4):
        per_m = gravity * _density(pa, kelvin, 0) / pa
        fall = np.cumsum((per_m[1:] + per_m[:-1]) / 2 * np.diff(heights_m))
        pa = 101325 * np.exp(-np.append(0, fall))
    return pa, kelvin, 0


def measured_shells(hpa, kelvin, water, um, lat_deg, height_m):
    """Air given at closely spaced pressures, from the station up."""
    sea_radius, sea_gravity = _sea_radius_and_gravity(lat_deg)
    air = 100 * hpa, kelvin, water
    volume = 100 * hpa / _density(*air)
    potential = np.append(0, np.cumsum((volume[1:] + volume[:-1]) / 2 * -np.diff(np.log(hpa))))
    radii = 1 / (1 / (sea_radius + height_m) - potential / (sea_gravity * sea_radius**2))
    return Shells(radii, refractivity(*air, um), _density(*air), 0)


def _sweeps(shells, zen_deg):
    """The ray's bending in each shell, and the angle that it sweeps at the Earth's centre."""
    radii, refractivity, _, station = shells
    nr = (1 + refractivity) * radii
    power = -np.diff(np.log1p(refractivity)) / np.diff(np.log(radii))
    local_zen = np.arcsin(np.minimum(nr[station] * np.sin(np.radians(zen_deg)) / nr, 1))
    sweep = -np.diff(local_zen) / (1 - power)
    # Shells under the turning point are never met, even if a duct down there would allow it.
    unmet = np.flatnonzero(local_zen[:station] == np.pi / 2)
    sweep[: unmet.max(initial=0)] = 0
    return sweep * power, sweep


def _along(shells, zen_deg, each_shell):
    passes_below = 2 if zen_deg > 90 else 0
    return each_shell[shells.station :].sum() + passes_below * each_shell[: shells.station].sum()


def star_arcsec(shells, zen_deg):
    """Refraction at observed zenith distances, which may be past 90°."""
    return np.degrees([_along(shells, zen, _sweeps(shells, zen)[0]) for zen in zen_deg]) * 3600


def refraction_arcsec(zen_deg, *weather, **options):
    return star_arcsec(model_shells(*weather, **options), zen_deg)


def airmass(shells, zen_deg):
    """The density along the ray's chords, over that along the vertical."""
    radii, density = shells.radii_m, np.sqrt(shells.density[1:] * shells.density[:-1])

    def column(zen):
        _, sweep = _sweeps(shells, zen)
        depth = np.diff(radii) * ((sweep > 0) | (zen < 90))
        return _along(shells, zen, density * np.hypot(depth, radii[1:] * sweep))

    return np.array([column(zen) for zen in zen_deg]) / column(0)


def near_target(shells, zen_deg, rise_m, is_falling=False):
    """The distance in km, and the refraction in arcsec, of the shell at a height on the ray."""
    radii, station = shells.radii_m, shells.station
    level = np.argmin(np.abs(radii - radii[station] - rise_m))
    swept = np.append(0, np.cumsum(_sweeps(shells, zen_deg)[1]))
    angle = swept[level] - swept[station]
    if zen_deg > 90:
        angle = -angle if is_falling else angle + 2 * swept[station]
    across, up = radii[level] * np.sin(angle), radii[level] * np.cos(angle) - radii[station]
    return np.hypot(across, up) / 1000, (np.degrees(np.arctan2(across, up)) - zen_deg) * 3600


def edge_deg(*weather):
    """The observed altitude of the ray that grazes sea level."""
    radii, refractivity, _, station = model_shells(*weather)
    nr = (1 + refractivity) * radii
    return -np.degrees(np.arccos(nr[0] / nr[station]))


def beyond_air_arcsec(shells, zen_deg, distance_km):
    """Past the air the ray is straight, and passes n r sin z from the Earth's centre."""
    radius_km, n = shells.radii_m[shells.station] / 1000, 1 + shells.refractivity[shells.station]
    zen, star = np.radians(zen_deg), np.radians(star_arcsec(shells, zen_deg) / 3600)
    offset_km = radius_km * (n * np.sin(zen) - np.sin(zen + star))
    return np.degrees(star - np.arcsin(offset_km / distance_km)) * 3600
