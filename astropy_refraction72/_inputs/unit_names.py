"""Units as people write them: on a command line, in a file's header, or in a netCDF attribute.

Any letter case is accepted, so each table has only the one meaning that anybody intends.
Nobody observes at millihertz or in megabars, and C is not a coulomb.
"""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import TypeAlias

import astropy.units as u

Names: TypeAlias = Mapping[str, u.UnitBase]

_MM_HG = u.def_unit("mmHg", 133.322387415 * u.Pa)

PRESSURES: Names = {
    **{name: u.Unit(name) for name in ("hPa", "mbar", "Pa", "kPa", "bar", "Torr")},
    "mmHg": _MM_HG,
    "inHg": u.def_unit("inHg", 25.4 * _MM_HG),
}
TEMPERATURES: Names = {"C": u.deg_C, "K": u.K, "F": u.imperial.deg_F}
FRACTIONS: Names = {"%": u.percent, "fraction": u.one, "": u.one}
MASS_RATIOS: Names = {"g/kg": u.g / u.kg, "kg/kg": u.one}
VOLUME_RATIOS: Names = {"ppmv": u.Unit(1e-6)}
WAVES: Names = {
    **{name: u.Unit(name) for name in ("nm", "um", "micron", "mm", "cm", "m")},
    **dict.fromkeys(["A", "Å", "AA", "Angstrom"], u.AA),
    **{name: u.Unit(name) for name in ("Hz", "kHz", "MHz", "GHz", "THz", "eV")},
    "µm": u.um,
}
HEIGHTS: Names = {"m": u.m, "km": u.km, "ft": u.imperial.ft}
DISTANCES: Names = {**HEIGHTS, "au": u.au}
ANGLES: Names = {"deg": u.deg, "rad": u.rad, "arcmin": u.arcmin, "arcsec": u.arcsec, "": u.deg}

# Other spellings, in lower case with no spaces, and what they mean. They apply in this order.
_SPELLINGS = {
    r"(?<=.)((above)?(mean)?sealevel|(above|a)?msl|asl)$": "",
    r"degrees?(north)?|[°â]+|\?+(?=[cfk]$)|^o(?=[cf]$)": "deg",
    r"^(deg)*(c)(elsius)?$|^(deg)*(k)(elvins?)?$|^(deg)*(f)(ahrenheit)?$": r"\2\5\8",
    r"^kilo": "k",
    r"^hecto": "h",
    r"met(er|re)s?$|^gpm$": "m",
    r"^f(ee|oo)t$": "ft",
    r"pascals?$": "pa",
    r"^(mb|millibars?)$": "mbar",
    r"^radians?$": "rad",
    r"^(rh)?(%|percent|pct)(rh)?$": "%",
    r"(?<=g)kg-1$": "/kg",
}


@lru_cache(maxsize=512)
def _usual_spelling(name: str) -> str:
    name = re.sub(r"[\s_.*^]", "", name.casefold())
    for pattern, replacement in _SPELLINGS.items():
        name = re.sub(pattern, replacement, name)
    return name


def look_up(text: str, names: Names) -> u.UnitBase | None:
    """The unit with this name, in any usual spelling; None if there is none."""
    return {_usual_spelling(name): unit for name, unit in names.items()}.get(_usual_spelling(text))


def after_a_number(unit: u.UnitBase) -> str:
    """A unit's text for a message. astropy's own, such as "25.4 Torr", can start with a number."""
    if not isinstance(unit, u.CompositeUnit) or unit.scale == 1:
        return str(unit)
    for name, known in PRESSURES.items():
        # The torr and the millimetre of mercury differ by 1.4e-7.
        if unit.is_equivalent(known, None) and math.isclose(unit.to(known), 1, rel_tol=1e-6):
            return name
    return f"x {unit}"
