"""xarray pairs values by dimension and label, and we by position. Refuse where the two differ."""

from collections.abc import Iterable, Mapping, Sequence

from .._core.numerics import Array, is_equal
from .containers import Labels
from .units import Reading


def named_axes(readings: Iterable[Reading]) -> dict[str, tuple[str | None, ...]]:
    """The dimensions of the arguments that came from xarray."""
    return {reading.name: reading.axes for reading in readings if reading.axes}


def check_axes(axes: Mapping[str, tuple[str | None, ...]]) -> None:
    """Refuse xarray dimensions that numpy, which pairs axes from the last, would mispair."""
    pairs = {(i, name) for names in axes.values() for i, name in enumerate(names[::-1]) if name}
    place_has_two_names = len({place for place, _ in pairs}) < len(pairs)
    name_has_two_places = len({name for _, name in pairs}) < len(pairs)
    if place_has_two_names or name_has_two_places:
        listing = ", ".join(f"{name} {names}" for name, names in axes.items() if any(names))
        raise ValueError(
            f"The dimensions conflict: {listing}. They are matched by position, not by name. "
            "Give the arrays the same dimensions first, with a, b = xarray.broadcast(a, b)."
        )


def named_labels(readings: Iterable[Reading]) -> dict[str, Labels]:
    """The labels of the arguments that came from xarray."""
    return {reading.name: reading.labels for reading in readings if reading.labels}


def check_labels(labels: Mapping[str, Labels]) -> None:
    """Refuse unequal labels on one dimension, as xarray's ``join="exact"`` does."""
    first_seen: dict[str, tuple[str, Array]] = {}
    for name, own_labels in labels.items():
        for dimension, values in own_labels:
            first_name, first_values = first_seen.setdefault(dimension, (name, values))
            if first_values.shape != values.shape or not is_equal(first_values, values):
                raise ValueError(
                    f"The labels of {first_name} and {name} differ on the dimension {dimension!r}, "
                    "but the values are paired by position. Give the arrays the same labels first, "
                    "with a, b = xarray.align(a, b), or with a.interp_like(b)."
                )


def check_pairing(readings: Sequence[Reading]) -> None:
    """Refuse arguments whose dimensions or labels conflict."""
    if axes := named_axes(readings):
        check_axes(axes)
        check_labels(named_labels(readings))
