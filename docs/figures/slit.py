import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from examples import site, star, time, weather

import astropy_refraction72 as r72

nm = np.array([550, 350, 400, 450, 700, 950])
frame = r72.ObservedAltAz(obstime=time, location=site, **weather | {"obswl": nm * u.nm})
places = r72.line_of_sight(star.transform_to(frame)).icrs
east, north = (x.arcsec for x in places[0].spherical_offsets_to(places))
parallactic = places[0].position_angle(places[1]).rad

for angle, color, label in (0, "0.6", "north and south"), (parallactic, "C2", "parallactic"):
    corners = np.array([-0.5 - 3j, 0.5 - 3j, 0.5 + 3j, -0.5 + 3j]) * np.exp(-1j * angle)
    plt.fill(corners.real, corners.imag, color=color, alpha=0.25, label=f'1" slit, {label}')
plt.scatter(east, north, c=np.log(nm), cmap="turbo", s=90, edgecolors="k", zorder=3)
for i in 0, 1, 5:
    plt.annotate(f"{nm[i]} nm", (east[i], north[i]), (-18, 10), textcoords="offset points")
plt.gca().set(xlabel="East (arcsec)", ylabel="North (arcsec)", aspect="equal")
plt.gca().set(xlim=(2.5, -2.5), ylim=(-1.2, 1.2))
plt.legend(loc="upper left")
