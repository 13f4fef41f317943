"""`Atmosphere` and `refraction`: the models on Quantities."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle, EarthLocation

from ._core.air.moist import RADIO_ABOVE_UM, ZERO_CELSIUS_K, Weather
from ._core.air.standard import standard_height_km
from ._core.arrays.refractor import Refractor
from ._core.derived import color, pointing
from ._core.numerics import ARCSEC_RAD, RIGHT_ANGLE_RAD, Floats
from ._core.rays.models import DEFAULT_MODEL
from ._inputs import checks
from ._inputs.calls import Immutable, with_hints
from ._inputs.checks import accept
from ._inputs.horizon import horizon_alt
from ._inputs.units import Reading, as_result, convert, read
from ._inputs.weather import (
    DEFAULT_LATITUDE_RAD,
    CheckedWeather,
    check_other_obswl,
    read_argument,
    read_weather,
)
from ._model import Model, as_model, check_model, options_of

_SHOWN = ("pressure", "temperature", "relative_humidity", "obswl")
_SIGMA_RULES = {
    "pressure": checks.spread(checks.PRESSURE, "0.5 * u.hPa"),
    "temperature": checks.spread(checks.TEMPERATURE, "0.5 * u.K"),
    "relative_humidity": checks.spread(checks.HUMIDITY, "0.05")._replace(
        high=1, span="between 0 and 1", mistakes=((1, 105, "a percentage", "percent"),)
    ),
    "obswl": checks.spread(checks.OBSWL, "10 * u.nm"),
    "temperature_gradient": checks.GRADIENT,
}


class Atmosphere(Immutable):
    """The weather at a station, prepared once so that it can refract many altitudes.

    An *observed* altitude includes refraction. An *apparent* altitude is what you would see
    with no air. The arguments here and the angles that you give to the methods all broadcast
    together. You cannot change an Atmosphere, but you can pickle it. If you have no weather
    instruments, see `standard_weather`.

    Parameters
    ----------
    pressure : `~astropy.units.Quantity`
        The pressure at the station, not reduced to sea level. Zero means no refraction.
    temperature : `~astropy.units.Quantity`
        The temperature of the outside air, in K, deg_C or deg_F.
    obswl : `~astropy.units.Quantity`
        The wavelength, frequency or photon energy that you observe at. Wavelengths above
        100 µm count as radio.
    relative_humidity : float or `~astropy.units.Quantity`, optional
        A fraction, or a Quantity in percent. If you give no humidity, the air is dry. In the
        radio you must give one.
    vapor_pressure, dew_point : `~astropy.units.Quantity`, optional
        Other measures of the humidity. Give at most one of the three.
    location : `~astropy.coordinates.EarthLocation`, optional
        Without it, we assume a latitude of 45° and take the height from the pressure.
    model : {"saastamoinen", "saastamoinen-standard", "raytrace"} or `Model`, optional
        The paper's formula adapted to the local air, the formula as printed, or the ray trace.

    Raises
    ------
    TypeError, ValueError
        If a unit is missing, or the weather is impossible. Weather that is possible but
        suspect gives a `RefractionWarning`.

    Notes
    -----
    Below 1° of altitude, no model is reliable: real refraction there varies by arcminutes.

    Examples
    --------
    >>> air = r72.Atmosphere(pressure=743 * u.hPa, temperature=12 * u.deg_C, obswl=550 * u.nm)
    >>> air.refraction(alt=[45, 20, 0] * u.deg).round(1)
    <Angle [  42.4,  115.5, 1446.6] arcsec>
    """

    __slots__ = ("_checked", "_model", "_of_float", "_refractor")
    _refractor: Refractor
    _checked: CheckedWeather
    _model: Model
    _of_float: Any  # a fast function for one float, if there is one weather with no gap

    @with_hints
    def __init__(
        self,
        *,
        pressure: u.Quantity,
        temperature: u.Quantity,
        obswl: u.Quantity,
        relative_humidity: Floats | u.Quantity | None = None,
        vapor_pressure: u.Quantity | None = None,
        dew_point: u.Quantity | None = None,
        location: EarthLocation | None = None,
        model: str | Model = DEFAULT_MODEL,
    ) -> None:
        model = check_model("model", model)
        checked = read_weather(
            options_of(model),
            pressure=pressure,
            temperature=temperature,
            obswl=obswl,
            location=location,
            relative_humidity=relative_humidity,
            vapor_pressure=vapor_pressure,
            dew_point=dew_point,
        )
        self._adopt(checked, model)

    @property
    def pressure(self) -> u.Quantity:
        """The pressure at the station, in hPa.

        >>> air.pressure
        <Quantity 743. hPa>
        """
        return self._as_given(self._refractor.weather.pressure_hpa, u.hPa)

    @property
    def temperature(self) -> u.Quantity:
        """The temperature, in deg_C.

        >>> air.temperature
        <Quantity 12. deg_C>
        """
        return self._as_given(self._refractor.weather.temperature_k - ZERO_CELSIUS_K, u.deg_C)

    @property
    def relative_humidity(self) -> u.Quantity:
        """The humidity as a fraction, whichever measure was given.

        >>> air.relative_humidity
        <Quantity 0.2>
        """
        return self._as_given(self._checked.relative_humidity(), u.one)

    @property
    def obswl(self) -> u.Quantity:
        """The wavelength, in µm.

        >>> air.obswl
        <Quantity 0.55 um>
        """
        return self._as_given(self._refractor.weather.wavelength_um, u.um)

    @property
    def model(self) -> Model:
        """The `Model` in use. If it has no options, it compares equal to its name.

        >>> air.model
        Model('saastamoinen')
        """
        return self._model

    @with_hints
    def refraction(
        self,
        *,
        alt: u.Quantity | None = None,
        zen: u.Quantity | None = None,
        distance: u.Quantity | None = None,
    ) -> Angle:
        """The refraction at an observed altitude: observed minus apparent altitude.

        Parameters
        ----------
        alt, zen : `~astropy.units.Quantity`
            The observed altitude, or the observed zenith distance. Give exactly one of them.
        distance : `~astropy.units.Quantity`, optional
            The distance to a near target, in a straight line. By default, the target is a star.

        Returns
        -------
        `~astropy.coordinates.Angle`
            In arcsec.

        Examples
        --------
        >>> air.refraction(zen=70 * u.deg).round(2)
        <Angle 115.4 arcsec>
        >>> air.refraction(alt=20 * u.deg, distance=[30, 1300] * u.km).round(1)
        <Angle [ 45.1, 113.3] arcsec>
        """
        if (alt is None) == (zen is None):
            got = "neither" if alt is None else f"alt={alt} and zen={zen}"
            raise TypeError(
                f"Give exactly one of alt and zen, got {got}. Pass, for example, alt=20 * u.deg."
            )
        if zen is None:
            angle = accept("alt", alt, checks.ALT)
        else:
            angle = accept("zen", zen, checks.ZEN)
            angle = angle._replace(values=RIGHT_ANGLE_RAD - angle.values)
        radians, mask, shape = self._refraction(angle, _read_distance(distance), apparent=False)
        return _in_arcsec(radians, mask, shape)

    def observed_alt(
        self, apparent_alt: u.Quantity, *, distance: u.Quantity | None = None
    ) -> Angle:
        """Add refraction to an altitude. This is the inverse of `apparent_alt`.

        Parameters
        ----------
        apparent_alt : `~astropy.units.Quantity`
            The altitude with no air.
        distance : `~astropy.units.Quantity`, optional
            The distance to a near target, in a straight line. By default, the target is a star.

        Returns
        -------
        `~astropy.coordinates.Angle`
            The observed altitude, in the unit that was given.

        Examples
        --------
        >>> air.observed_alt(20 * u.deg).round(5)
        <Angle 20.032 deg>
        """
        alt = accept("apparent_alt", apparent_alt, checks.ALT)
        return self._shift(alt, distance, apparent=True)

    def apparent_alt(
        self, observed_alt: u.Quantity, *, distance: u.Quantity | None = None
    ) -> Angle:
        """Remove refraction from an altitude. This is the inverse of `observed_alt`.

        Parameters
        ----------
        observed_alt : `~astropy.units.Quantity`
            The altitude at which the target is seen.
        distance : `~astropy.units.Quantity`, optional
            The distance to a near target, in a straight line. By default, the target is a star.

        Returns
        -------
        `~astropy.coordinates.Angle`
            The apparent altitude, in the unit that was given.

        Examples
        --------
        >>> air.apparent_alt(20.032 * u.deg).round(5)
        <Angle 20. deg>
        """
        alt = accept("observed_alt", observed_alt, checks.ALT)
        return self._shift(alt, distance, apparent=False)

    def observed_alt_rad(self, apparent_alt: Floats, *, distance_m: Floats = None) -> Floats:
        """Add refraction to an altitude in plain radians. This is fast, for control loops.

        Parameters
        ----------
        apparent_alt : float or array
            In radians, from -π/2 to 3π/2. Above π/2, a mount has passed the zenith, and
            refraction makes its angle smaller.
        distance_m : float or array, optional
            The distance to a near target, in a straight line and in metres.

        Returns
        -------
        float or array
            The observed altitude in radians.

        Examples
        --------
        >>> round(air.observed_alt_rad(0.35), 7)
        0.3505569
        """
        return self._shift_rad("apparent_alt", apparent_alt, distance_m, True)

    def apparent_alt_rad(self, observed_alt: Floats, *, distance_m: Floats = None) -> Floats:
        """Remove refraction from an altitude in plain radians. This is fast, for control loops.

        Parameters
        ----------
        observed_alt : float or array
            In radians, from -π/2 to 3π/2. Above π/2, a mount has passed the zenith.
        distance_m : float or array, optional
            The distance to a near target, in a straight line and in metres.

        Returns
        -------
        float or array
            The apparent altitude in radians.

        Examples
        --------
        >>> round(air.apparent_alt_rad(0.3505569), 7)
        0.35
        """
        return self._shift_rad("observed_alt", observed_alt, distance_m, False)

    def horizon(
        self, surface_height: u.Quantity | None = None, *, eye_height: u.Quantity | None = None
    ) -> Angle:
        """The observed altitude of the sea horizon. It is negative: its size is the dip.

        Parameters
        ----------
        surface_height : `~astropy.units.Quantity`, optional
            The height of a plain, a lake or a cloud deck, down to -1 km. By default it is zero.
        eye_height : `~astropy.units.Quantity`, optional
            How far the surface is below you, in place of ``surface_height``. **Use it on a
            ship or near the shore.** A location's height, as from GPS, counts from the
            ellipsoid, and the real sea lies up to 106 m above or below that.

        Returns
        -------
        `~astropy.coordinates.Angle`
            In degrees. It is NaN, with a warning, if the air traps the ray or makes a mirage.

        Raises
        ------
        ValueError
            If you give no ``eye_height``, and the Atmosphere has no location, or has one that is
            below the surface.

        Notes
        -----
        The air below the station is always the model air. A sounding's levels there are not
        used. You get a warning if they reach more than 100 m down, or if their temperatures
        between your eye and the surface are far from the model's.

        Examples
        --------
        >>> air.horizon().round(3), air.horizon(surface_height=2 * u.km).round(3)
        (<Angle -1.53 deg>, <Angle -0.755 deg>)
        """
        alt_rad, mask, shape = horizon_alt(self._checked, surface_height, eye_height)
        return as_result(np.degrees(alt_rad), u.deg, mask, shape, Angle)

    def airmass(self, observed_alt: u.Quantity) -> u.Quantity:
        """The air mass: the amount of air along the bent ray, relative to the zenith.

        Parameters
        ----------
        observed_alt : `~astropy.units.Quantity`
            Where the telescope points.

        Returns
        -------
        `~astropy.units.Quantity`
            It is infinite below the lowest traced ray, which is normally the sea horizon.
            So on a coast, give the location its height above the sea, not a negative GPS height.
            With zero pressure it is sec z.

        Examples
        --------
        >>> air.airmass([90, 30, 0, -5] * u.deg).round(2)
        <Quantity [ 1.  ,  1.99, 37.4 ,   inf]>
        """
        alt = accept("observed_alt", observed_alt, checks.ALT)
        layout = self._checked.layout(alt)
        return as_result(self._refractor.airmass(alt.values), u.one, *layout)

    def rate_factor(self, observed_alt: u.Quantity) -> u.Quantity:
        """The ratio of a star's observed rate in altitude to its apparent rate.

        Parameters
        ----------
        observed_alt : `~astropy.units.Quantity`
            Where the telescope points.

        Returns
        -------
        `~astropy.units.Quantity`
            Multiply the apparent rate in altitude by this factor to get the tracking rate.
            Refraction does not change the rate in azimuth.

        Examples
        --------
        >>> air.rate_factor([90, 20, 0] * u.deg).round(5)
        <Quantity [0.99979, 0.99829, 0.87374]>
        """
        alt = accept("observed_alt", observed_alt, checks.ALT)
        layout = self._checked.layout(alt)
        return as_result(pointing.rate_factor(self._refractor, alt.values), u.one, *layout)

    def coefficients(self, max_zen: u.Quantity = 75 * u.deg) -> tuple[Angle, Angle]:
        """The constants of the formula A tan z + B tan³ z, as ERFA and TPOINT take them.

        Here z is the observed zenith distance, not the unrefracted one.

        Parameters
        ----------
        max_zen : `~astropy.units.Quantity`, optional
            The largest observed zenith distance z that you need. We choose the constants
            that make the largest error in this range as small as possible.

        Returns
        -------
        A, B : `~astropy.coordinates.Angle`
            In arcsec.

        Examples
        --------
        >>> a, b = air.coefficients()
        >>> a.round(3), b.round(4)
        (<Angle 42.371 arcsec>, <Angle -0.0486 arcsec>)
        """
        zen = accept("max_zen", max_zen, checks.MAX_ZEN)
        mask, shape = self._checked.layout(zen)
        a, b = pointing.minimax_coefficients(self._refractor, zen.values)
        return _in_arcsec(a, mask, shape), _in_arcsec(b, mask, shape)

    def dispersion(self, apparent_alt: u.Quantity, obswl: u.Quantity) -> Angle:
        """How much higher a star appears at another wavelength than at this Atmosphere's.

        Parameters
        ----------
        apparent_alt : `~astropy.units.Quantity`
            The star's altitude with no air.
        obswl : `~astropy.units.Quantity`
            The other wavelength, frequency or photon energy.

        Returns
        -------
        `~astropy.coordinates.Angle`
            In arcsec. Bluer light is lifted more, so it gives a positive shift.

        Examples
        --------
        >>> air.dispersion(30 * u.deg, [400, 900] * u.nm).round(2)
        <Angle [ 1.29, -0.87] arcsec>
        """
        alt = accept("apparent_alt", apparent_alt, checks.ALT)
        wavelength = read_argument("obswl", obswl)
        layout = self._checked.layout(alt, wavelength)
        check_other_obswl(self._checked, wavelength)
        shift = color.dispersion(self._refractor, alt.values, wavelength.values)
        return _in_arcsec(shift, *layout)

    def uncertainty(
        self,
        observed_alt: u.Quantity,
        *,
        pressure: u.Quantity | None = None,
        temperature: u.Quantity | None = None,
        relative_humidity: Floats | u.Quantity | None = None,
        obswl: u.Quantity | None = None,
        temperature_gradient: u.Quantity | None = None,
    ) -> Angle:
        """The one-sigma error of the refraction, caused by independent errors in the weather.

        Parameters
        ----------
        observed_alt : `~astropy.units.Quantity`
            Where the telescope points.
        pressure, temperature, relative_humidity, obswl : `~astropy.units.Quantity`, optional
            The one-sigma errors. A temperature is a difference here, so 0.5 deg_C is 0.5 K.
        temperature_gradient : `~astropy.units.Quantity`, optional
            The size of the horizontal gradient through the troposphere, which tilts the
            air's layers (eq. 43). The paper's mid-latitude average is 0.015 K/km.

        Returns
        -------
        `~astropy.coordinates.Angle`
            In arcsec: the first-order effects, added in quadrature.

        Notes
        -----
        The result does not include the model's own error, or the unknown layers of the real air.
        Near the horizon those layers matter most, so there the result is only a lower limit.
        More than 80° from the zenith, we let the tan z of eq. 43 grow as the refraction does.

        We assume that the humidity you gave (relative humidity, vapour pressure or dew point)
        comes from its own sensor. So it stays fixed while the temperature varies.

        Examples
        --------
        >>> air.uncertainty(20 * u.deg, pressure=1 * u.hPa, temperature=0.5 * u.deg_C).round(2)
        <Angle 0.26 arcsec>
        """
        alt = accept("observed_alt", observed_alt, checks.ALT)
        errors = dict(
            pressure=pressure,
            temperature=temperature,
            relative_humidity=relative_humidity,
            obswl=obswl,
            temperature_gradient=temperature_gradient,
        )
        given = {name: error for name, error in errors.items() if error is not None}
        sigmas = [self._read_sigma(name, error) for name, error in given.items()]
        layout = self._checked.layout(alt, *sigmas)
        sizes = {sigma.name: sigma.values for sigma in sigmas}
        holds_humidity = self._checked.holds_humidity
        total = pointing.uncertainty(self._refractor, alt.values, sizes, holds_humidity)
        return _in_arcsec(total, *layout)

    def _read_sigma(self, name: str, value: Any) -> Reading:
        rule = _SIGMA_RULES[name]
        sigma = read(
            name,
            value,
            rule.unit,
            rule.example,
            difference=True,
            takes_bare_zero=rule.takes_bare_zero,
        )
        if name == "obswl" and not sigma.given_unit.is_equivalent(u.um, None):
            # A width in frequency or energy is the same fraction of the wavelength.
            as_given = sigma._replace(values=sigma.given)
            checks.check_range(as_given, rule._replace(unit=sigma.given_unit))
            self._checked.layout(sigma)
            with np.errstate(all="ignore"):
                width_um = np.square(self._refractor.weather.wavelength_um) / sigma.values
            return sigma._replace(values=width_um)
        checks.check_range(sigma, rule)
        return sigma

    def _refraction(
        self, alt: Reading, distance: Reading | None, apparent: bool
    ) -> tuple[Floats, Any, tuple[int, ...]]:
        """The refraction in radians, with the mask and the shape of the result."""
        if distance is None:
            mask, shape = self._checked.layout(alt)
            return self._refractor.refraction(alt.values, apparent), mask, shape
        mask, shape = self._checked.layout(alt, distance)
        return self._refractor.refraction(alt.values, apparent, distance.values), mask, shape

    def _shift(self, alt: Reading, distance: u.Quantity | None, apparent: bool) -> Angle:
        # Adding in the caller's unit leaves the numbers untouched where there is no air.
        shifted, mask, shape = self._refraction(alt, _read_distance(distance), apparent)
        shifted *= convert(1.0 if apparent else -1.0, u.rad, alt.given_unit)
        shifted += alt.given
        return as_result(shifted, alt.given_unit, mask, shape, Angle)

    def _shift_rad(self, name: str, alt: Floats, distance_m: Floats, apparent: bool) -> Floats:
        sign: Floats = 1 if apparent else -1
        of_float = self._of_float
        distance = None
        if distance_m is not None:
            distance = accept("distance_m", distance_m, checks.DISTANCE_M)
            distance = distance._replace(values=distance.values / 1000)
        elif of_float and isinstance(alt, float) and abs(alt) <= RIGHT_ANGLE_RAD:
            return alt + sign * of_float(alt, apparent)
        elif of_float and isinstance(alt, float) and RIGHT_ANGLE_RAD < alt <= checks.ALT_RAD.high:
            return alt - sign * of_float(np.pi - alt, apparent)

        reading = accept(name, alt, checks.ALT_RAD)
        near_side = reading
        is_past_zenith = reading.values > RIGHT_ANGLE_RAD
        if np.count_nonzero(is_past_zenith):  # That side is the mirror image of the near one.
            mirrored = np.where(is_past_zenith, np.pi - reading.values, reading.values)
            near_side = reading._replace(values=mirrored[()])
            sign = np.where(is_past_zenith, -sign, sign)
        refraction, mask, shape = self._refraction(near_side, distance, apparent)
        result = as_result(reading.values + sign * refraction, None, mask, shape)
        if isinstance(alt, np.ma.MaskedArray):
            return np.ma.MaskedArray(result.unmasked, result.mask)
        return result if shape or mask is not None else float(result)

    def _as_given(self, values: Floats, unit: u.UnitBase) -> u.Quantity:
        """A read-only copy of some weather, without the rounding of its change of unit."""
        with np.errstate(over="ignore"):
            values = np.where(np.abs(values) < 1e3, np.round(values, 12), values)
        mask = None if self._checked.mask is None else np.isnan(values)
        result = as_result(values, unit, mask, np.shape(values))
        result.flags.writeable = False
        return result

    def _adopt(self, checked: CheckedWeather, model: str | Model) -> None:
        is_plain = not checked.shape and checked.mask is None
        sky = checked.refractor.sky if is_plain else None
        self._fill(
            _checked=checked,
            _refractor=checked.refractor,
            _model=as_model(model),
            _of_float=None if sky is None else sky.refraction_of_float,
        )

    # Pickles hold plain data only, so that they outlive changes to the private classes.
    def __getstate__(self) -> dict[str, Any]:
        state = {
            "model": self._model,
            "weather": self._refractor.weather._asdict(),
            "shape": self._checked.shape,
            "mask": self._checked.mask,
            "holds_humidity": self._checked.holds_humidity,
            "zero_is_dry": self._checked.zero_is_dry,
            "has_location": self._checked.has_location,
        }
        if self._checked.axes:  # Only weather from xarray has these entries, so they are optional.
            state["axes"] = dict(self._checked.axes)
        if self._checked.labels:
            state["labels"] = dict(self._checked.labels)
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        fields = dict(state)
        model = fields.pop("model")
        weather = Weather(**fields.pop("weather"))
        if "has_location" not in fields:  # format 1
            guessed_km = standard_height_km(weather.pressure_hpa)
            is_guess = weather.latitude_rad == DEFAULT_LATITUDE_RAD
            is_guess = is_guess & np.isclose(weather.height_km, guessed_km, equal_nan=True)
            fields["zero_is_dry"] = True
            fields["has_location"] = not np.all(is_guess)
        refractor = Refractor(weather, options_of(model))
        self._adopt(CheckedWeather(refractor, **fields), model)

    def __repr__(self) -> str:
        weather = {name: getattr(self, name) for name in _SHOWN}
        station = self._refractor.weather
        if np.all(station.wavelength_um > RADIO_ABOVE_UM):
            weather["obswl"] = self.obswl.to(u.GHz, u.spectral())
        elif np.all(station.wavelength_um < 1):
            weather["obswl"] = self.obswl.to(u.nm)
        if self._checked.has_location:
            weather["latitude"] = np.degrees(station.latitude_rad) * u.deg
            weather["height"] = (np.round(1000 * station.height_km, 3) + 0) * u.m  # not -0
        fields = [f"{name}={_brief(value)}" for name, value in weather.items()]
        model = self._model.name if self._model == self._model.name else self._model
        return f"<Atmosphere {', '.join(fields)}, model={model!r}>"


def _brief(quantity: u.Quantity) -> str:
    numbers = np.asarray(getattr(quantity, "unmasked", quantity))
    text = np.array2string(numbers, formatter={"all": "{:g}".format}, threshold=4, edgeitems=2)
    return " ".join(f"{text} {quantity.unit}".split())


def _read_distance(distance: Any) -> Reading | None:
    return None if distance is None else accept("distance", distance, checks.DISTANCE)


def _in_arcsec(radians: Floats, mask: Any, shape: tuple[int, ...]) -> Angle:
    radians /= ARCSEC_RAD  # in place, as the array may be large
    return as_result(radians, u.arcsec, mask, shape, Angle)


@with_hints
def refraction(
    *,
    alt: u.Quantity | None = None,
    zen: u.Quantity | None = None,
    distance: u.Quantity | None = None,
    pressure: u.Quantity,
    temperature: u.Quantity,
    obswl: u.Quantity,
    relative_humidity: Floats | u.Quantity | None = None,
    vapor_pressure: u.Quantity | None = None,
    dew_point: u.Quantity | None = None,
    location: EarthLocation | None = None,
    model: str | Model = DEFAULT_MODEL,
) -> Angle:
    """The refraction at an observed altitude, from the weather, in one call.

    Parameters
    ----------
    alt, zen : `~astropy.units.Quantity`
        The observed (refracted) altitude, or zenith distance. Give exactly one of them.
    distance : `~astropy.units.Quantity`, optional
        The distance to a near target, in a straight line. By default, the target is a star.
    pressure, temperature, obswl, relative_humidity, vapor_pressure, dew_point, location, model
        As for `Atmosphere`.

    Returns
    -------
    `~astropy.coordinates.Angle`
        The observed altitude minus the apparent altitude, in arcsec.

    Examples
    --------
    >>> r72.refraction(
    ...     alt=45 * u.deg, pressure=1005 * u.hPa, temperature=7 * u.deg_C,
    ...     relative_humidity=0.8, obswl=574 * u.nm,
    ... ).round(2)
    <Angle 58.16 arcsec>
    """
    return Atmosphere(
        pressure=pressure,
        temperature=temperature,
        obswl=obswl,
        relative_humidity=relative_humidity,
        vapor_pressure=vapor_pressure,
        dew_point=dew_point,
        location=location,
        model=model,
    ).refraction(alt=alt, zen=zen, distance=distance)
