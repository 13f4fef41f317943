"""The command."""

import csv
import errno
import io
import itertools
import os
import shlex
import subprocess
import sys

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz
from astropy.table import QTable, Table
from matplotlib.figure import Figure

import astropy_refraction72 as r72
from astropy_refraction72._command.main import main
from astropy_refraction72._command.plot import draw

from .common import HERE, SITE, WEATHER, assert_within, station

MAIN = "--pressure 1005hPa --temperature 7C --humidity 80% --obswl 574nm --lat 50 --height 0m"
KEYWORDS = station(1005, 280.15, 0.8, 0.574, 50, 0)


@pytest.fixture
def run(capsys):
    def run(options, *paths, base=MAIN):
        """Paths come apart, because shlex would drop the backslashes of Windows."""
        try:
            status = main([*shlex.split(f"{base} {options}"), *map(str, paths)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_the_main_example_as_a_module():
    command = [sys.executable, "-m", "astropy_refraction72", "--alt", "45", *MAIN.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    # 58.16" is in the notes of ERFA's refco; 45° less that is 44.98384°.
    observed, apparent, refraction = done.stdout.splitlines()[-1].split()
    assert (observed, apparent[:8], refraction, done.stderr) == (
        "45.000000",
        "44.98384",
        "58.16",
        "",
    )


@pytest.mark.parametrize(
    ("options", "changes"),
    [
        ("--temperature -5C", {"temperature": -5 * u.deg_C}),
        ("--temperature=-.5c", {"temperature": -0.5 * u.deg_C}),
        ("--temperature 280k", {"temperature": 280 * u.K}),
        ("--temperature 50F", {"temperature": 10 * u.deg_C}),
        ("--temperature '7 °C'", {}),
        ("--pressure '1005 HPA'", {}),
        ("--pressure 1.005e5Pa", {}),
        ("--pressure 754mmhg", {"pressure": 754 * 133.322387415 * u.Pa}),
        ("--pressure 29.7inHg", {"pressure": 29.7 * 3386.38864 * u.Pa}),
        ("--humidity 0.8", {}),
        ("--obswl 1.4ghz", {"obswl": 1.4 * u.GHz}),
        ("--obswl 1400mhz", {"obswl": 1.4 * u.GHz}),
        ("--obswl 0.574µm", {}),
        ("--lat -24:37:38", station(1005, 280.15, 0.8, 0.574, -24.627222222, 0)),
        ("--lat 50D0M --height 0KM", {}),
        ("--height -430m", station(1005, 280.15, 0.8, 0.574, 50, -430)),
        ("--pressure 1005 hPa --temperature -5 C --humidity 80 %", {"temperature": -5 * u.deg_C}),
        ("--wavelength 5740A", {}),
        ("--obswl 5740 Å", {}),
        ("--distance 550 km", {"distance": 550 * u.km}),
        ("--model RayTrace", {"model": "raytrace"}),
    ],
)
def test_spellings(run, options, changes):
    status, out, err = run(f"--alt 45 -1 -0:30 --format ecsv {options}")
    table = QTable.read(out, format="ascii.ecsv")
    assert (status, err) == (0, "")
    assert_within(
        table["refraction"], r72.refraction(alt=[45, -1, -0.5] * u.deg, **KEYWORDS | changes), 1e-5
    )


def test_defaults_and_csv(run):
    _, out, _ = run(
        "--format csv --dew-point -3C", base="--pressure 743hPa --temperature 12C --obswl 550nm"
    )
    table = Table.read(out, format="ascii.csv")
    assert table.colnames == ["observed_alt", "apparent_alt", "refraction"]
    assert (table["observed_alt"][0], table["observed_alt"][-1]) == (90, 0)
    weather = WEATHER | {"relative_humidity": None, "dew_point": -3 * u.deg_C}
    expected = r72.refraction(alt=table["observed_alt"] * u.deg, **weather)
    assert_within(table["refraction"] * u.arcsec, expected, 0.005)  # two decimals


@pytest.mark.parametrize("pressure", ["0hPa", "1200hPa"])
def test_any_accepted_pressure_needs_no_height(run, pressure):
    status, _, err = run(f"--pressure {pressure}", base="--temperature 12C --obswl 550nm")
    assert (status, err) == (0, "")


def test_apparent(run):
    table = QTable.read(run("--apparent --alt 5 -0.5 --format ecsv")[1], format="ascii.ecsv")
    assert_within(table["apparent_alt"], [5, -0.5] * u.deg, 0)
    assert_within(
        table["observed_alt"], r72.Atmosphere(**KEYWORDS).observed_alt([5, -0.5] * u.deg), 1e-6
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            "--humidity 69",
            "humidity must be between 0 and 1.05, got 69. For a percentage, pass 69%.",
        ),
        ("--temperature 285C", "For kelvin, pass 285K."),
        ("--temperature 12K", "For Celsius, pass 12C."),
        ("--temperature 7", "--temperature: cannot read '7'. Write, say, 7C"),
        ("--pressure 1005", "--pressure: cannot read '1005'"),
        ("--pressure -5hPa", "pressure must be between"),
        ("--pressure infhPa", "got inf"),
        ("--height nanm", "--height: cannot read"),
        ("--alt 91", "alt must be between -90 and 90"),
        ("--alt 100", "subtract a returned altitude from 180 deg too.\n"),
        ("--pressure -999hPa", "marks missing data, leave that reading out.\n"),
        ("--alt 10:61", "--alt: cannot read"),
        ("--alt 3h", "--alt: cannot read"),
        ("--lat 100", "lat must be between"),
        ("--height 6378km", "height must be between"),
        ("--dew-point 0C", "not allowed with"),
        ("--model erfa", "invalid choice"),
        ("--lat -24S", "both a sign and a hemisphere"),
        ("--alt 24.6S", "--alt: cannot read"),
        ("--zen 181", "zen must be between 0 and 180"),
        ("--zen 5 --alt 5", "not allowed with"),
        ("--distance -1km", "distance must be zero or more"),
        ("--distance 550", "--distance: cannot read"),
        ("--sounding /no/such/file", "--sounding cannot open"),
        ("--sounding a.txt --model saastamoinen", "--sounding needs --model raytrace"),
        ("--plot /no/such/folder/a.png", "--plot cannot write"),
        ("--plot a.unknown", "--plot cannot write"),
    ],
)
def test_bad_input_is_one_line(run, options, words):
    status, out, err = run(options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_suspect_weather_is_one_line_and_still_a_table(run, tmp_path):
    status, out, err = run("--height 2635m --plot", tmp_path / "a.png")
    assert (status, err.count("\n")) == (0, 1)
    assert "warning: pressure 1005 hPa" in err
    assert "refraction" in out
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_a_pressure_in_the_wrong_unit_with_no_height(run):
    base = "--alt 5 --temperature 15C --obswl 550nm"
    status, _, err = run("--pressure 1013Pa", base=base)
    assert (status, err.count("\n")) == (0, 1)
    assert err.endswith("It would fit as 1013hPa. --height makes a better check.\n")
    status, out, err = run("--pressure 1013hPa", base=base)
    assert (status, err) == (0, "")
    # Bennett's formula gives 9.88' at 1010 hPa and 10 °C, so 584" here. It is good to about 1 %.
    assert float(out.split()[-1]) == pytest.approx(584, rel=0.01)
    err = run("--pressure 1013Pa --height 0m", base=base)[2]
    assert ("is far from" in err, err.count("\n")) == (True, 1)


@pytest.mark.parametrize("height", ["", "--height 2788m"])
def test_inches_of_mercury_are_advised_in_the_commands_spelling(run, height):
    base = f"--alt 5 --temperature 15C --obswl 550nm {height}"
    err = run("--pressure 21.4hPa", base=base)[2]
    assert "Is it in inches of mercury? It would fit as 21.4inHg." in err
    assert run("--pressure 21.4inHg", base=base)[::2] == (0, "")


def test_the_plot_shows_what_astropy_gives():
    figure = Figure()
    draw(figure, "saastamoinen", WEATHER | {"location": SITE})
    observed, difference = figure.axes[1].lines[0].get_data()
    seen = r72.ObservedAltAz(0 * u.deg, observed * u.deg, **HERE, **WEATHER)
    theirs = seen.transform_to(AltAz(**HERE)).transform_to(AltAz(**HERE, **WEATHER))
    assert figure.axes[0].get_title() == "743 hPa, 12 °C, 20% humidity, 0.55 µm, at 2635 m"
    assert np.max(difference) > 900
    assert_within(difference * u.arcsec, seen.alt - theirs.alt, 1e-3)  # far finer than a pixel


def test_without_matplotlib_there_is_a_hint(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    status, _, err = run("--plot a.png")
    assert (status, err) == (
        2,
        "refraction72: error: --plot needs matplotlib: pip install matplotlib\n",
    )


@pytest.mark.parametrize(
    ("text", "degrees"),
    [("24:37:38S", -24.62722), ("24.6S", -24.6), ("24.6 s", -24.6), ("S24.6", -24.6), ("50N", 50),
     ("24d37m38s", 24.62722), ("24d37m38sS", -24.62722)],
)  # fmt: skip
def test_latitudes(run, text, degrees):
    table = QTable.read(run(f"--lat {text} --format ecsv")[1], format="ascii.ecsv")
    assert_within(u.Quantity(table.meta["lat"]), degrees * u.deg, 0.01)  # five decimals


def test_angles_in_a_list_stay_apart(run):
    assert run("--alt 5 \N{MINUS SIGN}3 36s 2 deg")[1] == run("--alt 5 -3 0.01 2")[1]


def test_zenith_distances(run):
    assert run("--zen 70 91")[1] == run("--alt 20 -1")[1]


def test_a_plot_named_like_a_number(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("--plot -1.png")
    assert [path.name for path in tmp_path.iterdir()] == ["-1.png"]


def test_missing_weather_is_guessed_from_the_height(run):
    status, out, err = run(
        "--height 1km --temperature 20C --alt 5 --format ecsv", base="--obswl 550nm"
    )
    assert (status, err.count("\n")) == (0, 1)
    assert "note: took pressure 898.7" in err  # U.S. Standard Atmosphere (1976)
    expected = r72.refraction(alt=5 * u.deg, **station(898.75, 293.15, 0, 0.55, 45, 1000))
    assert_within(QTable.read(out, format="ascii.ecsv")["refraction"], expected, 0.01)
    status, _, err = run("--temperature 20C", base="--obswl 550nm")
    assert status == 2
    assert "--pressure must be given, or else --height" in err


def test_radio_with_no_humidity_is_refused_in_the_commands_terms(run):
    base = "--pressure 925hPa --temperature 32C --obswl 1.4GHz"
    status, _, text = run("", base=base)
    assert status == 2
    assert text.endswith("Pass --humidity. For air that is really dry, pass 0.\n")
    assert run("--humidity 0", base=base)[::2] == (0, "")


@pytest.mark.parametrize("obswl", [550 * u.nm, 22 * u.GHz])
@pytest.mark.parametrize("distance", [None, 30 * u.km])
def test_the_plots_labels(obswl, distance):
    figure, weather = Figure(), WEATHER | {"location": SITE, "obswl": obswl}
    draw(figure, "saastamoinen", weather, distance)
    figure.draw_without_rendering()
    top, bottom = figure.axes
    assert (
        ("22 GHz" in top.get_title())
        == top.lines[0].get_label().startswith("raytrace")
        == (obswl.unit == u.GHz)
    )
    alt, arcsec = top.lines[0].get_data()
    expected = r72.refraction(alt=alt * u.deg, distance=distance, **weather)
    assert_within(arcsec * u.arcsec, expected, 1e-6)
    boxes = [label.get_window_extent() for label in bottom.get_yticklabels()]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


@pytest.mark.parametrize("kind", ["text", "csv", "ecsv"])
def test_a_line_ends_once_on_windows(kind, monkeypatch):
    output = io.BytesIO()
    monkeypatch.setattr(os, "linesep", "\r\n")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(output, "cp1252", newline="\r\n"))
    main([*MAIN.split(), "--alt", "45", "5", "--format", kind])
    text = output.getvalue().decode()
    assert text.count("\r") == text.count("\r\n") == text.count("\n") >= 3
    assert all(csv.reader(io.StringIO(text, newline="")))  # No row is empty.


@pytest.mark.parametrize("option", ["--sounding", "--plot"])
@pytest.mark.parametrize("name", ["dew_point_run", "it's observed_alt", "two  vapor_pressures"])
def test_an_error_keeps_the_name_of_a_missing_file(run, tmp_path, option, name):
    status, _, err = run(option, tmp_path / "no folder" / f"{name}.png")
    assert status == 2
    assert err.count(name) == err.count(".png") > 0


def test_only_our_own_words_are_put_in_the_commands_terms(run, tmp_path):
    path = tmp_path / "dew_point_run.csv"
    path.write_text("p [hPa],T [C],dew_point [C]\n1005,7,-999\n500,-20,-30\n")
    assert f"from {path}: dew-point must be" in run("--sounding", path)[2]
    path.write_text("p [hPa],T [C],dew_point [C],RH [%]\n1005,7,3,80\n500,-20,lost,10\n")
    assert "column 'dew_point [C]' was passed over" in run("--sounding", path)[2]


@pytest.mark.parametrize("kind", ["text", "csv"])
@pytest.mark.parametrize("unbuffered", ["", "1"])  # as in a user's shell, and in many containers
def test_a_reader_that_stops_early_ends_the_command_quietly(kind, unbuffered):
    alts = ["5"] * 5000  # Their table is larger than the buffer of a pipe.
    command = [sys.executable, "-m", "astropy_refraction72", *MAIN.split(), "--format", kind]
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    # With a buffer of its own, the reader could take in the whole table with the first line.
    pipes = dict(stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment, bufsize=0)
    with subprocess.Popen([*command, "--alt", *alts], **pipes) as process:
        assert process.stdout.readline().startswith(b"observed_alt")
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


def test_a_full_disk_is_still_an_error(monkeypatch):
    class Full(io.StringIO):
        def flush(self):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sys, "stdout", Full())
    with pytest.raises(OSError, match="No space"):
        main(MAIN.split())


@pytest.mark.parametrize("kind", ["text", "csv", "ecsv"])
@pytest.mark.parametrize("missing_bytes", [200, 3, 1])  # many lines, part of the last, or its end
def test_a_write_that_a_full_disk_cuts_short_is_an_error(run, monkeypatch, kind, missing_bytes):
    room = len(run(f"--format {kind}")[1].encode()) - missing_bytes

    class Disk(io.BytesIO):
        """As write(2) does: it takes what fits, and fails only if nothing fits."""

        def write(self, data):
            if data and self.tell() == room:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data[: room - self.tell()])

    unbuffered = io.TextIOWrapper(Disk(), "utf-8", newline="\n", write_through=True)
    monkeypatch.setattr(sys, "stdout", unbuffered)
    with pytest.raises(OSError, match="No space"):
        main([*MAIN.split(), "--format", kind])


@pytest.mark.parametrize(
    ("option", "humidity"),
    [
        ("--humidity 80%", {"relative_humidity": 0.8}),
        ("--dew-point 3C", {"dew_point": 3 * u.deg_C}),
        ("--vapor-pressure 8hPa", {"vapor_pressure": 8 * u.hPa}),
    ],
)
def test_a_given_humidity_wins_over_the_soundings(run, tmp_path, option, humidity):
    path = tmp_path / "dry.csv"
    path.write_text("p [hPa],T [C],RH [%]\n1005,7,10\n500,-20,10\n")
    base = MAIN.replace("--humidity 80%", option).replace("574nm", "21cm")
    status, out, err = run("--alt 5 --format ecsv --sounding", path, base=base)
    assert (status, err) == (0, "")
    model = r72.Model("raytrace", sounding=r72.Sounding.read(path))
    weather = KEYWORDS | {"obswl": 21 * u.cm, "relative_humidity": None} | humidity
    expected = r72.refraction(alt=5 * u.deg, model=model, **weather)
    assert_within(QTable.read(out, format="ascii.ecsv")["refraction"], expected, 1e-6)  # rounding


def test_a_temperature_is_judged_by_the_height_or_else_by_the_pressure(run):
    def errors(options):
        status, _, text = run(options, base="--obswl 2.2um --pressure 614hPa")
        assert status == 0
        return text

    assert "too warm for a site at a height of 4194 m" in errors("--temperature 54C --height 4194m")
    # The standard atmosphere has 614 hPa at 4.03 km, where our limit is 41.9 C.
    assert "is above 41 deg_C, which is too warm" in errors("--temperature 42C")
    assert errors("--temperature 41C") == ""
    assert "of the equator" in errors("--temperature -65.5C --lat 19.8")
    assert "location" not in errors("--temperature 42C") + errors("--temperature -65.5C --lat 19.8")
    assert errors("--temperature -65.5C --height 4194m") == ""
    (both_causes,) = errors("--temperature 54C --obswl 6um").splitlines()
    assert "too warm" in both_causes
    assert "obswl 6 um is outside" in both_causes


def test_a_sounding_with_no_humidity_is_not_dry_air_for_the_radio(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "dry.csv").write_text("pressure_hPa,temperature_C\n1000,15\n500,-20\n")
    status, _, text = run("--obswl 21cm", base="--sounding dry.csv")
    assert (status, "Pass --humidity" in text) == (2, True)
    status, _, text = run("--obswl 550nm", base="--sounding dry.csv")
    assert (status, "humidity" in text) == (0, False)
