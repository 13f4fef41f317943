"""`moved_weather`: the weather at the telescope, from sensors at another height."""

import reprlib
from collections.abc import Mapping
from typing import Any

import astropy.units as u
import numpy as np

from ._core.air import moist
from ._core.air.other_height import humidity_at_temperature, moved_pressure_hpa
from ._core.numerics import Floats
from ._inputs import checks, suspect
from ._inputs.units import Reading, read
from ._inputs.warnings import warn_caller
from ._inputs.weather import (
    HUMIDITIES,
    RULES,
    as_weather,
    check_sensors,
    missing_weather,
    one_humidity,
    read_argument,
)

_RISE = checks.Rule(
    unit=u.km,
    low=-6,
    high=6,  # from the sea to the highest observatory
    span="between -6 and 6 km",
    example="300 * u.m",
    mend="Check the unit. It is the telescope's height minus that of the sensors.",
)
# No inversion puts a dew point this far above the temperature that we guess at the sensors. The
# largest real excess is 10.7 K at 85 pairs of Swiss stations. In 388 ascents it is 13.4 K for a
# rise of 300 m, 17.8 K for 500 m, and 23.5 K for 1 km.
_MOST_EXCESS_K = 15
_MOST_EXCESS_K_PER_KM = 10
_OWN_TEMPERATURE = "the telescope's temperature"
_RULES = {**RULES, "rise": _RISE, _OWN_TEMPERATURE: checks.TEMPERATURE}
_DRY = read_argument("relative_humidity", 0.0)  # for the checks, if there is no humidity


def moved_weather(
    weather: Mapping[str, Any], rise: u.Quantity, *, temperature: u.Quantity | None = None
) -> dict[str, u.Quantity]:
    """The weather at the telescope, from sensors at another height.

    **Measure the temperature at the telescope** if you can, and for the radio the humidity too.
    The recipe "Weather from another height" gives the errors.

    Parameters
    ----------
    weather : dict or other mapping
        What the sensors read: ``pressure``, ``temperature``, and at most one of
        ``relative_humidity``, ``vapor_pressure`` and ``dew_point``. The units and ranges are as
        for `Atmosphere`. The only other key that it may have is ``obswl``.
        **The pressure is the sensors' own, and not an airport's QNH**, which is for sea level.
        That mistake may get no warning. The recipe shows how to convert QNH.
    rise : `~astropy.units.Quantity`
        The telescope's height minus that of the sensors, from -6 to 6 km. Count both heights from
        the same zero. All the values broadcast together.
    temperature : `~astropy.units.Quantity`, optional
        What a thermometer at the telescope reads. One of the two temperatures is enough. We then
        assume that the air cools by 6.5 K for each km of height. But if you give both, a gap in
        either one gives a gap in that row of the result.

    Returns
    -------
    dict
        ``pressure``, and ``temperature`` in deg_C, as from `standard_weather`. If you gave any
        humidity, it has ``relative_humidity``. If you gave ``obswl``, it has that unchanged.
        A row with a masked value is masked in the pressure, the temperature and the humidity.
        So leave out a humidity that you will replace.

    Notes
    -----
    The pressure follows from the mean temperature of the air between the two heights, which we take
    as dry. The relative humidity stays the same while the air cools by 6.5 K/km. If the telescope's
    thermometer reads another temperature than that, we keep the vapour and change the relative
    humidity, but not past saturation.

    With only the telescope's thermometer, we guess the sensors' temperature. If their dew point or
    vapour pressure is too high for that guess, we take the air as saturated. You get a warning if
    the reading is far too high, as it can be above an inversion. We refuse a dew point that exceeds
    our guess by more than 15 K, plus 10 K for each km of the rise, and the same vapour pressure.

    You also get a warning if the two thermometers differ by more than 30 K, plus 6.5 K for each km
    of the rise. With no ``obswl``, the weather may be for the radio. So we then also warn of a
    humidity in percent that is nowhere above 1 %.

    Examples
    --------
    >>> valley = dict(pressure=900 * u.hPa, temperature=20 * u.deg_C, dew_point=0 * u.deg_C)
    >>> summit = r72.moved_weather(valley, 1600 * u.m, temperature=12 * u.deg_C)
    >>> summit["pressure"].round(), summit["relative_humidity"].round(2)
    (<Quantity 745. hPa>, <Quantity 0.22>)
    """
    if not hasattr(weather, "keys"):  # A table and its rows have keys too.
        raise TypeError(
            f"weather must be a mapping, got {reprlib.repr(weather)}. "
            "Pass, for example, dict(pressure=743 * u.hPa, temperature=12 * u.deg_C)."
        )
    weather = dict(weather)
    readings = _read_arguments(weather, rise, temperature)
    mask, _ = checks.common_layout(*readings.values())
    pressure = readings["pressure"]
    has_air = pressure.values != 0
    for name, reading in readings.items():
        checks.check_range(reading, _RULES[name], has_air)

    rise_km = readings["rise"].values
    cooling_k = moist.LAPSE_K_PER_KM * rise_km
    if "temperature" in readings:
        sensors_k = readings["temperature"].values
    else:
        sensors_k = readings[_OWN_TEMPERATURE].values + cooling_k
    expected_k = sensors_k - cooling_k
    telescope_k = expected_k if temperature is None else readings[_OWN_TEMPERATURE].values
    with np.errstate(all="ignore"):  # Rows with no air may hold anything.
        # No later check sees the sensors' temperature, if the telescope has its own.
        warn_caller(suspect.thermometers_apart(sensors_k, telescope_k, rise_km, has_air))
        pressure_hpa = moved_pressure_hpa(pressure.values, rise_km, sensors_k, telescope_k)
        pressure_hpa = np.where(has_air, pressure_hpa, 0.0)
        humidity = _sensors_humidity(readings, sensors_k, weather.get("obswl"))
        if humidity is not None:
            humidity = humidity_at_temperature(humidity, pressure_hpa, expected_k, telescope_k)
    moved = as_weather(pressure_hpa, telescope_k, humidity, mask)
    if "obswl" in weather:
        moved["obswl"] = weather["obswl"]
    return moved


