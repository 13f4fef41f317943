"""Which rows of a sounding make one ascent. Files and columns follow the same rules.

The rules, in their order:

1. A *stray* is a lone row whose pressure jumps out and back. A few strays do not hide a flight.
2. The rows are one *flight* if the pressures fall toward the top from both ends of the table.
   Otherwise they have no descent, and we go on at rule 6.
3. A stray in the ascent is refused as a *glitch* if its temperature does not suit its pressure.
4. The ground's weather next to the top of a longer column is no flight.
5. Otherwise we drop the descent. In a short table, we warn if it starts with a jump.
6. We sort the rest, and refuse temperatures that zigzag, as those of two ascents do.
7. Of rows with the same pressure, we keep the first.

`outside_descent` has rules 1 to 5, and `by_falling_pressure` the others. Only a file can show
several ascents in two more ways: `refuse_several_labels` and `first_restart`.

All of ``rows``, ``ascent``, ``strays`` and ``descent`` are indices into the whole table.
"""

import numpy as np

from ..._core.air.standard import standard_height_km, standard_temperature_k
from ..._core.numerics import Array, Floats, Rows
from ..._core.rays.measured_air import Ascent
from .. import checks
from ..units import Reading
from ..warnings import warn_caller

_WOBBLE = 0.1  # of the span of the pressures. Going back by less does not start a second flight.
_FULL_ASCENT = 0.8  # A first leg that starts from this share of the highest pressure is the ascent.
_JUMP = 0.5  # of the span of the pressures. Only a lost signal makes a balloon jump so far.
_LONG_FLIGHT_ROWS = 200  # more than the levels of a forecast. A sonde's own log has thousands.
# A stray row is this far out in ln p, with a temperature near that of its neighbours.
_STRAY_LOG_STEP = 0.1
_STRAY_NEAR_K = 3
# It is a glitch if that is this far from the temperature at its pressure.
_GLITCH_K = 10
# A short table may be in order by chance, so there a glitch must also be far warmer than the
# standard atmosphere.
_SHORT_ROWS = 10
_TOO_WARM_K = 40
_NOISE_K = 1  # Reports round their temperatures, and two sensors differ a little.
_MOST_COOLING_K = 100  # for a factor of e in pressure: about 12 K/km, which is unstable
_ROUNDING_HPA = 2  # Between closer levels, a repeated pressure is only rounding.


def outside_descent(pressure: Reading, kelvin: Array, rows: Rows) -> Rows:
    """The numbers of all the rows that are not in the descent, as these ``rows`` show it.

    They run from the ground up. Rows that are not one flight have no descent.
    """
    every_row = np.arange(kelvin.size)
    hpa = pressure.values
    strays = _stray_rows(hpa, kelvin, rows)
    in_order = np.setdiff1d(rows, strays, assume_unique=True)
    ascent = _ascent_of_flight(hpa, in_order)
    if ascent is None:
        return every_row
    if strays.size:
        _refuse_glitches(pressure, kelvin, strays, ascent)
    if _is_ground_by_column(hpa, kelvin, in_order, ascent):
        return every_row

    ground, top = ascent[[0, -1]]
    if ground < top:  # The descent follows the top.
        descent = in_order[in_order > top]
        stop = descent[0] if descent.size else None
        kept = every_row[:stop]
    else:  # The table runs backward, so the descent comes first.
        descent = in_order[in_order < top][::-1]
        start = descent[0] + 1 if descent.size else 0
        kept = every_row[start:][::-1]
    if descent.size and every_row.size < _LONG_FLIGHT_ROWS:
        _warn_of_a_jump_down(hpa[in_order], hpa[descent])
    return kept


def by_falling_pressure(pressure_hpa: Array, kelvin: Array, rows: Rows) -> Rows:
    """Sort the rows, and keep the first of each pressure. Refuse temperatures that disagree."""
    rows = rows[np.argsort(-pressure_hpa[rows], kind="stable")]
    if _is_interleaved(pressure_hpa[rows], kelvin[rows]):
        raise ValueError("Many levels have two temperatures, as in several ascents. Keep only one.")
    _, firsts = np.unique(-pressure_hpa[rows], return_index=True)
    return rows[firsts]


