"""The command's options."""

import argparse
from typing import NoReturn

from .. import __version__
from .._core.rays.models import DEFAULT_MODEL, MODELS, RAYTRACE
from . import spelling


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {' '.join(message.splitlines())}\n")


def make_parser() -> argparse.ArgumentParser:
    """A parser whose errors are one line."""
    parser = _Parser(
        prog="refraction72",
        description="Print astronomical refraction. Observed altitudes are refracted; "
        "apparent ones are as with no air.",
        epilog="example: refraction72 --alt 45 --pressure 1005hPa --temperature 7C "
        "--humidity 80% --obswl 574nm --lat 50 --height 0m",
        allow_abbrev=False,
    )
    _add_target(parser)
    _add_weather(parser)
    _add_station(parser)
    _add_model(parser)
    _add_output(parser)
    return parser


def _add_target(parser: argparse.ArgumentParser) -> None:
    angles = parser.add_mutually_exclusive_group()
    angles.add_argument(
        "--alt",
        type=spelling.angle,
        nargs="+",
        action="extend",
        help="observed altitudes in degrees (default: a dozen from 90 to 0)",
    )
    angles.add_argument(
        "--zen",
        type=spelling.angle,
        nargs="+",
        action="extend",
        help="zenith distances, in place of --alt",
    )
    parser.add_argument("--apparent", action="store_true", help="the angles are apparent")
    parser.add_argument(
        "--distance", type=spelling.distance, help="to a near target: 550km (default: a star)"
    )


def _add_weather(parser: argparse.ArgumentParser) -> None:
    guessed = "(default: from --sounding, or a guess from --height)"
    parser.add_argument(
        "--pressure", type=spelling.pressure, help=f"at the station: 743hPa, 557mmHg {guessed}"
    )
    parser.add_argument("--temperature", type=spelling.temperature, help=f"7C, 280K, 45F {guessed}")
    parser.add_argument(
        "--obswl", "--wavelength", type=spelling.obswl, required=True, help="574nm, 5500A, 1.4GHz"
    )
    humidities = parser.add_mutually_exclusive_group()
    humidities.add_argument(
        "--humidity",
        type=spelling.humidity,
        help="80%% or 0.8 (default: from --sounding, or dry air; the radio needs one)",
    )
    humidities.add_argument("--dew-point", type=spelling.temperature, help="in place of --humidity")
    humidities.add_argument(
        "--vapor-pressure", type=spelling.pressure, help="in place of --humidity"
    )


def _add_station(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lat", type=spelling.latitude, default="45", help="50N, -24:37:38 (default: 45)"
    )
    parser.add_argument(
        "--height", type=spelling.height, help="above sea level: 2635m (default: from the pressure)"
    )


def _add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sounding", metavar="FILE", help="a radiosonde's file, for the air aloft")
    parser.add_argument(
        "--model",
        type=str.lower,
        choices=list(MODELS),
        help=f"default: {DEFAULT_MODEL}, or {RAYTRACE} with --sounding",
    )


def _add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=["text", "csv", "ecsv"],
        default="text",
        help="default: text",
    )
    parser.add_argument("--plot", metavar="FILE", help="also plot the refraction, beside astropy's")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
