"""The package's one warning, given once for each cause and each call that the user makes."""

import inspect
import warnings

from astropy.utils.exceptions import AstropyUserWarning

_LIBRARIES = ("astropy", "astropy_refraction72")


class RefractionWarning(AstropyUserWarning):
    """Input that is possible but suspect, such as a sea-level pressure on a mountain.

    Examples
    --------
    >>> import warnings
    >>> import astropy_refraction72 as r72
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", r72.RefractionWarning)  # stop on suspect weather
    """


def warn_caller(topic: str, message: str) -> None:
    """Warn at the first line outside this package and astropy."""
    frame, stacklevel = inspect.currentframe(), 1
    entry_locals: dict[str, object] = {}
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        entry_locals = frame.f_locals
        frame, stacklevel = frame.f_back, stacklevel + 1
    # One transform_to reads the weather up to ten times (two ends, five times each for
    # velocities). A mark on the function that the user called lasts just for that call.
    if (mark := f"_refraction72_warned_of_{topic}") not in entry_locals:
        entry_locals[mark] = True
        warnings.warn(message, RefractionWarning, stacklevel=stacklevel)
