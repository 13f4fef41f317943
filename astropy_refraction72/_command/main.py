"""The command ``refraction72``."""

import argparse
import errno
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import astropy.units as u
from astropy.coordinates import EarthLocation
from astropy.table import Table

from .._atmosphere import Atmosphere
from .._core.air.standard import standard_height_km
from .._core.rays.models import DEFAULT_MODEL, RAYTRACE
from .._inputs import checks, suspect
from .._inputs.warnings import RefractionWarning, warn_caller
from .._inputs.weather import read_argument
from .._model import Model
from .._sounding import Sounding, weather_at
from .._standard_weather import standard_weather
from . import spelling
from .options import make_parser

_DEFAULT_ALTS = [90, 75, 60, 45, 30, 20, 15, 10, 5, 2, 1, 0] * u.deg
_FORMATS = {"observed_alt": ".6f", "apparent_alt": ".6f", "refraction": ".2f"}
_HUMIDITIES = ("humidity", "dew_point", "vapor_pressure")
_WEATHER = ("pressure", "temperature", "obswl", *_HUMIDITIES)
# The library's messages speak Python. These put them in the command's terms.
_REWORDINGS = {
    r" \* u\.percent": "%",
    r" \* u\.Unit\(25\.4 \* u\.Torr\)": "inHg",
    r" \* u\.(imperial\.)?(deg_)?": "",
    r"Pass relative_humidity": "Pass --humidity",
    r"A location makes": "--height makes",
    r"relative_humidity": "humidity",
    r"vapor_pressure": "vapor-pressure",
    r"dew_point": "dew-point",
    r" The methods observed_alt_rad [^.]*\.": "",
    r"(observed|apparent)_alt": "alt",
    r", mask it (or make it NaN|with astropy's Masked\(.*?\))": ", leave that reading out",
}
# A message quotes the user's own words as repr does. An apostrophe follows a letter.
_QUOTED = r"""(?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_CLOSED_PIPE_ERRORS = (errno.EPIPE, errno.EINVAL)  # Windows gives the second.
_CLOSED_PIPE_STATUS = 141  # what a shell reports for other commands: 128 plus SIGPIPE


def _model(options: argparse.Namespace) -> str | Model:
    if options.sounding is None:
        return str(options.model or DEFAULT_MODEL)
    if options.model not in (None, RAYTRACE):
        raise ValueError(f"--sounding needs --model {RAYTRACE}, got {options.model}. Leave it out.")
    try:
        return Model(RAYTRACE, sounding=Sounding.read(options.sounding))
    except OSError as error:
        raise ValueError(f"--sounding cannot open {options.sounding!r}: {error.strerror}") from None


def _location(options: argparse.Namespace) -> EarthLocation:
    checks.accept("lat", options.lat, checks.LATITUDE)
    if options.height is None:
        pressure_hpa = checks.accept("pressure", options.pressure, checks.PRESSURE).values
        # Only a stand-in for the height, so it must not be what gets refused.
        height_km = standard_height_km(pressure_hpa).clip(checks.HEIGHT.low, checks.HEIGHT.high)
    else:
        height_km = checks.accept("height", options.height, checks.HEIGHT).values
    return EarthLocation.from_geodetic(0 * u.deg, options.lat, height_km * u.km)


def _sounding_weather(options: argparse.Namespace, sounding: Sounding) -> dict[str, u.Quantity]:
    """At the station's pressure, or else at its height, or else at the lowest level."""
    if options.pressure is not None:
        pressure = checks.accept("pressure", options.pressure, checks.PRESSURE)
        return weather_at(sounding, pressure.values)
    return sounding.weather(None if options.height is None else _location(options))


def _fill_in_weather(options: argparse.Namespace, sounding: Sounding | None) -> str:
    """Set the options that are missing, and say which they were."""
    missing = [name for name in ("pressure", "temperature") if getattr(options, name) is None]
    has_humidity = any(getattr(options, name) is not None for name in _HUMIDITIES)
    if sounding and not has_humidity and "relative_humidity" in sounding.weather():
        missing.append("humidity")
    if not missing:
        return ""
    if sounding:
        found = _sounding_weather(options, sounding)
        source = "from the sounding"
    elif options.height is not None:
        found = standard_weather(_location(options))
        source = "as a guess, from the standard atmosphere"
    else:
        names = " and ".join(f"--{name}" for name in missing)
        raise ValueError(
            f"{names} must be given, or else --height for a guess by standard_weather."
        )
    found["humidity"] = found.get("relative_humidity")
    for name in missing:
        setattr(options, name, found[name])
    taken = " and ".join(f"{name} {found[name]:.5g}".strip() for name in missing)
    return f"took {taken} {source}"


