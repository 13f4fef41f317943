"""An offset frame around one of our coordinates has its own time, place, weather and model.

astropy only rotates between offsets and their origin's class, whatever the attributes are. On a
longer route, it gives that class the attributes of the *last* frame. So offsets that went on to a
GCRS one minute later would be 14' off. Our transforms keep the offset frame's own attributes.
"""

from functools import partial
from typing import Any

from astropy.coordinates import (
    ICRS,
    DynamicMatrixTransform,
    FunctionTransform,
    SkyOffsetFrame,
    frame_transform_graph,
)

from . import route
from .attributes import DEFAULT_WEATHER, EARTH_FRAMES, Frame, has_air
from .defaults import left_out

_DISCOUNT = 0.005  # on the cost of the route that a transform replaces, so that longer ones take it


def from_origin(origin: Frame, keywords: dict[str, Any]) -> dict[str, Any]:
    """The origin's attributes, for those that its offset frame was not given."""
    names = origin.frame_attributes
    return {name: getattr(origin, name) for name in names if keywords.get(name) is None}


def may_be_refracted_with_defaults(offsets: Frame) -> bool:
    """For offsets from a pickle. With no pressure of their own, they are in their origin's air."""
    if left_out(offsets.origin):  # An origin from an old pickle lacks nothing by now.
        return False
    return "pressure" not in left_out(offsets) or not has_air(offsets.origin)


def join(offsets: Frame, our_frames: tuple[type, ...]) -> None:
    """Register our transforms, once. astropy makes an offset class only when a program needs it.

    We must not make one at import, because its attributes would join every SkyCoord.
    """
    offset_class = type(offsets)
    origin_class = type(offsets.origin)
    if origin_class not in our_frames:
        return
    if isinstance(route.one_step_transform(origin_class, offset_class), _Rotation):
        return
    # astropy's step between offsets goes by way of the origin, which may lack some attributes.
    ends = [ICRS, *EARTH_FRAMES, *our_frames, offset_class]
    ends.remove(origin_class)
    costs = {end: frame_transform_graph.find_shortest_path(offset_class, end)[1] for end in ends}
    leaving = partial(_from_offsets, _Rotation(offset_class, origin_class))
    for end, cost in costs.items():
        FunctionTransform(leaving, offset_class, end, cost - _DISCOUNT, frame_transform_graph)
    _Rotation(origin_class, offset_class)  # last, because it is the sign that all are there


class _Rotation(DynamicMatrixTransform):
    """astropy's rotation, with a transform if the attributes of the two frames differ."""

    def __init__(self, start: type, end: type) -> None:
        astropys: Any = route.one_step_transform(start, end)
        super().__init__(astropys.matrix_func, start, end, astropys.priority)
        route.allow_drawing(type(self))
        self.register(frame_transform_graph)

    def __call__(self, coord: Frame, frame: Frame) -> Frame:
        if isinstance(frame, SkyOffsetFrame):
            unrotated = _transformed(coord, _unrotated_frame(frame, coord))
            return super().__call__(unrotated, frame)
        unrotated = super().__call__(coord, _unrotated_frame(coord, frame))
        return _transformed(unrotated, frame)


def _from_offsets(rotation: _Rotation, coord: Frame, frame: Frame) -> Frame:
    return _transformed(rotation(coord, _unrotated_frame(coord, frame)), frame)


def _unrotated_frame(offsets: Frame, other: Frame) -> Frame:
    """The origin's class with the offset frame's attributes. ``other`` fills in what that lacks."""
    origin_class = type(offsets.origin)
    attributes = {name: getattr(offsets, name) for name in origin_class.frame_attributes}
    lacking = {name for name in ("obstime", "location") if attributes[name] is None}
    if "pressure" in left_out(offsets):  # Then it says nothing of the air.
        lacking |= {*DEFAULT_WEATHER, "refraction_model"}
    for name in lacking & other.frame_attributes.keys():
        attributes[name] = getattr(other, name)
    return origin_class(**attributes)


def _transformed(coord: Frame, frame: Frame) -> Frame:
    """As ``transform_to``, which refuses velocities between two times unless a SkyCoord calls."""
    if coord.is_equivalent_frame(frame):
        return frame.realize_frame(coord.data)
    return frame_transform_graph.get_transform(type(coord), type(frame))(coord, frame)
