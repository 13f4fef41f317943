"""What the titles of a sounding file's columns mean. A title is a name, and then a unit.

A column of ECSV may have a unit of its own, which we call its label. It replaces the title's unit.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from .. import unit_names
from ..unit_labels import of_kind
from ..unit_names import FRACTIONS, HEIGHTS, MASS_RATIOS, PRESSURES, TEMPERATURES, VOLUME_RATIOS
from ..warnings import warn_caller
from .text import UNDECODED, encoding_hint

# For each kind of column: its names, in lower case with no spaces or signs, and its units.
_DEW = "(td|tdew|dpt?|dwpt|dew(p|pt|point)(temp(erature)?)?)"
_ALTITUDE = "(gps|geo(pot(ential)?|m(etric)?))?(hgh?t|height|alt(itude)?)(a?msl|asl)?"
#: Among equally full columns, the first of these is used.
HUMIDITIES = {
    "dew_point": (_DEW, TEMPERATURES),
    "relative_humidity": ("u|rh|relh|(rel(ative)?)?hum(idity)?", FRACTIONS),
    "vapor_pressure": ("e|(water)?vapou?rpressure", PRESSURES),
    "mixing_ratio": ("mr|mixr|mixingratio", MASS_RATIOS),
    "specific_humidity": ("q|specifichumidity", MASS_RATIOS),
    "dew_point_depression": (f"dpdp?|{_DEW}?depr(ession)?", TEMPERATURES),
    "water_fraction": ("h2o(vmr)?", VOLUME_RATIOS),
}
NEEDED = {
    "pressure": ("p|pres|press|prs|plev|(air)?pressure|(pressure)?level", PRESSURES),
    "temperature": ("t|ta|tair|tdry|tmp|(air)?temp(erature)?", TEMPERATURES),
}
_KINDS = NEEDED | {"height": (f"h|z|gph|{_ALTITUDE}", HEIGHTS)} | HUMIDITIES
_KIND = re.compile("|".join(f"(?P<{kind}>{names})" for kind, (names, _) in _KINDS.items()))
# Columns that say which ascent a row belongs to, and others that surely hold no humidity.
_LABEL = "(launch|valid|obs|elapsed)?(date|time)+(stamp|utc)?|valid|(station|stn|wmo|site)(id)?|id"
_OTHER = "n|no|index|lat(itude)?|lon(g|gitude)?|drct|sknt|(wi?nd)?(dir(ection)?|spd|speed)"
_HUMID_WORD = re.compile("hum|rh|dew|frost|vap|mix|wet|h2o|water")
_HUMIDITY_UNITS = {name: unit for _, units in HUMIDITIES.values() for name, unit in units.items()}
_CUT = re.compile(r"[\s_/,\[(%°?]+|$")
_LONGEST_TITLE = 80
_MOST_WORDS = 6
EXAMPLE = "such as pressure_hPa and T [K]"


class Column(NamedTuple):
    """A column of a known kind."""

    place: int
    title: str
    unit: Any  # None if the title gives no unit that fits
    is_letter: bool  # Its name is a single letter, which could mean many things.


@lru_cache(maxsize=1024)
def _cuts(title: str) -> list[tuple[str, str, bool]]:
    """Each way to cut a title into a name and a unit, and whether the name surely ends there."""
    if len(title) > _LONGEST_TITLE:
        return []
    # An undecoded byte may be a degree sign. Directly after a word, it may also be a space.
    title = re.sub(rf"(?<=[\w\])]){UNDECODED}", " ", title).replace(UNDECODED, "°")
    ways = []
    for cut in islice(_CUT.finditer(title), _MOST_WORDS):
        name = re.sub("[^a-z0-9]", "", title[: cut.start()].casefold())
        rest = title[cut.start() :]
        unit_text = re.sub(r"[\[\]()]|^[\s_/,]*(in )?", "", rest).strip()
        is_whole = not unit_text or bool(re.fullmatch(r"[\s_/,]*[\[(].*[\])]", rest))
        ways.append((name, unit_text, is_whole))
    return ways


def _is_named(title: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, name) and is_whole for name, _, is_whole in _cuts(title))


def is_name(title: str) -> bool:
    """Whether this is the title of any usual column."""
    return _is_named(title, f"{_LABEL}|{_OTHER}|{_KIND.pattern}")


def is_label(title: str) -> bool:
    """Whether this column holds a time or a station."""
    return _is_named(title, _LABEL)


def with_unit(name: str, unit: Any) -> str:
    """The title of a column whose unit is given apart from its name."""
    return name if unit is None else f"{name} [{unit}]".removesuffix(" []")


def possible_humidities(titles: list[str], labels: Sequence[Any]) -> Iterator[tuple[int, str]]:
    """The place and the title of each column that could be a humidity."""
    for place, (title, label) in enumerate(zip_longest(titles, labels)):
        is_other_kind = bool(identify([title], [label]).keys() - HUMIDITIES.keys())
        if title and not is_other_kind and _could_hold_humidity(with_unit(title, label)):
            yield place, with_unit(title, label)


def _could_hold_humidity(title: str) -> bool:
    """Whether a column's name or its unit suggests a humidity, or it says nothing either way."""
    if _is_named(title, f"{_LABEL}|{_OTHER}"):
        return False
    units = [unit for _, unit, _ in _cuts(title) if unit]
    has_unit = any(unit_names.look_up(unit, _HUMIDITY_UNITS) is not None for unit in units)
    title = title.casefold()
    if _HUMID_WORD.search(title):
        return True
    return (has_unit or not units) and "temp" not in title


