"""The command ``refraction72``."""

import argparse
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import astropy.units as u
from astropy.coordinates import EarthLocation
from astropy.table import Table

from .. import __version__
from .._atmosphere import Atmosphere
from .._core.air import standard_height_km
from .._core.models import DEFAULT_MODEL, MODELS
from .._inputs import checks
from .._inputs.warnings import RefractionWarning
from . import spelling

_DEFAULT_ALTS = [90, 75, 60, 45, 30, 20, 15, 10, 5, 2, 1, 0] * u.deg
_FORMATS = {"observed_alt": ".6f", "apparent_alt": ".6f", "refraction": ".2f"}
_NEGATIVE_VALUE = re.compile(r"-(\.?\d|inf)", re.IGNORECASE)
# The library's messages speak Python. These put them in the command's terms.
_REWORDINGS = {
    r" \* u\.percent": "%",
    r" \* u\.(imperial\.)?(deg_)?": "",
    r"relative_humidity": "humidity",
    r"vapor_pressure": "vapor-pressure",
    r"dew_point": "dew-point",
    r"(observed|apparent)_alt": "alt",
    r", mask it or make it NaN": ", leave that reading out",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {' '.join(message.split())}\n")


def _parser() -> _Parser:
    parser = _Parser(
        prog="refraction72",
        description="Print astronomical refraction. Observed altitudes are refracted; "
        "apparent ones are as with no air.",
        epilog="example: refraction72 --alt 45 --pressure 1005hPa --temperature 7C "
        "--humidity 80% --obswl 574nm --lat 50 --height 0m",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "--alt",
        type=spelling.angle,
        nargs="+",
        action="extend",
        help="observed altitudes in degrees (default: a dozen from 90 to 0)",
    )
    add("--apparent", action="store_true", help="the altitudes are apparent")
    add("--pressure", type=spelling.pressure, required=True, help="at the station: 743hPa, 557mmHg")
    add("--temperature", type=spelling.temperature, required=True, help="7C, 280K, 45F")
    add("--obswl", type=spelling.obswl, required=True, help="574nm, 2.2um, 1.4GHz")
    add_humidity = parser.add_mutually_exclusive_group().add_argument
    add_humidity("--humidity", type=spelling.humidity, help="80%% or 0.8 (default: dry air)")
    add_humidity("--dew-point", type=spelling.temperature, help="in place of --humidity")
    add_humidity("--vapor-pressure", type=spelling.pressure, help="in place of --humidity")
    add("--lat", type=spelling.angle, default="45", help="latitude: 50, -24:37:38 (default: 45)")
    add(
        "--height",
        type=spelling.height,
        help="above sea level: 2635m (default: from the pressure)",
    )
    add(
        "--model",
        type=str.lower,
        choices=list(MODELS),
        default=DEFAULT_MODEL,
        help="default: %(default)s",
    )
    add(
        "--format",
        type=str.lower,
        choices=["text", "csv", "ecsv"],
        default="text",
        help="default: text",
    )
    add(
        "--plot", metavar="FILE", help="also plot the refraction, and its difference from astropy's"
    )
    add("--version", action="version", version=f"%(prog)s {__version__}")
    return parser


def _weather(options: argparse.Namespace) -> dict[str, Any]:
    checks.accept("lat", options.lat, checks.LATITUDE)
    pressure_hpa = checks.accept("pressure", options.pressure, checks.PRESSURE).values
    if options.height is None:
        # Only a stand-in for the height, so it must not be what gets refused.
        height_km = standard_height_km(pressure_hpa).clip(checks.HEIGHT.low, checks.HEIGHT.high)
    else:
        height_km = checks.accept("height", options.height, checks.HEIGHT).values
    return {
        "pressure": options.pressure,
        "temperature": options.temperature,
        "obswl": options.obswl,
        "relative_humidity": options.humidity,
        "dew_point": options.dew_point,
        "vapor_pressure": options.vapor_pressure,
        "location": EarthLocation.from_geodetic(0 * u.deg, options.lat, height_km * u.km),
    }


def _table(options: argparse.Namespace, weather: dict[str, Any]) -> Table:
    air = Atmosphere(model=options.model, **weather)
    observed = apparent = u.Quantity(options.alt or _DEFAULT_ALTS)
    if options.apparent:
        observed = air.observed_alt(apparent)
    else:
        apparent = air.apparent_alt(observed)
    columns = [observed, apparent, (observed - apparent).to(u.arcsec)]
    table = Table([u.Quantity(column) for column in columns], names=list(_FORMATS))
    table.meta["model"] = options.model
    for name in (
        "pressure",
        "temperature",
        "obswl",
        "humidity",
        "dew_point",
        "vapor_pressure",
        "lat",
        "height",
    ):
        if (value := getattr(options, name)) is not None:
            table.meta[name] = str(value).strip()
    return table


def _print(table: Table, kind: str) -> None:
    if kind != "ecsv":  # which is for programs, and keeps every digit
        for name, spec in _FORMATS.items():
            table[name].format = spec
    if kind == "text":
        print("\n".join(table.pformat(max_lines=-1, max_width=-1)))
    else:
        table.write(sys.stdout, format=f"ascii.{kind}")


def _plot(options: argparse.Namespace, weather: dict[str, Any]) -> None:
    try:
        from matplotlib.figure import Figure

        from .plot import draw
    except ImportError:
        raise ValueError("--plot needs matplotlib: pip install matplotlib") from None
    figure = Figure()
    draw(figure, options.model, weather)
    try:
        figure.savefig(options.plot)
    except (OSError, ValueError, RuntimeError) as error:
        raise ValueError(f"--plot cannot write {options.plot!r}: {error}") from None


def _reworded(message: object) -> str:
    text = str(message)
    for pattern, replacement in _REWORDINGS.items():
        text = re.sub(pattern, replacement, text)
    return text


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. Bad input prints one line and exits with status 2."""
    parser = _parser()
    # A leading space keeps argparse from taking -5C or -24:37:38 for an option.
    words = sys.argv[1:] if argv is None else argv
    options = parser.parse_args([f" {w}" if _NEGATIVE_VALUE.match(w) else w for w in words])
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", RefractionWarning)
        try:
            weather = _weather(options)
            table = _table(options, weather)
            if options.plot:
                _plot(options, weather)
        except (TypeError, ValueError) as error:
            parser.error(_reworded(error))
    for doubt in doubts:
        print(f"{parser.prog}: warning: {_reworded(doubt.message)}", file=sys.stderr)
    _print(table, options.format)
    return 0
