"""The equations and tables of the paper, as functions of Quantities.

The paper is J. Saastamoinen, "Introduction to practical computation of astronomical refraction,
part II", Bulletin Géodésique 106, 383-397 (1972). Its eqs. 30a and 37 are not here: they are the
models of `~astropy_refraction72.Atmosphere`.

Zenith distances are observed ones, which the paper calls apparent. A ``gradient`` is the horizontal
change of temperature in the direction of view. It is negative when you look toward colder air, and
the refraction is then larger.

The arguments broadcast, and are checked as in the rest of the package. The defaults describe the
average atmosphere behind the paper's Tables III and V.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle

from ._core.equations import formula, tilt
from ._core.numerics import RIGHT_ANGLE_RAD, Floats
from ._inputs import checks
from ._inputs.suspect import pressure_unit
from ._inputs.units import as_result, convert
from ._inputs.warnings import warn_caller
from ._inputs.weather import check_below_total

__all__ = [
    "centroid_height",
    "color_factor",
    "constant_density_height",
    "delta",
    "earth_radius",
    "gravity",
    "ground_tilt",
    "integrated_tilt_error",
    "osthoff_wavelength",
    "refractivity",
    "standard_refractivity",
    "stratosphere_tilt",
    "surface_layer_error",
    "tilt_error",
    "troposphere_tilt",
]

_GROUND_TEMPERATURE = formula.average_air(0.0)[1] * u.K
_TROPOPAUSE_TEMPERATURE = formula.AVERAGE_TROPOPAUSE_K * u.K
_TROPOPAUSE_HEIGHT = formula.AVERAGE_TROPOPAUSE_KM * u.km
_SERIES_ZEN = checks.ZEN._replace(high=formula.MAX_ZEN_RAD)
_ZEN = checks.ZEN._replace(
    high=RIGHT_ANGLE_RAD,
    span="between 0 and 90 deg",
    mend="The paper stops above the horizon; Atmosphere covers the whole sphere.",
)


class _Argument(NamedTuple):
    """How a public argument reaches the equations."""

    rule: checks.Rule
    parameter: str  # its name there, as a bare number in the rule's unit


_ARGUMENTS = {
    "color": _Argument(checks.COLOR, "color"),
    "depth": _Argument(checks.DEPTH, "depth_km"),
    "gradient": _Argument(checks.GRADIENT, "gradient_k_per_km"),
    "height": _Argument(checks.HEIGHT, "height_km"),
    "latitude": _Argument(checks.LATITUDE, "latitude_rad"),
    "obswl": _Argument(checks.OPTICAL_OBSWL, "wavelength_um"),
    "pressure": _Argument(checks.PRESSURE, "pressure_hpa"),
    "temperature": _Argument(checks.TEMPERATURE, "temperature_k"),
    "tropopause_height": _Argument(checks.TROPOPAUSE, "tropopause_km"),
    "tropopause_temperature": _Argument(checks.TEMPERATURE, "tropopause_k"),
    "vapor_pressure": _Argument(checks.VAPOR_PRESSURE, "vapor_hpa"),
    "zen": _Argument(_ZEN, "zen_rad"),
}


def _warn_of_divergence(zen_rad: Floats) -> None:
    if np.any(checks.is_outside(zen_rad, _SERIES_ZEN)):
        largest_deg = round(np.degrees(np.nanmax(zen_rad)), 4)  # without the rounding of radians
        shown_deg = 5 * np.ceil(largest_deg / 5)  # so that the text stays the same as a star moves
        warn_caller(
            f"zen {shown_deg:g} deg is past 80 deg, where the paper's series diverge. "
            "This is the largest zen, rounded up."
        )


def _evaluate(equation: Callable[..., Floats], unit: u.UnitBase, **arguments: Any) -> Any:
    """Call an equation of ``_core`` by keywords. It returns ``unit`` or, for arcsec, radians."""
    readings = {
        name: checks.accept(name, value, _ARGUMENTS[name].rule, difference=name == "gradient")
        for name, value in arguments.items()
    }
    mask, shape = checks.common_layout(*readings.values())
    if "zen" in readings:
        _warn_of_divergence(readings["zen"].values)
    if "vapor_pressure" in readings:
        warn_caller(pressure_unit(readings["pressure"]))
        vapor = readings["vapor_pressure"]
        check_below_total(vapor, vapor.values, readings["pressure"], None)
    numbers = {_ARGUMENTS[name].parameter: reading.values for name, reading in readings.items()}
    result = equation(**numbers)
    if unit is u.arcsec:
        return as_result(convert(result, u.rad, unit), unit, mask, shape, Angle)
    return as_result(result, unit, mask, shape)


def refractivity(
    pressure: u.Quantity, temperature: u.Quantity, vapor_pressure: u.Quantity = 0 * u.hPa
) -> u.Quantity:
    """The refractivity n - 1 of moist air at 574 nm (equation 32).

    For another wavelength, multiply it by `color_factor`.

    Parameters
    ----------
    pressure : `~astropy.units.Quantity`
        The total pressure.
    temperature : `~astropy.units.Quantity`
        The temperature at the station, in K, deg_C or deg_F.
    vapor_pressure : `~astropy.units.Quantity`, optional
        By default the air is dry.

    Returns
    -------
    `~astropy.units.Quantity`
        Dimensionless.

    Examples
    --------
    >>> (1e6 * paper.refractivity(1013.25 * u.hPa, 15 * u.deg_C)).round(1)
    <Quantity 277.4>
    """
    return _evaluate(
        formula.refractivity,
        u.one,
        pressure=pressure,
        temperature=temperature,
        vapor_pressure=vapor_pressure,
    )


def standard_refractivity(obswl: u.Quantity) -> u.Quantity:
    """The refractivity n - 1 of dry air at 15 °C and 760 torr (equation 33).

    Outside 405 to 705 nm, we continue it as we do `color_factor`.

    Parameters
    ----------
    obswl : `~astropy.units.Quantity`
        Wavelength, frequency or photon energy, up to 100 µm.

    Returns
    -------
    `~astropy.units.Quantity`
        Dimensionless.

    Examples
    --------
    >>> (1e6 * paper.standard_refractivity(574 * u.nm)).round(1)
    <Quantity 277.4>
    """
    return _evaluate(formula.standard_refractivity, u.one, obswl=obswl)


def centroid_height(
    height: u.Quantity,
    *,
    temperature: u.Quantity | None = None,
    tropopause_height: u.Quantity = _TROPOPAUSE_HEIGHT,
) -> u.Quantity:
    """The height above sea level of the centre of gravity of the air overhead (equation 34).

    Parameters
    ----------
    height : `~astropy.units.Quantity`
        The height of the station above sea level.
    temperature : `~astropy.units.Quantity`, optional
        The temperature at the station, in K, deg_C or deg_F.
    tropopause_height : `~astropy.units.Quantity`, optional
        Above sea level.

    Returns
    -------
    `~astropy.units.Quantity`
        In km.

    Examples
    --------
    >>> paper.centroid_height([0, 4] * u.km).round(1)
    <Quantity [ 7.3, 10.8] km>
    """

    def in_average_air(height_km: Floats, tropopause_km: Floats) -> Floats:
        _, temperature_k = formula.average_air(height_km)
        return formula.centroid_height_km(height_km, temperature_k, tropopause_km)

    if temperature is None:
        return _evaluate(in_average_air, u.km, height=height, tropopause_height=tropopause_height)
    return _evaluate(
        formula.centroid_height_km,
        u.km,
        height=height,
        tropopause_height=tropopause_height,
        temperature=temperature,
    )


def gravity(latitude: u.Quantity, height: u.Quantity) -> u.Quantity:
    """The acceleration of gravity at the centre of gravity of the air overhead (equation 35).

    Parameters
    ----------
    latitude, height : `~astropy.units.Quantity`
        The station's latitude, and its height above sea level.

    Returns
    -------
    `~astropy.units.Quantity`
        In m/s².

    Examples
    --------
    >>> paper.gravity(45 * u.deg, 0 * u.m)
    <Quantity 9.784 m / s2>
    """
    return _evaluate(formula.gravity_m_per_s2, u.m / u.s**2, latitude=latitude, height=height)


def earth_radius(latitude: u.Quantity, height: u.Quantity) -> u.Quantity:
    """The Earth's mean radius of curvature at a station (equation 36).

    Parameters
    ----------
    latitude, height : `~astropy.units.Quantity`
        The station's latitude, and its height above sea level.

    Returns
    -------
    `~astropy.units.Quantity`
        In km.

    Examples
    --------
    >>> paper.earth_radius(45 * u.deg, 0 * u.m)
    <Quantity 6378. km>
    """
    return _evaluate(formula.earth_radius_km, u.km, latitude=latitude, height=height)


def delta(zen: u.Quantity, height: u.Quantity) -> Angle:
    """The formula's small correction term in the average atmosphere (equation 31a, Table III).

    Parameters
    ----------
    zen : `~astropy.units.Quantity`
        The observed zenith distance.
    height : `~astropy.units.Quantity`
        The height of the station above sea level.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In arcsec.

    Examples
    --------
    >>> paper.delta(80 * u.deg, [0, 5] * u.km).round(2)
    <Angle [1.14, 0.61] arcsec>
    """

    def equation(zen_rad: Floats, height_km: Floats) -> Floats:
        return formula.table_iii(height_km).at_observed(RIGHT_ANGLE_RAD - zen_rad)

    return _evaluate(equation, u.arcsec, zen=zen, height=height)


def color_factor(obswl: u.Quantity) -> u.Quantity:
    """The ratio of the refraction at a wavelength to that at 574 nm (equation 38).

    Outside 405 to 705 nm, we continue it with the dispersion of dry air.

    Parameters
    ----------
    obswl : `~astropy.units.Quantity`
        Wavelength, frequency or photon energy, up to 100 µm.

    Returns
    -------
    `~astropy.units.Quantity`
        Dimensionless.

    Examples
    --------
    >>> paper.color_factor(650 * u.nm).round(5)
    <Quantity 0.99609>
    """
    return _evaluate(formula.color_factor, u.one, obswl=obswl)


def osthoff_wavelength(color: Floats) -> u.Quantity:
    """The effective wavelength of a star, from its colour on Osthoff's scale (Table IV).

    Parameters
    ----------
    color : float or array
        From 0 (white) to 10 (red). We interpolate between the entries of the table.

    Returns
    -------
    `~astropy.units.Quantity`
        In nm.

    Examples
    --------
    >>> paper.osthoff_wavelength(0.6)  # Sirius
    <Quantity 561.8 nm>
    """
    return _evaluate(formula.osthoff_wavelength_nm, u.nm, color=color)


def ground_tilt(gradient: u.Quantity) -> Angle:
    """The tilt of the layers of equal air density, at the ground (equation 39).

    Parameters
    ----------
    gradient : `~astropy.units.Quantity`
        The horizontal temperature gradient in the direction of view.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In arcsec.

    Examples
    --------
    >>> paper.ground_tilt(-0.015 * u.K / u.km).round()
    <Angle 112. arcsec>
    """
    return _evaluate(tilt.ground_tilt_rad, u.arcsec, gradient=gradient)


def constant_density_height(temperature: u.Quantity = _GROUND_TEMPERATURE) -> u.Quantity:
    """The height at which the layers of equal air density are not tilted (equation 40).

    Parameters
    ----------
    temperature : `~astropy.units.Quantity`, optional
        The temperature at the station, in K, deg_C or deg_F.

    Returns
    -------
    `~astropy.units.Quantity`
        In km.

    Examples
    --------
    >>> paper.constant_density_height(17 * u.deg_C).round(1)
    <Quantity 8.5 km>
    """
    return _evaluate(tilt.constant_density_km, u.km, temperature=temperature)


def troposphere_tilt(
    height: u.Quantity, gradient: u.Quantity, *, temperature: u.Quantity = _GROUND_TEMPERATURE
) -> Angle:
    """The tilt of the layers of equal air density, at a height in the troposphere (equation 41).

    It holds only up to the tropopause. Above that, use `stratosphere_tilt`. With the gradient of
    the example, this function gives -290″ at 30 km, where equation 42 gives -113″.

    Parameters
    ----------
    height : `~astropy.units.Quantity`
        Above the ground.
    gradient : `~astropy.units.Quantity`
        The horizontal temperature gradient in the direction of view.
    temperature : `~astropy.units.Quantity`, optional
        The temperature at the station, in K, deg_C or deg_F.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In arcsec.

    Examples
    --------
    >>> paper.troposphere_tilt([0, 10.4] * u.km, -0.015 * u.K / u.km).round()
    <Angle [112., -28.] arcsec>
    """
    return _evaluate(
        tilt.troposphere_tilt_rad,
        u.arcsec,
        gradient=gradient,
        height=height,
        temperature=temperature,
    )


def stratosphere_tilt(
    gradient: u.Quantity,
    *,
    temperature: u.Quantity = _GROUND_TEMPERATURE,
    tropopause_temperature: u.Quantity = _TROPOPAUSE_TEMPERATURE,
) -> Angle:
    """The tilt of the layers of equal air density, in the stratosphere (equation 42).

    Parameters
    ----------
    gradient : `~astropy.units.Quantity`
        The horizontal temperature gradient in the direction of view.
    temperature : `~astropy.units.Quantity`, optional
        The temperature at the station, in K, deg_C or deg_F.
    tropopause_temperature : `~astropy.units.Quantity`, optional
        In K, deg_C or deg_F.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In arcsec.

    Examples
    --------
    >>> paper.stratosphere_tilt(-0.015 * u.K / u.km).round()
    <Angle -113. arcsec>
    """
    return _evaluate(
        tilt.stratosphere_tilt_rad,
        u.arcsec,
        gradient=gradient,
        temperature=temperature,
        tropopause_temperature=tropopause_temperature,
    )


def tilt_error(zen: u.Quantity, gradient: u.Quantity) -> Angle:
    """The refraction added by a horizontal temperature gradient in the troposphere (equation 43).

    Parameters
    ----------
    zen : `~astropy.units.Quantity`
        The observed zenith distance.
    gradient : `~astropy.units.Quantity`
        The horizontal temperature gradient in the direction of view.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In arcsec.

    Examples
    --------
    >>> paper.tilt_error(80 * u.deg, -0.015 * u.K / u.km).round(2)
    <Angle 0.36 arcsec>
    """

    def equation(zen_rad: Floats, gradient_k_per_km: Floats) -> Floats:
        return tilt.error_rad(np.tan(zen_rad), gradient_k_per_km)

    return _evaluate(equation, u.arcsec, zen=zen, gradient=gradient)


def integrated_tilt_error(zen: u.Quantity, gradient: u.Quantity) -> Angle:
    """The refraction added by a horizontal temperature gradient, by the full integral (Table V).

    `tilt_error` is an approximation of this.

    Parameters
    ----------
    zen : `~astropy.units.Quantity`
        The observed zenith distance.
    gradient : `~astropy.units.Quantity`
        The horizontal temperature gradient in the direction of view.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In arcsec.

    Examples
    --------
    >>> paper.integrated_tilt_error(80 * u.deg, -0.015 * u.K / u.km).round(2)
    <Angle 0.37 arcsec>
    """
    return _evaluate(tilt.integrated_error_rad, u.arcsec, zen=zen, gradient=gradient)


def surface_layer_error(zen: u.Quantity, gradient: u.Quantity, depth: u.Quantity) -> Angle:
    """The refraction added by a temperature gradient in a shallow ground layer (equation 44a).

    A sea breeze is an example. The equation is for a thin layer. For a depth of 2 km it is 5 %
    above the paper's general form, and for 5 km it is 18 % above.

    Parameters
    ----------
    zen : `~astropy.units.Quantity`
        The observed zenith distance.
    gradient : `~astropy.units.Quantity`
        The horizontal temperature gradient in the direction of view.
    depth : `~astropy.units.Quantity`
        The depth of the layer.

    Returns
    -------
    `~astropy.coordinates.Angle`
        In arcsec.

    Examples
    --------
    >>> paper.surface_layer_error(60 * u.deg, -1 * u.K / u.km, 500 * u.m).round(2)
    <Angle 0.35 arcsec>
    """
    return _evaluate(
        tilt.surface_layer_error_rad, u.arcsec, zen=zen, gradient=gradient, depth=depth
    )
