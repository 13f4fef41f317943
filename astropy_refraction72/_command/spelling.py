"""Quantities as people type them on a command line: 7C, 754mmHg, 80%, 24:37:38S."""

import re
import warnings
from argparse import ArgumentTypeError
from collections.abc import Callable, Sequence

import astropy.units as u
from astropy.coordinates import Angle

from .._inputs import unit_names
from .._inputs.unit_names import Names, look_up

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[-+]?inf"
_NUMBER_AND_UNIT = re.compile(rf"({_NUMBER})\s*(.*)", re.IGNORECASE)
_NEGATIVE_VALUE = re.compile(r"-(\.?\d|inf)", re.IGNORECASE)
_UNIT_WORD = re.compile(r"[%°]?[^\W\d]*")
# After minutes, a final s is for seconds.
_HEMISPHERE = re.compile(r"([NS])\s*(.+)|((?!.*m\s*[\d.]+\s*s$).+?)\s*([NS])", re.IGNORECASE)
_FILE_OPTIONS = ("--plot", "--sounding")


def prepare(words: Sequence[str]) -> list[str]:
    """Words that argparse can take: 743 hPa is one, and -5C is not an option."""
    prepared: list[str] = []
    for word in words:
        last = prepared[-1] if prepared else ""
        if last in _FILE_OPTIONS and not word.startswith("--"):
            prepared[-1] = f"{last}={word}"
        elif re.fullmatch(r" ?[-+]?[\d.:e]+", last) and word and _UNIT_WORD.fullmatch(word):
            prepared[-1] = f"{last} {word}"
        else:
            prepared.append(f" {word}" if _NEGATIVE_VALUE.match(word) else word)
    return prepared


def _parser(units: Names, example: str) -> Callable[[str], u.Quantity]:
    def parse(text: str) -> u.Quantity:
        match = _NUMBER_AND_UNIT.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
        unit = look_up(match[2], units) if match else None
        if match is None or unit is None:
            names = ", ".join(filter(None, units))
            raise ArgumentTypeError(
                f"cannot read {text.strip()!r}. Write, say, {example} ({names})."
            )
        return float(match[1]) * unit

    return parse


pressure = _parser(unit_names.PRESSURES, "1005hPa")
temperature = _parser(unit_names.TEMPERATURES, "7C")
humidity = _parser(unit_names.FRACTIONS, "80% or 0.8")
obswl = _parser(unit_names.WAVES, "574nm or 1.4GHz")
height = _parser(unit_names.HEIGHTS, "2635m")
distance = _parser(unit_names.DISTANCES, "550km")
_decimal_angle = _parser(unit_names.ANGLES, "45 or -24:37:38")


def angle(text: str) -> u.Quantity:
    """An angle in degrees, from a number, a number and a unit, or sexagesimal text."""
    try:
        return _decimal_angle(text).to(u.deg)
    except ArgumentTypeError as unreadable:
        # astropy would read an h as hours, and 24.6S as seconds.
        if "h" in text.lower() or re.fullmatch(r"[-+\d.:\s]+[NS]\s*", text):
            raise
        try:
            with warnings.catch_warnings(action="error"):  # astropy only warns of 60 minutes.
                return u.Quantity(Angle(text.strip().lower(), unit=u.deg))
        except (ValueError, Warning):
            raise unreadable from None


def latitude(text: str) -> u.Quantity:
    """An angle that may have N or S before or after it."""
    match = _HEMISPHERE.fullmatch(text.strip())
    if not match:
        return angle(text)
    size = angle(match[2] or match[3])
    if size < 0:
        raise ArgumentTypeError(f"{text.strip()!r} has both a sign and a hemisphere. Keep one.")
    hemisphere = match[1] or match[4]
    return -size if hemisphere.upper() == "S" else size
