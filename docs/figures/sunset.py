import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from astropy.coordinates import EarthLocation

import astropy_refraction72 as r72

for name, surface_km in ("the sea", 0), ("clouds at 1 km", 1):
    km = surface_km + np.linspace(0, 1, 100) ** 2 * (12 - surface_km)
    sites = EarthLocation(0 * u.deg, 0 * u.deg, km * u.km)
    air = r72.Atmosphere(location=sites, obswl=550 * u.nm, **r72.standard_weather(sites))
    centre_deg = air.apparent_alt(air.horizon(surface_km * u.km)).deg - 16 / 60
    plt.plot(km, 4 * (-0.833 - centre_deg), label=f"over {name}")
plt.gca().set(xlabel="Station's height (km)", ylabel="After the almanac (minutes)", xlim=(0, 12))
plt.title("Sunset on the equator at an equinox, in standard air")
plt.legend()
