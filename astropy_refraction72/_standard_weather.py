"""`standard_weather`: a guess for a site with no instruments."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.time import Time

from ._core.air import moist, seasons, standard
from ._inputs import checks
from ._inputs.location import geodetic
from ._inputs.units import Reading, read
from ._inputs.weather import as_weather

_SEA_LEVEL_PRESSURE = checks.PRESSURE._replace(
    low=850,
    high=1100,
    span="between 850 and 1100 hPa",
    example="1021 * u.hPa",
    mend="Check the unit. A barometer's own reading goes to Atmosphere or the frame, as pressure.",
    takes_bare_zero=False,
)


def standard_weather(
    location: EarthLocation,
    *,
    obstime: Any = None,
    sea_level_pressure: u.Quantity | None = None,
) -> dict[str, u.Quantity]:
    """Guess the weather at a site that has no instruments.

    **This is a guess.** With ``obstime``, the refraction is typically 3 to 6 % off, and without it
    usually more. It does not know land from sea, and is far off in extreme climates. The manual's
    Accuracy page has the measurements.

    Parameters
    ----------
    location : `~astropy.coordinates.EarthLocation`
        The site. All the arguments broadcast together.
    obstime : `~astropy.time.Time` or anything that Time accepts, optional
        With it, you get the usual weather for this latitude, height and season (the UNB3m
        model). Without it, you get the standard atmosphere at this height, with 50 % humidity.
    sea_level_pressure : `~astropy.units.Quantity`, optional
        An altimeter setting (QNH), as airports give. It changes only the pressure. **Use it only
        within a few hundred metres of the airport's height.** For a higher site, pass the airport
        as ``location``, and give that pressure to `moved_weather`, with the temperature at the
        telescope. The recipe "Weather from another height" compares the choices.

        Weather services and forecasts usually reduce the pressure to sea level with the real
        temperature, which gives another number. At 1,600 m, the result can then be 2 % wrong.
        The same recipe shows what to do.

    Returns
    -------
    dict
        ``pressure``, ``temperature`` in deg_C, and ``relative_humidity``. These keywords suit
        this package, `~astropy.coordinates.AltAz`, and astroplan's ``Observer``.

    Notes
    -----
    Between 10 and 18 km, the seasonal weather changes smoothly into the standard atmosphere.
    Where UNB3m would give more than 100 % humidity, as it does high up in winter, you get 100 %.
    Above 35 km the humidity is under 50 %, so that the vapour stays within 2 % of the air.

    Examples
    --------
    >>> guess = r72.standard_weather(site, obstime="2024-03-01")
    >>> guess["pressure"].round(), guess["temperature"].round()
    (<Quantity 744. hPa>, <Quantity 10. deg_C>)
    >>> r72.refraction(alt=20 * u.deg, obswl=550 * u.nm, location=site, **guess).round()
    <Angle 116. arcsec>
    """
    latitude_rad, height = geodetic(location)
    checks.check_range(height, checks.LOCATION_HEIGHT)
    is_set = sea_level_pressure is not None
    setting_hpa = sea_level_pressure if is_set else moist.STANDARD_PRESSURE_HPA * u.hPa
    setting = checks.accept("sea_level_pressure", setting_hpa, _SEA_LEVEL_PRESSURE)
    if obstime is None:
        mask, _ = checks.common_layout(height, setting)
        pressure_hpa = standard.altimeter_pressure_hpa(height.values, setting.values)
        kelvin = standard.standard_temperature_k(height.values)
        humidity = standard.standard_humidity(pressure_hpa, kelvin)
        return as_weather(pressure_hpa, kelvin, humidity, mask)

    day = _day_of_year(obstime)
    mask, _ = checks.common_layout(height, setting, day)
    usual_hpa, kelvin, humidity = seasons.seasonal_weather(latitude_rad, height.values, day.values)
    pressure_hpa = usual_hpa
    if is_set:
        pressure_hpa = standard.altimeter_pressure_hpa(height.values, setting.values)
    return as_weather(pressure_hpa, kelvin, humidity, mask)


def _day_of_year(obstime: Any) -> Reading:
    """1 at the start of January 1, in the time's own scale."""
    try:
        time = Time(obstime)
    except (TypeError, ValueError):
        raise ValueError(
            f"obstime must be a Time, or something that Time accepts, got {obstime!r}. "
            "Pass, for example, '2024-03-01'."
        ) from None
    jd1, jd2 = time.unmasked.jd1, time.unmasked.jd2
    year = erfa.jd2cal(jd1, jd2)[0]
    day = jd1 - sum(erfa.cal2jd(year, 1, 1)) + jd2 + 1
    if time.masked:
        day = np.ma.array(day, mask=time.mask)
    return read("obstime", day, u.one, "")
