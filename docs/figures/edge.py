import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from astropy.coordinates import EarthLocation

import astropy_refraction72 as r72

for color, name, km in ("C0", "shore", 0), ("C1", "mountain", 4.2), ("C2", "aircraft", 12):
    site = EarthLocation(0 * u.deg, 45 * u.deg, km * u.km)
    air = r72.Atmosphere(location=site, obswl=550 * u.nm, **r72.standard_weather(site))
    traced, faded = (np.linspace(air.horizon(), end * u.deg, 300) for end in (6, -7))
    plt.plot(traced, air.refraction(alt=traced).arcmin, color, label=f"{name}, {km} km")
    plt.plot(faded, air.refraction(alt=faded).arcmin, color, linestyle=":")
    plt.plot(traced[0], air.refraction(alt=traced[0]).arcmin, color, marker="o")
plt.gca().set(xlabel="Observed altitude (deg)", ylabel="Refraction (arcmin)", xlim=(-7, 6))
plt.title("The trace (line), the edge (dot) and the fade (dotted)")
plt.legend()
