"""The one route that every refracted transform takes, for our frames and under the hook.

From Galactic to ObservedAltAz, astropy goes to ICRS by itself, and then calls our transform,
which is `through_vacuum`. That takes astropy's step from ICRS to an AltAz with no air, and
then adds the refraction. The way back removes the refraction first. Between two horizon
frames, both happen. Stars that go to or from ICRS take the short cut in ``direct``.
"""

from collections.abc import Callable
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from astropy.coordinates import (
    AltAz,
    CoordinateTransform,
    FunctionTransformWithFiniteDifference,
    HADec,
    frame_transform_graph,
)

from .._inputs.warnings import each_cause_once, warn_caller
from .._model import Model
from . import direct
from .attributes import (
    Frame,
    air_of,
    has_air,
    is_in_place,
    is_same_site,
    require,
    stock_class,
    vacuum_frame,
)
from .gaps import with_gaps
from .radial_velocity import with_radial_velocity
from .refract import refracted, spherical, swap_altaz_hadec, with_direction
from .velocities import with_velocities

try:
    from astropy.coordinates.transformations.graph import trans_to_color
except ImportError:  # It is private, and only the drawing of astropy's graph needs it.
    trans_to_color = {}

Step: TypeAlias = Callable[[Frame, Frame], Frame]
#: None leaves an end as it is: it has no air, or its refraction is astropy's business.
EndModel: TypeAlias = str | Model | None

STOCK_FRAMES = (AltAz, HADec)


def one_step_transform(start: type, end: type) -> CoordinateTransform | None:
    """The transform that joins two frames in one step, if the graph has one."""
    path, _ = frame_transform_graph.find_shortest_path(start, end)
    if path != [start, end]:
        return None
    (transform,) = frame_transform_graph.get_transform(start, end).transforms
    return transform


def allow_drawing(transform_class: type) -> None:
    """To draw its graph, as sunpy does on import, astropy looks up each exact class in a table."""
    trans_to_color[transform_class] = trans_to_color.get(FunctionTransformWithFiniteDifference)


class RefractingTransform(FunctionTransformWithFiniteDifference):
    """A transform to or from a horizon frame, which keeps gaps and gives each warning once."""

    def __init__(
        self, function: Step, start: type, end: type, priority: float, **differences: Any
    ) -> None:
        """It joins the graph. ``differences`` are astropy's settings for finite differences."""
        super().__init__(function, start, end, priority, **differences)
        allow_drawing(type(self))
        self.register(frame_transform_graph)

    def __call__(self, coord: Frame, frame: Frame) -> Frame:
        with each_cause_once():
            if not coord.data.differentials:
                result = self.func(coord, frame)
            elif is_in_place(coord, frame):
                result = with_velocities(lambda still: self.func(still, frame), coord)
            else:
                result = super().__call__(coord, frame)
                if _is_our_business(coord) or _is_our_business(frame):
                    result = with_radial_velocity(result, coord)
        return with_gaps(result, coord, frame)


def _is_our_business(frame: Frame) -> bool:
    """Even under the hook, astropy's frame with no pressure keeps astropy's velocities."""
    return "refraction_model" in frame.frame_attributes or has_air(frame)


def through_vacuum(
    step: Step,
    coord: Frame,
    from_model: EndModel,
    frame: Frame,
    to_model: EndModel,
    is_stock_step: bool = True,
) -> Frame:
    """Remove refraction, take ``step`` between frames with no air, and add refraction.

    We know what a stock step does, so the short cut may run in its place. Any other step is always
    called, and we check that it has added no air.
    """
    from_air = air_of(coord, from_model, coord.shape) if from_model else None
    to_air = air_of(frame, to_model, coord.shape) if to_model else None
    with np.errstate(invalid="ignore"):  # ERFA complains of gaps.
        if is_stock_step:
            if from_air and has_air(coord) and direct.applies(coord, frame, coord, from_air):
                return direct.from_horizon(coord, frame, from_air)
            if to_air and has_air(frame) and direct.applies(coord, frame, frame, to_air):
                return direct.to_horizon(coord, frame, to_air)

        if from_air:
            apparent = refracted(coord.data, coord, from_air, add=False)
            coord = vacuum_frame(coord, apparent)
        vacuum = vacuum_frame(frame) if to_air else frame
        result = _naming_nones(step, coord, vacuum)
        result = with_gaps(result, coord, vacuum)  # so that no later step reads under a mask
        if to_air:
            if not is_stock_step:
                _warn_if_refracted(result)
            return frame.realize_frame(refracted(result.data, frame, to_air, add=True))
        return result


def _warn_if_refracted(result: Frame) -> None:
    """A user's step may fill in its own weather when it gets none."""
    if has_air(result):
        warn_caller(
            f"Your transform to {type(result).__name__} returned a frame with a pressure, so the "
            "direction may be refracted twice. The hook calls it with no air, and adds the "
            "refraction afterwards. Give the weather to the frame that you transform to, and add "
            "none in your transform."
        )


def _naming_nones(step: Step, coord: Frame, frame: Frame) -> Frame:
    """Where a None is why the step fails, name it; astropy does not."""
    try:
        return step(coord, frame)
    except (AttributeError, TypeError):
        for end, name in product((coord, frame), ("location", "obstime")):
            if isinstance(end, STOCK_FRAMES):
                require(end, name)
        raise


def turn_in_place_or(step: Step, coord: Frame, frame: Frame) -> Frame:
    """Between horizon frames with no air, at one time and place, skip the trip via the sky."""
    if not is_same_site(coord, frame) or has_air(coord) or has_air(frame):
        return step(coord, frame)
    if stock_class(coord) is stock_class(frame):
        return frame.realize_frame(coord.data)
    data = spherical(coord.data)
    lon, lat = swap_altaz_hadec(data.lon, data.lat, frame)
    return frame.realize_frame(with_direction(data, lon, lat))
