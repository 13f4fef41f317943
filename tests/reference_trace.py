"""A slow, plain ray trace that shares no code and no shortcut with the package.

Moist air is stacked in thin shells up to 100 km, with the hydrostatic equation
integrated numerically, gravity falling with height, and compressibility and Ciddor's
(or Rüeger's) refractivity worked out at every level. Inside a shell n is a power of r,
for which Snell's law gives the bending exactly.
"""

import numpy as np

SHELL_M = 5.0


def _compressibility(pa, kelvin, water):
    t = kelvin - 273.15
    virial = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t**2
    virial += (5.707e-6 - 2.051e-8 * t) * water + (1.9898e-4 - 2.376e-6 * t) * water**2
    return 1 - pa / kelvin * virial + (pa / kelvin) ** 2 * (1.83e-11 - 0.765e-8 * water**2)


def _refractivity(pa, kelvin, water, um):
    if um > 100:
        return 1e-8 * pa / kelvin * (77.6890 * (1 - water) + (71.2952 + 375463 / kelvin) * water)
    s = um**-2
    dry = 5792105 / (238.0185 - s) + 167917 / (57.362 - s)
    wet = 1.022 * (295.235 + 2.6422 * s - 0.032380 * s**2 + 0.004028 * s**3)

    def moles(*state):
        return state[0] / state[1] / _compressibility(*state)

    mix = dry * (1 - water) / moles(101325, 288.15, 0) + wet * water / moles(1333, 293.15, 1)
    return 1e-8 * mix * moles(pa, kelvin, water)


def vapor_pa(pa, kelvin, humidity):
    log_pa = 1.2378847e-5 * kelvin**2 - 1.9121316e-2 * kelvin + 33.93711047 - 6343.1645 / kelvin
    return humidity * (1.00062 + 3.14e-8 * pa + 5.6e-7 * (kelvin - 273.15) ** 2) * np.exp(log_pa)


def shells(hpa, kelvin, humidity, um, lat_deg, height_m, papers_gravity=False):
    """Radii from sea level up, n - 1 at each, and the index of the station's level."""
    below = int(np.ceil(max(height_m, 0) / SHELL_M))
    heights = np.append(
        np.linspace(0, height_m, below, endpoint=False), np.arange(height_m, 1e5, SHELL_M)
    )
    tropopause_m = max(11000, height_m)
    cos_2lat = np.cos(2 * np.radians(lat_deg))
    sea_radius = 6378e3 * (1 - 0.0034 * cos_2lat)
    radii = sea_radius + heights
    gravity = 9.8062 * (1 - 0.0026 * cos_2lat) * (sea_radius / radii) ** 2
    if papers_gravity:  # eq. 35, at all heights
        gravity = 9.784 * (1 - 0.0026 * cos_2lat - 0.00028e-3 * height_m)
    temperature = kelvin - 0.0065 * (np.minimum(heights, tropopause_m) - height_m)
    vapor = vapor_pa(100 * hpa, kelvin, humidity) * (temperature / kelvin) ** 18.36

    pressure = 100 * hpa * np.exp((height_m - heights) / 8000)
    for _ in range(10):  # Density and pressure depend on each other, weakly.
        water = vapor / np.maximum(pressure, np.interp(tropopause_m, heights, pressure))
        molar_mass = 0.0289655 * (1 - water) + 0.018015 * water
        z = _compressibility(pressure, temperature, water)
        per_m = gravity * molar_mass / (z * 8.314462 * temperature)
        fall = np.append(0, np.cumsum((per_m[1:] + per_m[:-1]) / 2 * np.diff(heights)))
        pressure = 100 * hpa * np.exp(fall[below] - fall)
    return radii, _refractivity(pressure, temperature, water, um), below


def refraction_arcsec(zen_deg, *weather, papers_gravity=False):
    """Refraction at observed zenith distances, which may be past 90°."""
    radii, refractivity, station = shells(*weather, papers_gravity)
    nr = (1 + refractivity) * radii
    power = -np.diff(np.log1p(refractivity)) / np.diff(np.log(radii))
    result = []
    for zen in np.radians(zen_deg):
        local_zen = np.arcsin(np.minimum(nr[station] * np.sin(zen) / nr, 1))
        bending = -np.diff(local_zen) * power / (1 - power)
        passes_below = 2 if zen > np.pi / 2 else 0
        result.append(bending[station:].sum() + passes_below * bending[:station].sum())
    return np.degrees(result) * 3600


def edge_deg(*weather):
    """The observed altitude of the ray that grazes sea level."""
    radii, refractivity, station = shells(*weather)
    nr = (1 + refractivity) * radii
    return -np.degrees(np.arccos(nr[0] / nr[station]))