def refuse_several_labels(title: str, labels: list[str], pressure: Array) -> None:
    """Refuse a column of times or stations in which two values each have most of an ascent."""
    names, group = np.unique(np.array(labels, object), return_inverse=True)
    low = np.full(names.size, np.inf)
    high = np.zeros(names.size)
    np.minimum.at(low, group, pressure)
    np.maximum.at(high, group, pressure)
    whole = names[(high - low > np.ptp(pressure) / 2) & (names != "")]
    if whole.size > 1:
        first, second = whole[:2]
        raise ValueError(f"it holds several ascents, with {title} {first} and {second}. Keep one.")


def first_restart(pressure_hpa: Array, breaks: Rows) -> int | None:
    """The first of the rows ``breaks`` at which the pressures start again, as a new ascent does.

    The table may run upward or downward, so we look at the distance from its first pressure.
    """
    away_hpa = np.abs(pressure_hpa - pressure_hpa[0])
    farthest_so_far = np.maximum.accumulate(away_hpa)
    farthest_to_come = np.maximum.accumulate(away_hpa[::-1])[::-1]
    wobble_hpa = _WOBBLE * np.ptp(pressure_hpa)

    breaks = breaks[(breaks > 0) & (breaks < pressure_hpa.size)]
    here = away_hpa[breaks]
    has_left = farthest_so_far[breaks] > wobble_hpa
    is_back = (here <= away_hpa[breaks - 1]) & (here < farthest_so_far[breaks] / 2)
    leaves_again = farthest_to_come[breaks] > here + wobble_hpa  # A descent does not.
    restarts = breaks[has_left & is_back & leaves_again]
    return int(restarts[0]) if restarts.size else None


def _ascent_of_flight(pressure_hpa: Array, rows: Rows) -> Rows | None:
    """Those of the rows that are the ascent, from the ground up; None if they are no flight."""
    flight_hpa = pressure_hpa[rows]
    tops = rows[flight_hpa == flight_hpa.min()]
    # Each leg runs from its end of the table to the top.
    first_leg: Rows = rows[rows <= tops[-1]]
    last_leg: Rows = rows[rows >= tops[0]][::-1]
    for leg in first_leg, last_leg:
        back_hpa = pressure_hpa[leg] - np.minimum.accumulate(pressure_hpa[leg])
        if back_hpa.max() > _WOBBLE * np.ptp(flight_hpa):
            return None
    starts_low = pressure_hpa[first_leg].max() >= _FULL_ASCENT * flight_hpa.max()
    starts_at_top = tops[0] == rows[0]
    return first_leg if starts_low and not starts_at_top else last_leg


def _is_ground_by_column(pressure_hpa: Array, kelvin: Array, rows: Rows, ascent: Rows) -> bool:
    """Whether this "ascent" is only the ground's weather, next to the top of a longer column."""
    flight_hpa = pressure_hpa[rows]
    top_hpa = flight_hpa.min()
    leg_hpa = pressure_hpa[ascent]
    under_top_hpa = leg_hpa[leg_hpa > top_hpa]
    other_leg_size = rows.size - ascent.size
    if under_top_hpa.size >= other_leg_size:
        return False
    if under_top_hpa[-1] - top_hpa <= _JUMP * np.ptp(flight_hpa):
        return False
    if under_top_hpa.size < _SHORT_ROWS:  # too few for a sonde: the ground, and perhaps a mast
        return True

    # A sonde may also lose its signal on the way up. We know it by a descent whose temperatures
    # are impossible, or disagree where both legs have rows.
    shared = rows[flight_hpa >= under_top_hpa.min()]
    shared = shared[np.argsort(-pressure_hpa[shared], kind="stable")]
    has_impossible = np.isnan(kelvin[rows]).any()
    return not (has_impossible or _is_interleaved(pressure_hpa[shared], kelvin[shared]))


def _warn_of_a_jump_down(flight_hpa: Array, descent_hpa: Array) -> None:
    """A sonde's signal may return near the ground. But the row may be the ground's weather."""
    top_hpa = flight_hpa.min()
    if descent_hpa[0] - top_hpa > _JUMP * np.ptp(flight_hpa):
        warn_caller(
            f"The sounding has a row at {descent_hpa[0]:.0f} hPa next to its top. We took it for "
            "the descent of the balloon, and dropped it with any rows beyond it. To keep every "
            "row, sort the table by pressure. If it is a descent, remove it."
        )