def identify(titles: list[str], labels: Sequence[Any] = ()) -> dict[str, list[Column]]:
    """The columns of each kind."""
    found: dict[str, list[Column]] = {}
    for place, (title, label) in enumerate(zip_longest(titles, labels)):
        for name, unit_text, is_whole in _cuts(title):
            match = _KIND.fullmatch(name)
            if not match:
                continue
            kind = str(match.lastgroup)
            _, units = _KINDS[kind]
            unit = unit_names.look_up(unit_text, units)
            if unit is None and not is_whole:  # The name goes on, as in "temperature error".
                continue
            is_letter = len(name) == 1
            if is_letter and not unit_text:
                unit = None
            is_qualified = unit is None and bool(unit_text)  # as in "height (AGL)"
            if label is not None and not is_qualified:
                unit = of_kind(label, units)
            states_unit = bool(unit_text) or label is not None
            if is_letter and states_unit and unit is None:  # It is something else, such as t [s].
                continue
            column = Column(place, with_unit(title, label), unit, is_letter)
            found.setdefault(kind, []).append(column)
    return found


def choose(titles: list[str], labels: Sequence[Any] = ()) -> dict[str, Column]:
    """One column of each kind. An optional column that is not clear is left out."""
    found = identify(titles, labels)
    for kind in NEEDED:
        if kind not in found:
            text = f"it has no {kind} among the columns {titles}. Name them, {EXAMPLE}."
            raise ValueError(text + encoding_hint(text))
    chosen = {}
    for kind, (_, known_units) in _KINDS.items():
        if kind not in found:
            continue
        columns = found[kind]
        usable = [column for column in columns if column.unit is not None]
        if kind in HUMIDITIES:
            usable = [column for column in usable if not column.is_letter] or usable
        units = ", ".join(filter(None, known_units))
        if usable and (kind == "height" or len({column.place for column in usable}) == 1):
            chosen[kind] = usable[0]
        elif kind in NEEDED and usable:
            rivals = " and ".join(repr(column.title) for column in usable)
            raise ValueError(f"both {rivals} could be the {kind}. Remove or rename one.")
        elif kind in NEEDED:
            mend = f"Add the units to the names, {EXAMPLE}, or on a line under them."
            if labels:
                mend = "Set the column's unit, and write the file again."
            raise ValueError(
                f"the units are missing: column {columns[0].title!r} has no unit of {kind} "
                f"({units}). {mend}{encoding_hint(columns[0].title)}"
            )
    return chosen


def warn_of_unclear_height(
    titles: list[str], labels: Sequence[Any], chosen: dict[str, Column]
) -> None:
    """Warn if `choose` has left out a height."""
    heights = identify(titles, labels).get("height")
    if heights and "height" not in chosen:
        units = ", ".join(filter(None, HEIGHTS))
        warn_caller(
            f"The sounding's column {heights[0].title!r} is not used, as it has no unit of "
            f"height above sea level ({units}). Only Sounding.weather(location) needs it."
        )