def _weather(options: argparse.Namespace) -> dict[str, Any]:
    weather = {name: getattr(options, name) for name in _WEATHER}
    weather["relative_humidity"] = weather.pop("humidity")
    return weather | {"location": _location(options)}


def _check_without_height(options: argparse.Namespace) -> None:
    """The height of our location then comes from the pressure, so it can show no wrong unit."""
    if options.height is None:
        pressure = read_argument("pressure", options.pressure)
        temperature = read_argument("temperature", options.temperature)
        warn_caller(suspect.pressure_for_temperature(pressure, temperature.values))


def _table(options: argparse.Namespace, air: Atmosphere) -> Table:
    if options.zen:
        checks.accept("zen", options.zen, checks.ZEN)
        alt = 90 * u.deg - u.Quantity(options.zen)
    else:
        alt = u.Quantity(options.alt or _DEFAULT_ALTS)
    if options.apparent:
        apparent = alt
        observed = air.observed_alt(apparent, distance=options.distance)
    else:
        observed = alt
        apparent = air.apparent_alt(observed, distance=options.distance)
    columns = [observed, apparent, (observed - apparent).to(u.arcsec)]
    table = Table([u.Quantity(column) for column in columns], names=list(_FORMATS))
    table.meta["model"] = air.model.name
    for name in (*_WEATHER, "lat", "height", "distance", "sounding"):
        value = getattr(options, name)
        if value is not None:
            table.meta[name] = str(value).strip()
    return table


def _print(table: Table, kind: str) -> None:
    if kind != "ecsv":  # which is for programs, and keeps every digit
        for name, spec in _FORMATS.items():
            table[name].format = spec
    if kind == "text":
        lines = table.pformat(max_lines=-1, max_width=-1)
    else:
        text = io.StringIO()
        table.write(text, format=f"ascii.{kind}")
        # astropy ends each line as the system does. On Windows, stdout would then add a second \r.
        lines = text.getvalue().splitlines()
    # With PYTHONUNBUFFERED, Python ignores a write that a full disk cuts short. Only the next write
    # fails, and print makes one for the end of each line.
    for line in lines:
        print(line)


def _plot(path: str, model: str | Model, weather: dict[str, Any], distance: Any) -> None:
    try:
        from matplotlib.figure import Figure

        from .plot import draw
    except ImportError:
        raise ValueError("--plot needs matplotlib: pip install matplotlib") from None
    figure = Figure()
    draw(figure, model, weather, distance)
    try:
        figure.savefig(path)
    except (OSError, ValueError, RuntimeError) as error:
        raise ValueError(f"--plot cannot write {path!r}: {error}") from None


def _reworded(message: object, sounding_path: str | None) -> str:
    """A message in the command's terms. The user's own words stay as they are."""
    unquoted_path = re.escape(f"from {sounding_path}:")
    pieces = re.split(f"({unquoted_path}|{_QUOTED})", str(message))
    for pattern, replacement in _REWORDINGS.items():  # Every second piece is the user's.
        pieces[::2] = [re.sub(pattern, replacement, piece) for piece in pieces[::2]]
    return "".join(pieces)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. Bad input prints one line and exits with status 2."""
    try:
        try:
            _run(sys.argv[1:] if argv is None else argv)
        finally:  # also after --help
            print(end="", flush=True)
    except OSError as error:
        if error.errno not in _CLOSED_PIPE_ERRORS:
            raise
        # The reader, such as head, has all that it wants. Python flushes again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _CLOSED_PIPE_STATUS
    return 0


def _run(words: Sequence[str]) -> None:
    parser = make_parser()
    options = parser.parse_args(spelling.prepare(words))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RefractionWarning)
        try:
            model = _model(options)
            note = _fill_in_weather(options, getattr(model, "sounding", None))
            weather = _weather(options)
            table = _table(options, Atmosphere(model=model, **weather))
            _check_without_height(options)
            if options.plot:
                _plot(options.plot, model, weather, options.distance)
        except (TypeError, ValueError) as error:
            parser.error(_reworded(error, options.sounding))
    if note:
        print(f"{parser.prog}: note: {note}", file=sys.stderr)
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"{parser.prog}: warning: {_reworded(message, options.sounding)}", file=sys.stderr)
    _print(table, options.format)
