"""The transforms that join the observed frames to astropy's transform graph. See ``route``."""

from functools import partial
from itertools import product

from astropy.coordinates import GCRS, ICRS, TEME, TETE, AltAz, HADec
from astropy.coordinates import frame_transform_graph as graph

from .._core.rays.models import DEFAULT_MODEL
from .._model import as_model
from . import route
from .attributes import Frame, has_air, is_same_site
from .defaults import warn_of_defaults
from .earth_fixed import geometric_or, may_be_near
from .frames import Observed, ObservedAltAz, ObservedHADec
from .route import EndModel, Step
from .two_models import warn_if_unlike

_STOCK_OF = {ObservedAltAz: AltAz, ObservedHADec: HADec}
# These hang on GCRS, but on the way there astropy would hide their own time from us.
_ON_GCRS = ("precessedgeocentric", "geocentricmeanecliptic", "geocentrictrueecliptic")
# Ours cost more than astropy's transforms, so that none of its own routes passes through ours.
_PRIORITY = 1.1
_TWO_STEP_PRIORITY = 2.05  # a little less than the route through a neighbour


def _model(frame: Frame) -> EndModel:
    """None for astropy's frames, whose refraction is left to astropy (or to the hook)."""
    return (frame.refraction_model or DEFAULT_MODEL) if isinstance(frame, Observed) else None


def _refracting(step: Step, coord: Frame, frame: Frame) -> Frame:
    """To or from a neighbour, where ``step`` is astropy's own for a frame with no air."""
    result = route.through_vacuum(step, coord, _model(coord), frame, _model(frame))
    if isinstance(coord, Observed):
        warn_of_defaults(coord)
    if isinstance(frame, Observed):
        warn_of_defaults(frame, source=coord)
    return result


def _earth_fixed(astropys: Step, coord: Frame, frame: Frame) -> Frame:
    """To or from a frame of the Earth, where a near position is a geometric place."""
    ours = [end for end in (coord, frame) if isinstance(end, Observed)]
    use_distance = any(as_model(end.refraction_model or DEFAULT_MODEL).use_distance for end in ours)
    is_plain = not (use_distance or any(map(has_air, ours)))  # It means what astropy's frame means.
    step = partial(geometric_or, astropys, None if is_plain else use_distance)
    return _refracting(step, coord, frame)


def _geocentric(ours_step: Step, stock_step: Step, coord: Frame, frame: Frame) -> Frame:
    """Far coordinates take these two steps by way of ICRS, where stars have a short cut."""
    if may_be_near(coord):
        return _earth_fixed(Frame.transform_to, coord, frame)
    first, second = (ours_step, stock_step)[:: 1 if isinstance(coord, Observed) else -1]
    return second(first(coord, ICRS()), frame)


def _horizon_to_horizon(coord: Frame, frame: Frame) -> Frame:
    if coord.is_equivalent_frame(frame):
        return frame.realize_frame(coord.data)
    if is_same_site(coord, frame):
        result = _refracting(partial(route.turn_in_place_or, Frame.transform_to), coord, frame)
    else:
        result = _earth_fixed(Frame.transform_to, coord, frame)
    from_model, to_model = _model(coord), _model(frame)
    if from_model and not to_model:
        warn_if_unlike(result, coord, from_model)
    elif to_model and not from_model:
        warn_if_unlike(coord, frame, to_model)
    return result


def register_transforms() -> None:
    """Mirror the transforms of AltAz and HADec, and join all four horizon frames directly.

    A route that passed *through* AltAz would hand it our pressure, and refract twice.
    """
    register = partial(route.RefractingTransform, priority=_PRIORITY)
    for ours, stock in _STOCK_OF.items():
        for way in 1, -1:  # to our frame, and back
            for other in route.NEIGHBOURS:
                wrapper = _refracting if other is ICRS else _earth_fixed
                astropys = route.stock_transform(*(other, stock)[::way]).func
                register(partial(wrapper, astropys), *(other, ours)[::way])
            # astropy's own first step from these already moves to the site, so it must be skipped.
            by_icrs = partial(_geocentric, route.stock_transform(*(ICRS, ours)[::way]).func)
            steps = dict.fromkeys([TEME, TETE], partial(_earth_fixed, Frame.transform_to))
            steps[GCRS] = partial(by_icrs, route.stock_transform(*(GCRS, ICRS)[::way]).func)
            for name in _ON_GCRS:
                steps[graph.lookup_name(name)] = partial(by_icrs, Frame.transform_to)
            for other, step in steps.items():
                register(step, *(other, ours)[::way], priority=_TWO_STEP_PRIORITY)
    for first, second in product([*_STOCK_OF, *_STOCK_OF.values()], repeat=2):
        if first in _STOCK_OF or second in _STOCK_OF:
            register(_horizon_to_horizon, first, second)
