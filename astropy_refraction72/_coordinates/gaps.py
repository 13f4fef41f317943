"""The one rule for masks in a transform.

A row is masked if its position, time, place or weather is masked at either end. astropy's steps
often drop a mask, and it calls two frames equivalent though one of them has a gap.

There is one exception. Between two horizon frames at one time and place, a gap that both ends have
in the same attribute adds no mask here. Such a transform may not need the value: ``separation``
takes a frame to itself. If it does need it, the step in ``refract`` masks the row.
"""

from typing import Any

import numpy as np
from astropy.coordinates import ITRS, AltAz, EarthLocation, HADec
from astropy.time import Time
from astropy.utils.masked import Masked

from .._inputs.units import any_mask
from .attributes import DEFAULT_WEATHER, Frame, has_air, is_in_place


def with_gaps(result: Frame, coord: Frame, frame: Frame) -> Frame:
    """The result of a transform from ``coord`` to ``frame``, with the masks of both."""
    position_mask = coord.data.mask if coord.data.masked else None
    # astropy's step to ITRS does not use the time, and its next step, to TEME, would refuse a mask.
    is_timeless = type(coord) in (AltAz, HADec) and isinstance(frame, ITRS)
    start_masks = _gaps_in_attributes(coord, with_time=not is_timeless)
    end_masks = _gaps_in_attributes(frame, with_time=True)
    in_both = start_masks.keys() & end_masks.keys()
    if in_both and is_in_place(coord, frame):
        for name in in_both:
            at_one_end = start_masks.pop(name) ^ end_masks.pop(name)
            if at_one_end.any():
                start_masks[name] = at_one_end
    mask = any_mask(position_mask, *start_masks.values(), *end_masks.values())
    if mask is None:
        return result
    data = result.data
    if data.masked and not np.any(mask & ~data.mask):
        return result
    shape = np.broadcast_shapes(result.shape, np.shape(mask))
    rates = {key: _masked(rate, mask, shape) for key, rate in data.differentials.items()}
    return result.realize_frame(_masked(data, mask, shape).with_differentials(rates))


def _gaps_in_attributes(frame: Frame, with_time: bool) -> dict[str, Any]:
    """The masks that hide something. With no pressure, the rest of the weather is not used."""
    names = ["obstime", "location"] if with_time else ["location"]
    if has_air(frame):
        names += DEFAULT_WEATHER
    names = [name for name in names if name in frame.frame_attributes]
    masks = {name: _mask_of(getattr(frame, name)) for name in names}
    return {name: mask for name, mask in masks.items() if mask is not None and mask.any()}


def _mask_of(value: Any) -> Any:
    if isinstance(value, Time):
        return value.mask if value.masked else None
    if not isinstance(value, Masked):
        return None
    if isinstance(value, EarthLocation):
        return any_mask(*(value.mask[axis] for axis in "xyz"))
    return value.mask


def _masked(data: Any, mask: Any, shape: tuple[int, ...]) -> Any:
    """A copy of some positions or velocities, with this mask too."""
    parts = [np.broadcast_to(getattr(data, name), shape, subok=True) for name in data.components]
    return type(data)(*(Masked(part, mask=mask) for part in parts), copy=True)
