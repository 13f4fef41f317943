"""Units as people write them, on a command line or in a file's header.

Any letter case is taken, so a table lists only the one meaning that anybody intends:
nobody observes at millihertz or in megabars, and C is not a coulomb.
"""

from collections.abc import Mapping
from typing import TypeAlias

import astropy.units as u

Names: TypeAlias = Mapping[str, u.UnitBase]

_MM_HG = u.def_unit("mmHg", 133.322387415 * u.Pa)

PRESSURES: Names = {
    "hPa": u.hPa,
    **dict.fromkeys(["mbar", "mb", "millibar", "millibars"], u.mbar),
    "Pa": u.Pa,
    "kPa": u.kPa,
    "bar": u.bar,
    "Torr": u.Torr,
    "mmHg": _MM_HG,
    "inHg": u.def_unit("inHg", 25.4 * _MM_HG),
}
TEMPERATURES: Names = {
    **dict.fromkeys(["C", "°C", "degC", "Celsius", "degree_Celsius", "degrees_C"], u.deg_C),
    **dict.fromkeys(["K", "kelvin", "degK"], u.K),
    **dict.fromkeys(["F", "°F", "degF", "Fahrenheit"], u.imperial.deg_F),
}
FRACTIONS: Names = {
    **dict.fromkeys(["%", "percent", "pct"], u.percent),
    **dict.fromkeys(["", "fraction"], u.one),
}
MASS_RATIOS: Names = {"g/kg": u.g / u.kg, "kg/kg": u.one}
WAVES: Names = {
    **{name: u.Unit(name) for name in ("nm", "um", "micron", "mm", "cm", "m")},
    **dict.fromkeys(["A", "Å", "AA", "Angstrom"], u.AA),
    **{name: u.Unit(name) for name in ("Hz", "kHz", "MHz", "GHz", "THz", "eV")},
    "µm": u.um,
}
LENGTHS: Names = {**dict.fromkeys(["m", "gpm"], u.m), "km": u.km, "ft": u.imperial.ft, "au": u.au}
ANGLES: Names = {"deg": u.deg, "rad": u.rad, "arcmin": u.arcmin, "arcsec": u.arcsec, "": u.deg}


def _folded(name: str) -> str:
    return name.casefold().replace("_", "").replace(" ", "")


def look_up(text: str, names: Names) -> u.UnitBase | None:
    """The unit with this name, in any letter case; None if there is none."""
    return {_folded(name): unit for name, unit in names.items()}.get(_folded(text))
