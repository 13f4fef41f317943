"""Quantities as people type them on a command line: 7C, 754mmHg, 80%, -24:37:38."""

import re
import warnings
from argparse import ArgumentTypeError
from collections.abc import Callable, Mapping

import astropy.units as u
from astropy.coordinates import Angle

_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[-+]?inf)\s*(.*)", re.I)
_MM_HG = u.def_unit("mmHg", 133.322387415 * u.Pa)
# Any letter case is taken, so a table lists only the one meaning that anybody intends:
# nobody observes at millihertz, or in megabars.
_PRESSURES = {
    "hPa": u.hPa,
    "mbar": u.mbar,
    "mb": u.mbar,
    "Pa": u.Pa,
    "kPa": u.kPa,
    "bar": u.bar,
    "Torr": u.Torr,
    "mmHg": _MM_HG,
    "inHg": u.def_unit("inHg", 25.4 * _MM_HG),
}
_TEMPERATURES = {
    "C": u.deg_C,
    "K": u.K,
    "F": u.imperial.deg_F,
    **dict.fromkeys(["°C", "degC", "deg_C"], u.deg_C),
    **dict.fromkeys(["°F", "degF", "deg_F"], u.imperial.deg_F),
}
_WAVES = {
    **{name: u.Unit(name) for name in ("nm", "um", "micron", "Angstrom", "AA", "mm", "cm", "m")},
    **{name: u.Unit(name) for name in ("Hz", "kHz", "MHz", "GHz", "THz", "eV")},
    "µm": u.um,
}
_HEIGHTS = {"m": u.m, "km": u.km, "ft": u.imperial.ft}
_ANGLES = {"deg": u.deg, "rad": u.rad, "arcmin": u.arcmin, "arcsec": u.arcsec, "": u.deg}


def _parser(units: Mapping[str, u.UnitBase], example: str) -> Callable[[str], u.Quantity]:
    by_folded_name = {name.casefold(): unit for name, unit in units.items()}

    def parse(text: str) -> u.Quantity:
        match = _NUMBER_AND_UNIT.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
        if not match or match[2].casefold() not in by_folded_name:
            names = ", ".join(filter(None, units))
            raise ArgumentTypeError(
                f"cannot read {text.strip()!r}. Write, say, {example} ({names})."
            )
        return float(match[1]) * by_folded_name[match[2].casefold()]

    return parse


pressure = _parser(_PRESSURES, "1005hPa")
temperature = _parser(_TEMPERATURES, "7C")
humidity = _parser({"%": u.percent, "percent": u.percent, "": u.one}, "80% or 0.8")
obswl = _parser(_WAVES, "574nm or 1.4GHz")
height = _parser(_HEIGHTS, "2635m")
_decimal_angle = _parser(_ANGLES, "45 or -24:37:38")


def angle(text: str) -> u.Quantity:
    """An angle in degrees, from a number, a number and a unit, or sexagesimal text."""
    try:
        return _decimal_angle(text).to(u.deg)
    except ArgumentTypeError as unreadable:
        if "h" in text.lower():  # astropy would read hours.
            raise
        try:
            with warnings.catch_warnings(action="error"):  # astropy only warns of 60 minutes.
                return u.Quantity(Angle(text.strip().lower(), unit=u.deg))
        except (ValueError, Warning):
            raise unreadable from None
