import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from astropy.coordinates import TETE
from examples import site, star, time, weather

import astropy_refraction72 as r72

x, y = np.mgrid[-1:1:9j, -1:1:9j].reshape(2, -1)
here = dict(obstime=time + [[0], [1]] * u.hour, location=site)
stars = star.spherical_offsets_by(x * u.deg, y * u.deg)
seen = stars.transform_to(r72.ObservedAltAz(**here, **weather))
start, end = (
    at[40].spherical_offsets_to(at) for at in r72.line_of_sight(seen).transform_to(TETE())
)
east, north = ((after - before).arcsec for before, after in zip(start, end, strict=True))

_, axes = plt.subplots(figsize=(5, 4.6))
arrows = axes.quiver(x, y, east, north, angles="xy", color="C0")
axes.quiverkey(arrows, 0.2, 0.035, 1, '1"', labelpos="W")
start, end = seen.alt[:, 40].deg
axes.set(
    xlabel="East (deg)", ylabel="North (deg)", aspect="equal", xlim=(1.3, -1.3), ylim=(-1.4, 1.25)
)
axes.set_title(f"Trails from {start:.0f}° to {end:.0f}° of altitude", loc="left")
