"""The transforms that join the observed frames to astropy's transform graph. See ``route``."""

from functools import partial
from itertools import product

from astropy.coordinates import ITRS, TEME, TETE, AltAz, HADec

from .._core.rays.models import DEFAULT_MODEL
from .._model import as_model
from .attributes import Frame, has_air
from .defaults import warn_of_defaults
from .earth_fixed import geometric_or
from .frames import Observed, ObservedAltAz, ObservedHADec
from .route import (
    NEIGHBOURS,
    EndModel,
    RefractingTransform,
    Step,
    stock_transform,
    through_vacuum,
    turn_in_place_or,
)
from .two_models import warn_if_unlike

_STOCK_OF = {ObservedAltAz: AltAz, ObservedHADec: HADec}
# Ours cost more than astropy's transforms, so that none of its own routes passes through ours.
_PRIORITY = 1.1
_TWO_STEP_PRIORITY = 2.05  # a little less than the route through ITRS


def _model(frame: Frame) -> EndModel:
    """None for astropy's frames, whose refraction is left to astropy (or to the hook)."""
    return (frame.refraction_model or DEFAULT_MODEL) if isinstance(frame, Observed) else None


def _refracting(step: Step, coord: Frame, frame: Frame) -> Frame:
    """To or from a neighbour, where ``step`` is astropy's own for a frame with no air."""
    result = through_vacuum(step, coord, _model(coord), frame, _model(frame))
    if isinstance(coord, Observed):
        warn_of_defaults(coord)
    if isinstance(frame, Observed):
        warn_of_defaults(frame, source=coord)
    return result


def _earth_fixed(astropys: Step, coord: Frame, frame: Frame) -> Frame:
    """To or from TEME or ITRS, where a near position is a geometric place."""
    ours = coord if isinstance(coord, Observed) else frame
    use_distance = as_model(ours.refraction_model or DEFAULT_MODEL).use_distance
    step = (
        partial(geometric_or, astropys, use_distance) if use_distance or has_air(ours) else astropys
    )
    return _refracting(step, coord, frame)


def _horizon_to_horizon(coord: Frame, frame: Frame) -> Frame:
    if coord.is_equivalent_frame(frame):
        return frame.realize_frame(coord.data)
    result = _refracting(partial(turn_in_place_or, Frame.transform_to), coord, frame)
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
    register = partial(RefractingTransform, priority=_PRIORITY)
    for ours, stock in _STOCK_OF.items():
        for other in NEIGHBOURS:
            wrapper = _earth_fixed if other is ITRS else _refracting
            register(partial(wrapper, stock_transform(other, stock).func), other, ours)
            register(partial(wrapper, stock_transform(stock, other).func), ours, other)
        # astropy's own step from TEME to ITRS already moves to the site, so it must be skipped.
        for start, end in (TEME, ours), (ours, TEME):
            register(
                partial(_earth_fixed, Frame.transform_to), start, end, priority=_TWO_STEP_PRIORITY
            )
        # TETE is an apparent place. It keeps astropy's route, though that passes through ITRS.
        register(partial(_refracting, Frame.transform_to), ours, TETE, priority=_TWO_STEP_PRIORITY)
    for first, second in product([*_STOCK_OF, *_STOCK_OF.values()], repeat=2):
        if first in _STOCK_OF or second in _STOCK_OF:
            register(_horizon_to_horizon, first, second)
