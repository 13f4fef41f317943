import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from astropy.coordinates import SkyCoord
from examples import site, star, time, weather

import astropy_refraction72 as r72

x, y = np.mgrid[-1:1:9j, -1:1:9j].reshape(2, -1)
frame = r72.ObservedAltAz(obstime=time + [[0], [1]] * u.hour, location=site, **weather)
seen = star.spherical_offsets_by(x * u.deg, y * u.deg).transform_to(frame)
places = SkyCoord(r72.line_of_sight(seen).icrs.frame)
east, north = (np.diff(z.arcsec, axis=0)[0] for z in places[:, 40:41].spherical_offsets_to(places))

_, axes = plt.subplots(figsize=(5, 4.6))
arrows = axes.quiver(x, y, east, north, angles="xy", color="C0")
axes.quiverkey(arrows, 0.95, 1.03, 1, '1"', labelpos="W")
start, end = seen.alt[:, 40].deg
axes.set(xlabel="East (deg)", ylabel="North (deg)", aspect="equal", xlim=(1.2, -1.2))
axes.set_title(f"Trails from {start:.0f}° to {end:.0f}° of altitude", loc="left")
