"""`standard_weather`: a guess for a site with no instruments."""

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation

from ._core.air import moist, standard
from ._inputs import checks
from ._inputs.location import geodetic
from ._inputs.units import any_mask
from ._inputs.weather import as_weather

_HUMIDITY = 0.5
_MOST_WATER_FRACTION = 0.02  # Near 50 km, half saturated would be more vapour than air.
_SEA_LEVEL_PRESSURE = checks.PRESSURE._replace(
    low=850,
    high=1100,
    span="between 850 and 1100 hPa",
    example="1021 * u.hPa",
    mend="Check the unit. A barometer's own reading goes to Atmosphere or the frame, as pressure.",
)


def standard_weather(
    location: EarthLocation, *, sea_level_pressure: u.Quantity | None = None
) -> dict[str, u.Quantity]:
    """The standard atmosphere at a location's height, with 50 % humidity.

    **This is a guess.** Against 388 stations on one December day, the refraction was 7 %
    off in the root mean square, and 22 % at worst. Most of that is the temperature.

    Parameters
    ----------
    location : `~astropy.coordinates.EarthLocation`
        Only its height is used. It broadcasts with the pressure.
    sea_level_pressure : `~astropy.units.Quantity`, optional
        An altimeter setting, as airports and forecasts give. By default 1013.25 hPa.

    Returns
    -------
    dict
        ``pressure``, ``temperature`` in deg_C and ``relative_humidity``: keywords for this
        package, for `~astropy.coordinates.AltAz`, and for astroplan's ``Observer``. Above
        35 km the humidity is less, so that the vapour stays within 2 % of the air.

    Examples
    --------
    >>> guess = r72.standard_weather(site)
    >>> guess["pressure"].round(), guess["temperature"].round()
    (<Quantity 734. hPa>, <Quantity -2. deg_C>)
    >>> r72.refraction(alt=20 * u.deg, obswl=550 * u.nm, location=site, **guess).round()
    <Angle 120. arcsec>
    """
    _, height = geodetic(location)
    checks.check_range(height, checks.LOCATION_HEIGHT)
    if sea_level_pressure is None:
        sea_level_pressure = moist.STANDARD_PRESSURE_HPA * u.hPa
    setting = checks.accept("sea_level_pressure", sea_level_pressure, _SEA_LEVEL_PRESSURE)
    checks.common_shape({"location": location.shape, setting.name: np.shape(setting.values)})
    pressure_hpa = standard.altimeter_pressure_hpa(height.values, setting.values)
    temperature_k = standard.standard_temperature_k(height.values)
    most = _MOST_WATER_FRACTION * pressure_hpa / moist.saturation_hpa(pressure_hpa, temperature_k)
    mask = any_mask(height.mask, setting.mask)
    return as_weather(pressure_hpa, temperature_k, np.minimum(_HUMIDITY, most), mask)