def _read_arguments(weather: dict[str, Any], rise: Any, temperature: Any) -> dict[str, Reading]:
    """All that was given but ``obswl``, by name. The ranges are not yet checked."""
    if unknown := [name for name in weather if name not in RULES]:
        raise TypeError(
            f"weather cannot have {' or '.join(map(repr, unknown))}. Its keys may be "
            f"{', '.join(RULES)}. Pass the telescope's location, and any other keyword, to the "
            "function or the frame that takes the result."
        )
    if weather.get("pressure") is None:
        raise TypeError(f"weather has no pressure. {missing_weather(['pressure'])}")
    if weather.get("temperature") is None and temperature is None:
        raise TypeError(
            "moved_weather got no temperature. Put that of the sensors in weather, or pass that of "
            "the telescope, as in temperature=12 * u.deg_C."
        )
    given = {
        "pressure": weather["pressure"],
        "temperature": weather.get("temperature"),
        **one_humidity({name: weather.get(name) for name in HUMIDITIES}),
    }
    readings = {name: read_argument(name, x) for name, x in given.items() if x is not None}
    readings["rise"] = read("rise", rise, _RISE.unit, _RISE.example)
    if temperature is not None:
        example = checks.TEMPERATURE.example
        readings[_OWN_TEMPERATURE] = read(_OWN_TEMPERATURE, temperature, u.K, example)
    return readings


def _sensors_humidity(readings: dict[str, Reading], sensors_k: Floats, obswl: Any) -> Floats | None:
    """Check the sensors' weather, and return its relative humidity. None if it has no humidity."""
    pressure = readings["pressure"]
    measure = next((readings[name] for name in HUMIDITIES if name in readings), _DRY)
    is_guess = "temperature" not in readings
    may_be_radio = True
    if measure is not _DRY and obswl is not None:
        may_be_radio = read_argument("obswl", obswl).values > moist.RADIO_ABOVE_UM
    vapor_hpa, doubt = check_sensors(
        pressure, sensors_k, measure, may_be_radio, is_guess=is_guess, takes_location=False
    )
    warn_caller(doubt)  # This cannot wait, as the result has other numbers and other units.
    if measure is _DRY:
        return None
    if measure.name == "relative_humidity":
        return measure.values
    pressure_hpa = pressure.values
    humidity = vapor_hpa / moist.saturation_hpa(pressure_hpa, sensors_k)
    if not is_guess:
        return humidity
    rise_km = readings["rise"].values
    _refuse_far_too_wet(measure, vapor_hpa, pressure_hpa, sensors_k, rise_km)
    doubt = suspect.too_wet_for_guess(measure.name, vapor_hpa, pressure_hpa, sensors_k, rise_km)
    warn_caller(doubt)
    return np.minimum(humidity, 1)


def _refuse_far_too_wet(
    measure: Reading, vapor_hpa: Floats, pressure_hpa: Floats, guess_k: Floats, rise_km: Floats
) -> None:
    """Refuse more vapour than any error of the temperature that we guessed can explain."""
    warmest_k = guess_k + _MOST_EXCESS_K + _MOST_EXCESS_K_PER_KM * np.abs(rise_km)
    bad = (vapor_hpa > moist.saturation_hpa(pressure_hpa, warmest_k)) & (pressure_hpa != 0)
    if got := checks.culprit(measure, bad):
        warmest_c = checks.first_where(bad, warmest_k) - moist.ZERO_CELSIUS_K
        question = "Is it in Fahrenheit?" if measure.name == "dew_point" else "Is it in pascals?"
        raise ValueError(
            f"{measure.name} {got} is too high: by the telescope's temperature, the air at the "
            f"sensors cannot be warmer than {warmest_c:.0f} deg_C. {question} If it is right, put "
            "the sensors' temperature in weather."
        )