def _is_interleaved(pressure_hpa: Array, kelvin: Array) -> bool:
    """Whether rows by falling pressure zigzag in temperature, or have two at several levels.

    The counts were chosen by trial. On 388 real ascents of one day, they refuse no single ascent,
    and over 99 % of the pairs of neighbours.
    """
    fall = -np.diff(np.log(pressure_hpa))
    cooling_k = -np.diff(kelvin)

    # One ascent may have an unstable layer, as over hot ground. Two ascents that differ seem to
    # have one at up to every second step.
    zigzags = np.count_nonzero(cooling_k > _NOISE_K + _MOST_COOLING_K * fall)
    if zigzags >= max(2, fall.size / 5):
        return True

    # One report may give a level twice. Two reports share the mandatory levels: five or more, or
    # a third of a short table.
    levels_hpa = np.unique(pressure_hpa)
    is_coarse = np.diff(levels_hpa, append=np.inf) > _ROUNDING_HPA
    disagrees = (fall == 0) & (np.abs(cooling_k) > 0)
    is_doubled = np.isin(levels_hpa, pressure_hpa[1:][disagrees])
    doubled = np.count_nonzero(is_doubled & is_coarse)
    return bool(doubled >= np.clip(levels_hpa.size / 3, 2, 5))


def _stray_rows(pressure_hpa: Array, kelvin: Array, rows: Rows) -> Rows:
    """The lone rows whose pressure is out of order, if the other rows are one flight."""
    no_rows = rows[:0]
    is_stray = _is_stray(np.log(pressure_hpa[rows]), kelvin[rows])
    if not is_stray.any():
        return no_rows
    strays: Rows = rows[is_stray]
    rest = rows[~is_stray]
    ascent = _ascent_of_flight(pressure_hpa, rest)
    if ascent is None:
        return no_rows

    # A few rows in no order can look like a flight by chance. So the strays must be few, and a
    # short ascent must be the only leg.
    has_many_strays = ascent.size < 3 * strays.size
    is_short_leg = ascent.size < min(rest.size, _SHORT_ROWS)
    return no_rows if has_many_strays or is_short_leg else strays


def _is_stray(log_pressure: Array, kelvin: Array) -> Floats:
    """Where the pressure jumps out and back, but the temperature does not."""
    is_spike = _overshoot(log_pressure) > _STRAY_LOG_STEP
    is_stray = is_spike & (_overshoot(kelvin) < _STRAY_NEAR_K)
    # Next to a glitch, a good row can look like a spike too. The glitch is the farther out.
    kink = np.abs(np.diff(log_pressure, 2, prepend=0, append=0))
    size = np.pad(is_stray * kink, 1)
    before, here, after = size[:-2], size[1:-1], size[2:]
    return is_stray & (here >= before) & (here >= after)


def _refuse_glitches(pressure: Reading, kelvin: Array, strays: Rows, ascent: Rows) -> None:
    """Refuse a stray row in the ascent if its temperature does not suit its own pressure."""
    hpa = pressure.values
    strays = strays[(strays > ascent.min()) & (strays < ascent.max())]
    levels = ascent[np.argsort(-hpa[ascent])]
    air = Ascent(hpa[levels], kelvin[levels], water_fraction=np.empty(0))
    is_glitch = np.zeros(hpa.size, bool)
    is_glitch[strays] = np.abs(kelvin[strays] - air.temperature_at(hpa[strays])) > _GLITCH_K
    if ascent.size < _SHORT_ROWS:
        usual_k = standard_temperature_k(standard_height_km(hpa[strays]))
        is_glitch[strays] &= kelvin[strays] > usual_k + _TOO_WARM_K
    if got := checks.culprit(pressure, is_glitch):
        raise ValueError(
            f"pressure {got} is out of order, and the temperature there does not suit it. "
            "It may have a wrong digit. Correct that row. If it is right, sort the rows."
        )


def _overshoot(values: Array) -> Array:
    """How far each value lies outside the range of its two neighbours. The ends give zero."""
    before, here, after = values[:-2], values[1:-1], values[2:]
    low, high = np.sort([before, after], axis=0)
    return np.pad(np.abs(here - np.clip(here, low, high)), 1)
