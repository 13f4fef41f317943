"""`Atmosphere` and `refraction`: the models on Quantities."""

from typing import Any, NoReturn

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle, EarthLocation

from ._core import pointing
from ._core.air import Weather
from ._core.batch import Batch
from ._core.models import DEFAULT_MODEL
from ._core.numerics import ARCSEC_RAD, RIGHT_ANGLE_RAD, Floats
from ._inputs import checks
from ._inputs.checks import accept, common_shape
from ._inputs.units import Reading, any_mask, convert, dress, read
from ._inputs.weather import Conditions, at_wavelength, read_argument, read_weather

_SIGMA_RULES = {
    "pressure": checks.spread(checks.PRESSURE, "0.5 * u.hPa"),
    "temperature": checks.spread(checks.TEMPERATURE, "0.5 * u.K"),
    "relative_humidity": checks.spread(checks.HUMIDITY, "0.05")._replace(
        high=1, span="between 0 and 1", mistakes=checks.HUMIDITY.mistakes
    ),
    "obswl": checks.spread(checks.OBSWL, "10 * u.nm"),
    "temperature_gradient": checks.GRADIENT,
}


class Atmosphere:
    """Weather at a station, prepared once to refract many directions.

    *Observed* altitudes are refracted; *apparent* ones are as with no air. All the
    arguments, and the angles given to the methods, broadcast together. An Atmosphere is
    immutable and can be pickled.

    Parameters
    ----------
    pressure : `~astropy.units.Quantity`
        At the station, not reduced to sea level. Zero means no refraction.
    temperature : `~astropy.units.Quantity`
        Of the outside air, on any scale.
    obswl : `~astropy.units.Quantity`
        Wavelength, frequency or photon energy. Above 100 µm it is radio.
    relative_humidity : float or `~astropy.units.Quantity`, optional
        A fraction, or a Quantity in percent. With no humidity, the air is dry.
    vapor_pressure, dew_point : `~astropy.units.Quantity`, optional
        Other measures of the humidity. Give at most one of the three.
    location : `~astropy.coordinates.EarthLocation`, optional
        Without it the latitude is 45°, and the height follows from the pressure.
    model : {"saastamoinen", "saastamoinen-standard", "raytrace"}, optional
        The paper's locally modified formula, its standard one, or the ray trace.

    Raises
    ------
    TypeError, ValueError
        For a missing unit or impossible weather. Suspect weather gets a
        `RefractionWarning`.

    Notes
    -----
    Targets are taken to be far outside the air. At the horizon, real air differs from
    any model by arcminutes.

    Examples
    --------
    >>> import astropy.units as u
    >>> import astropy_refraction72 as r72
    >>> air = r72.Atmosphere(pressure=743 * u.hPa, temperature=12 * u.deg_C, obswl=550 * u.nm)
    >>> air.refraction(alt=[45, 20, 0] * u.deg).round(1)
    <Angle [  42.4,  115.5, 1445.2] arcsec>
    """

    __slots__ = ("_batch", "_conditions")
    _batch: Batch
    _conditions: Conditions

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
        model: str = DEFAULT_MODEL,
    ) -> None:
        model = checks.check_model("model", model)
        conditions = read_weather(
            model,
            pressure=pressure,
            temperature=temperature,
            obswl=obswl,
            location=location,
            relative_humidity=relative_humidity,
            vapor_pressure=vapor_pressure,
            dew_point=dew_point,
        )
        self._adopt(conditions)

    def refraction(self, *, alt: u.Quantity | None = None, zen: u.Quantity | None = None) -> Angle:
        """Observed minus apparent altitude, in arcsec.

        Parameters
        ----------
        alt, zen : `~astropy.units.Quantity`
            The observed altitude or the observed zenith distance: exactly one.

        Examples
        --------
        >>> air.refraction(zen=70 * u.deg).round(2)
        <Angle 115.4 arcsec>
        """
        if (alt is None) == (zen is None):
            got = "neither" if alt is None else f"alt={alt} and zen={zen}"
            raise TypeError(
                f"Give exactly one of alt and zen, got {got}. Pass, say, alt=20 * u.deg."
            )
        if zen is None:
            angle = accept("alt", alt, checks.ALT)
        else:
            angle = accept("zen", zen, checks.ZEN)
            angle = angle._replace(values=RIGHT_ANGLE_RAD - angle.values)
        layout = self._layout(angle)
        return _in_arcsec(self._batch.refraction(angle.values, False), *layout)

    def observed_alt(self, apparent_alt: u.Quantity) -> Angle:
        """Add refraction to an altitude, keeping its unit. The inverse of `apparent_alt`.

        Examples
        --------
        >>> air.observed_alt(20 * u.deg).round(5)
        <Angle 20.032 deg>
        """
        return self._shift(accept("apparent_alt", apparent_alt, checks.ALT), apparent=True)

    def apparent_alt(self, observed_alt: u.Quantity) -> Angle:
        """Remove refraction from an altitude, keeping its unit. The inverse of `observed_alt`.

        Examples
        --------
        >>> air.apparent_alt(20.032 * u.deg).round(5)
        <Angle 20. deg>
        """
        return self._shift(accept("observed_alt", observed_alt, checks.ALT), apparent=False)

    def observed_alt_rad(self, apparent_alt: Floats) -> Floats:
        """`observed_alt` on bare radians (a float or an array), for control loops.

        Examples
        --------
        >>> round(air.observed_alt_rad(0.35), 7)
        0.3505569
        """
        return self._shift_rad("apparent_alt", apparent_alt, True)

    def apparent_alt_rad(self, observed_alt: Floats) -> Floats:
        """`apparent_alt` on bare radians (a float or an array), for control loops.

        Examples
        --------
        >>> round(air.apparent_alt_rad(0.3505569), 7)
        0.35
        """
        return self._shift_rad("observed_alt", observed_alt, False)

    def rate_factor(self, observed_alt: u.Quantity) -> u.Quantity:
        """d(observed altitude) / d(apparent altitude), at an observed altitude.

        Multiply an apparent altitude rate by it to get the rate to track at. The
        azimuth rate is unchanged.

        Examples
        --------
        >>> air.rate_factor([90, 20, 0] * u.deg).round(5)
        <Quantity [0.99979, 0.99829, 0.87408]>
        """
        alt = accept("observed_alt", observed_alt, checks.ALT)
        layout = self._layout(alt)
        return dress(pointing.rate_factor(self._batch, alt.values), u.one, *layout)

    def coefficients(self, max_zen: u.Quantity = 75 * u.deg) -> tuple[Angle, Angle]:
        """A and B of A tan z + B tan³ z (z observed), as ERFA and TPOINT take them.

        Parameters
        ----------
        max_zen : `~astropy.units.Quantity`, optional
            The worst error between the zenith and here is made as small as it can be.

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
        mask, shape = self._layout(zen)
        a, b = pointing.minimax_coefficients(self._batch, zen.values, shape)
        return _in_arcsec(a, mask, shape), _in_arcsec(b, mask, shape)

    def dispersion(self, apparent_alt: u.Quantity, obswl: u.Quantity) -> Angle:
        """Observed altitude at ``obswl`` minus that at the atmosphere's own, in arcsec.

        Bluer light is lifted more, so it gives a positive shift.

        Examples
        --------
        >>> air.dispersion(30 * u.deg, [400, 900] * u.nm).round(2)
        <Angle [ 1.29, -0.87] arcsec>
        """
        alt = accept("apparent_alt", apparent_alt, checks.ALT)
        wavelength = read_argument("obswl", obswl)
        layout = self._layout(alt, wavelength)
        other = at_wavelength(self._batch, wavelength)
        shift = other.refraction(alt.values, True) - self._batch.refraction(alt.values, True)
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
        """The one-sigma error of the refraction, from independent errors in its inputs.

        Parameters
        ----------
        observed_alt : `~astropy.units.Quantity`
            Where the telescope points.
        pressure, temperature, relative_humidity, obswl : `~astropy.units.Quantity`, optional
            One-sigma errors. That of the temperature is a difference: 0.5 deg_C is 0.5 K.
        temperature_gradient : `~astropy.units.Quantity`, optional
            The size of the horizontal gradient through the troposphere, which tilts the
            air's layers (eq. 43). The paper's mid-latitude average is 0.015 K/km.

        Returns
        -------
        `~astropy.coordinates.Angle`
            In arcsec: the first-order effects, added in quadrature.

        Notes
        -----
        This leaves out the model's own error, and the real air's profile, which rules
        near the horizon. There it is a lower limit. Past 80° from the zenith, the tan z
        of eq. 43 is continued in proportion to the refraction.

        The measure of humidity that the Atmosphere was given is taken to have its own
        sensor: it is held fixed while the temperature varies.

        Examples
        --------
        >>> air.uncertainty(20 * u.deg, pressure=1 * u.hPa, temperature=0.5 * u.deg_C).round(2)
        <Angle 0.26 arcsec>
        """
        alt = accept("observed_alt", observed_alt, checks.ALT)
        given = (pressure, temperature, relative_humidity, obswl, temperature_gradient)
        sigmas = [
            self._read_sigma(name, value)
            for name, value in zip(_SIGMA_RULES, given, strict=True)
            if value is not None
        ]
        layout = self._layout(alt, *sigmas)
        sizes = {sigma.name: sigma.values for sigma in sigmas}
        total = pointing.uncertainty(
            self._batch, alt.values, sizes, self._conditions.holds_humidity
        )
        return _in_arcsec(total, *layout)

    def _read_sigma(self, name: str, value: Any) -> Reading:
        rule = _SIGMA_RULES[name]
        sigma = read(name, value, rule.unit, rule.example, difference=True)
        if name == "obswl" and not sigma.given_unit.is_equivalent(u.um):
            # A width in frequency or energy is the same fraction of the wavelength.
            checks.judge(sigma._replace(values=sigma.given), rule._replace(unit=sigma.given_unit))
            self._layout(sigma)
            with np.errstate(all="ignore"):
                width_um = np.square(self._batch.weather.wavelength_um) / sigma.values
            return sigma._replace(values=width_um)
        checks.judge(sigma, rule)
        return sigma

    def _layout(self, *readings: Reading) -> tuple[Any, tuple[int, ...]]:
        """The mask and the shape of a result from these arguments and the weather."""
        shapes = {reading.name: np.shape(reading.values) for reading in readings}
        shape = common_shape({**shapes, "the weather": self._conditions.shape})
        return any_mask(self._conditions.mask, *(reading.mask for reading in readings)), shape

    def _shift(self, alt: Reading, apparent: bool) -> Angle:
        # Adding in the caller's unit leaves the numbers untouched where there is no air.
        layout = self._layout(alt)
        shifted = self._batch.refraction(alt.values, apparent)
        shifted *= convert(1.0 if apparent else -1.0, u.rad, alt.given_unit)
        shifted += alt.given
        return dress(shifted, alt.given_unit, *layout, Angle)

    def _shift_rad(self, name: str, alt: Floats, apparent: bool) -> Floats:
        sign = 1 if apparent else -1
        sphere, (_, shape, mask, _) = self._batch.sphere, self._conditions
        if (
            isinstance(alt, float)
            and abs(alt) <= RIGHT_ANGLE_RAD
            and sphere
            and not shape
            and mask is None
        ):
            return alt + sign * sphere.refraction_of_float(alt, apparent)
        reading = accept(name, alt, checks.ALT_RAD)
        mask, shape = self._layout(reading)
        shifted = reading.values + sign * self._batch.refraction(reading.values, apparent)
        result = dress(shifted, None, mask, shape)
        if isinstance(alt, np.ma.MaskedArray):
            return np.ma.MaskedArray(result.unmasked, result.mask)
        return result if shape or mask is not None else float(result)

    def _adopt(self, conditions: Conditions) -> None:
        object.__setattr__(self, "_conditions", conditions)
        object.__setattr__(self, "_batch", conditions.batch)

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        raise AttributeError(f"An Atmosphere is immutable: build a new one to change {name}.")

    __delattr__ = __setattr__

    # Pickles hold plain data only, so that they outlive changes to the private classes.
    def __getstate__(self) -> dict[str, Any]:
        batch, shape, mask, holds_humidity = self._conditions
        return {
            "model": batch.model,
            "weather": batch.weather._asdict(),
            "shape": shape,
            "mask": mask,
            "holds_humidity": holds_humidity,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        batch = Batch(Weather(**state["weather"]), state["model"])
        self._adopt(Conditions(batch, state["shape"], state["mask"], state["holds_humidity"]))

    def __repr__(self) -> str:
        fields = ", ".join(
            f"{name}={np.array2string(np.asarray(field), precision=4, threshold=4, edgeitems=2)}"
            for name, field in self._batch.weather._asdict().items()
        )
        return f"<Atmosphere {self._batch.model!r}: {fields}>"


def _in_arcsec(radians: Floats, mask: Any, shape: tuple[int, ...]) -> Angle:
    radians /= ARCSEC_RAD  # in place, as the array may be large
    return dress(radians, u.arcsec, mask, shape, Angle)


def refraction(
    *,
    alt: u.Quantity | None = None,
    zen: u.Quantity | None = None,
    pressure: u.Quantity,
    temperature: u.Quantity,
    obswl: u.Quantity,
    relative_humidity: Floats | u.Quantity | None = None,
    vapor_pressure: u.Quantity | None = None,
    dew_point: u.Quantity | None = None,
    location: EarthLocation | None = None,
    model: str = DEFAULT_MODEL,
) -> Angle:
    """Observed minus apparent altitude, in one call.

    Parameters
    ----------
    alt, zen : `~astropy.units.Quantity`
        The observed (refracted) altitude or zenith distance: exactly one.
    pressure, temperature, obswl, relative_humidity, vapor_pressure, dew_point, location, model
        As for `Atmosphere`.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In arcsec.

    Examples
    --------
    >>> import astropy.units as u
    >>> import astropy_refraction72 as r72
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
    ).refraction(alt=alt, zen=zen)
