"""Which rows of a sounding make one ascent. Files and columns follow the same rules."""

import numpy as np

from ..._core.air.standard import standard_height_km, standard_temperature_k
from ..._core.numerics import Array, Rows
from ..._core.rays.measured_air import Ascent
from .. import checks
from ..units import Reading

_WOBBLE = 0.1  # of the span of the pressures. Going back by less does not start a second flight.
_FULL_ASCENT = 0.8  # A first leg that starts from this share of the highest pressure is the ascent.
# A stray row is this far out in ln p, with a temperature near that of its neighbours.
_STRAY_LOG_STEP, _STRAY_NEAR_K = 0.1, 3
# It is a glitch if that is this far from the temperature at its pressure. A short table may be in
# order by chance, so there it must also be far warmer than the standard atmosphere.
_GLITCH_K, _SHORT_ROWS, _TOO_WARM_K = 10, 10, 40
_NOISE_K = 1
_MOST_COOLING_K = 100  # for a factor of e in pressure: about 12 K/km, which is unstable
_ROUNDING_HPA = 2  # Between closer levels, a repeated pressure is only rounding.


def outside_descent(pressure: Reading, kelvin: Array, rows: Rows) -> Rows:
    """The numbers of all the rows that are not in the descent, as these ``rows`` show it.

    They run from the ground up. Rows that are not one flight have no descent.
    """
    every_row = np.arange(kelvin.size)
    in_order = _without_strays(pressure, kelvin, rows)
    flight = _one_flight(pressure.values[in_order])
    if flight is None:
        return every_row
    if flight[0] > flight[-1]:  # The table runs from the top down.
        return every_row[in_order[: flight[-1]].max(initial=-1) + 1 :][::-1]
    return every_row[: in_order[flight.size :].min(initial=kelvin.size)]


def by_falling_pressure(pressure_hpa: Array, kelvin: Array, rows: Rows) -> Rows:
    """Sort the rows, and keep the first of each pressure. Refuse temperatures that disagree."""
    rows = rows[np.argsort(-pressure_hpa[rows], kind="stable")]
    if _is_interleaved(pressure_hpa[rows], kelvin[rows]):
        raise ValueError("Many levels have two temperatures, as in several ascents. Keep only one.")
    return rows[np.unique(-pressure_hpa[rows], return_index=True)[1]]


def refuse_several_labels(title: str, labels: list[str], pressure: Array) -> None:
    """Refuse a column of times or stations in which two values each have most of an ascent."""
    names, group = np.unique(np.array(labels, object), return_inverse=True)
    low, high = np.full(names.size, np.inf), np.zeros(names.size)
    np.minimum.at(low, group, pressure)
    np.maximum.at(high, group, pressure)
    whole = names[(high - low > np.ptp(pressure) / 2) & (names != "")]
    if whole.size > 1:
        first, second = whole[:2]
        raise ValueError(f"it holds several ascents, with {title} {first} and {second}. Keep one.")


def _one_flight(pressure_hpa: Array) -> Rows | None:
    """The rows of the ascent, from the ground up; None if the rows are not one flight."""
    rows = np.arange(pressure_hpa.size)
    top, last_top = rows[pressure_hpa == pressure_hpa.min()][[0, -1]]
    legs = rows[: last_top + 1], rows[top:][::-1]
    back_hpa = (pressure_hpa[leg] - np.minimum.accumulate(pressure_hpa[leg]) for leg in legs)
    if max(map(np.max, back_hpa)) > _WOBBLE * np.ptp(pressure_hpa):
        return None
    is_ascent_first = pressure_hpa[legs[0]].max() >= _FULL_ASCENT * pressure_hpa.max()
    return legs[0] if is_ascent_first and top > 0 else legs[1]


def _is_interleaved(pressure_hpa: Array, kelvin: Array) -> bool:
    """Whether rows by falling pressure zigzag in temperature, or have two at several levels."""
    fall, cooling_k = -np.diff(np.log(pressure_hpa)), -np.diff(kelvin)
    zigzags = np.count_nonzero(cooling_k > _NOISE_K + _MOST_COOLING_K * fall)
    levels_hpa = np.unique(pressure_hpa)
    is_coarse = np.diff(levels_hpa, append=np.inf) > _ROUNDING_HPA
    is_doubled = np.isin(levels_hpa, pressure_hpa[1:][(fall == 0) & (np.abs(cooling_k) > 0)])
    doubled = np.count_nonzero(is_doubled & is_coarse)
    return bool(zigzags >= max(2, fall.size / 5) or doubled >= np.clip(levels_hpa.size / 3, 2, 5))


def _without_strays(pressure: Reading, kelvin: Array, rows: Rows) -> Rows:
    """Leave out lone rows whose pressure is out of order, in what is otherwise one flight.

    Refuse such a row if its temperature suits its neighbours, and not its own pressure.
    """
    hpa = pressure.values
    is_spike = _overshoot(np.log(hpa[rows])) > _STRAY_LOG_STEP
    is_stray = is_spike & (_overshoot(kelvin[rows]) < _STRAY_NEAR_K)
    # Next to a glitch, a good row can look like a spike too. The glitch is the farther out.
    size = np.pad(is_stray * np.abs(np.diff(np.log(hpa[rows]), 2, prepend=0, append=0)), 1)
    is_stray &= (size[1:-1] >= size[:-2]) & (size[1:-1] >= size[2:])
    if not is_stray.any():
        return rows
    strays, rest = rows[is_stray], rows[~is_stray]
    flight = _one_flight(hpa[rest])
    # A few rows in no order can look like a flight by chance, so short ones must be one leg.
    if flight is None or flight.size < max(3 * strays.size, min(rest.size, _SHORT_ROWS)):
        return rows
    strays = strays[(strays > rest[flight].min()) & (strays < rest[flight].max())]
    levels = rest[flight][np.argsort(-hpa[rest[flight]])]
    expected_k = Ascent(hpa[levels], kelvin[levels], kelvin[:0]).temperature_at(hpa[strays])
    is_glitch = np.zeros(hpa.size, bool)
    is_glitch[strays] = np.abs(kelvin[strays] - expected_k) > _GLITCH_K
    if rest.size < _SHORT_ROWS:
        usual_k = standard_temperature_k(standard_height_km(hpa[strays]))
        is_glitch[strays] &= kelvin[strays] > usual_k + _TOO_WARM_K
    if got := checks.culprit(pressure, is_glitch):
        raise ValueError(
            f"pressure {got} is out of order, and the temperature there does not suit it. "
            "It may have a wrong digit. Correct that row. If it is right, sort the rows."
        )
    return rest


def _overshoot(values: Array) -> Array:
    """How far each value lies outside the range of its two neighbours. The ends give zero."""
    before, here, after = values[:-2], values[1:-1], values[2:]
    return np.pad(np.abs(here - np.clip(here, *np.sort([before, after], axis=0))), 1)
