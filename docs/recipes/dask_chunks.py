import astropy.units as u
import dask.array as da
import numpy as np
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.utils import iers
from dask.distributed import Client

import astropy_refraction72 as r72

SITE = EarthLocation(lat=-24.6272 * u.deg, lon=-70.4042 * u.deg, height=2635 * u.m)
WEATHER = dict(pressure=743 * u.hPa, relative_humidity=0.2, obswl=550 * u.nm, location=SITE)


def use_bundled_earth_rotation():
    """Enough for past dates, and no worker goes to the network."""
    iers.conf.auto_download = False
    iers.conf.auto_max_age = None


def refract(apparent_deg, air):
    return air.observed_alt(apparent_deg * u.deg).deg


def observe(ra_deg, dec_deg, celsius):
    frame = r72.ObservedAltAz(obstime="2024-03-01", temperature=celsius * u.deg_C, **WEATHER)
    return SkyCoord(ra_deg * u.deg, dec_deg * u.deg).transform_to(frame).alt.deg


if __name__ == "__main__":
    # Simulated columns. Real ones would come from da.from_zarr or the like.
    rng = da.random.default_rng(72)
    ra, dec, alt, celsius = (
        rng.uniform(low, high, 100_000, chunks=25_000)
        for low, high in [(0, 360), (-90, 90), (-10, 90), (0, 20)]
    )
    air = r72.Atmosphere(temperature=12 * u.deg_C, **WEATHER)

    with Client(n_workers=2, processes=True, host="127.0.0.1", dashboard_address=None) as client:
        client.run(use_bundled_earth_rotation)
        by_air = alt.map_blocks(refract, air=air, meta=np.empty(0)).compute()
        by_frame = da.map_blocks(observe, ra, dec, celsius, meta=np.empty(0)).compute()

    use_bundled_earth_rotation()
    direct = refract(alt.compute(), air), observe(*da.compute(ra, dec, celsius))
    print(
        "Largest difference in arcsec:",
        3600 * np.abs(np.subtract((by_air, by_frame), direct)).max(),
    )
