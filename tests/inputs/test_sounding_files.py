"""One made-up ascent, in each format and as people save it."""

import gzip
import io

import astropy.units as u
import numpy as np
import pytest
from astropy.table import QTable

import astropy_refraction72 as r72
from astropy_refraction72._command.main import main

from ..common import assert_within

TRUTH = dict(
    pressure=[1014, 925.5, 700, 500, 200] * u.hPa,
    temperature=[22, 16.4, 5, -10.5, -55.1] * u.deg_C,
    dew_point=[18.2, np.nan, -2, -25, np.nan] * u.deg_C,
    height=[20, 806, 3142, 5810, 12200] * u.m,
)
WYOMING = """\
99999 TEST Nowhere Observations at 00Z 22 Mar 2010

-----------------------------------------------------------------------------
   PRES   HGHT   TEMP   DWPT   RELH   MIXR   DRCT   SKNT   THTA   THTE   THTV
    hPa     m      C      C      %    g/kg    deg   knot     K      K      K
-----------------------------------------------------------------------------
 1025.0    -70
 1014.0     20   22.0   18.2     79  13.14    115      7  294.0  331.7  296.3
  925.5    806   16.4                          55     19  296.1         296.1
  850.0   1524                                 50     22
  700.0   3142    5.0   -2.0     61   4.74     65      8  308.0  322.9  308.9
  500.0   5810  -10.5  -25.0     30   1.01     47     16  320.2  323.9  320.4
  200.0  12200  -55.1                         270     50  345.3         345.3

Station information and sounding indices
                           Station latitude: -31.93
              1000 hPa to 500 hPa thickness: 5674.00
"""
CSV = """\
time,pressure_hPa,geopotential height_m,temperature_C,dew point temperature_C,\
ice point temperature_C,relative humidity_%
2010-03-22 00:00:00,1014.0,   20, 22.0, 18.2, 18.2, 79
2010-03-22 00:02:00, 925.5,  806, 16.4,     ,     ,
2010-03-22 00:10:00, 700.0, 3142,  5.0, -2.0, -1.8, 61
2010-03-22 00:20:00, 500.0, 5810,-10.5,-25.0,-22.6, 30
2010-03-22 00:40:00, 200.0,12200,-55.1,     ,     ,
"""
PLAIN = """\
t [s],P [mb],Z [m],T [°C],Td [°C]
0,1014.0,20,22.0,18.2
120,925.5,806,16.4,NaN
600,700.0,3142,5.0,-2.0
1200,500.0,5810,-10.5,-25.0
2400,200.0,12200,-55.1,n/a
"""
SEMICOLONS = PLAIN.replace(",", ";").replace(".", ",")


def ecsv():
    file = io.StringIO()
    QTable(TRUTH).write(file, format="ascii.ecsv")
    return file.getvalue()


def read(content, tmp_path):
    path = tmp_path / "ascent"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return r72.Sounding.read(path)


FORMATS = {
    "list": WYOMING,
    "page": f"<HTML>\n<H2>Nowhere &amp; here</H2>\n<PRE>\n{WYOMING}</PRE><H3>More</H3>\n</HTML>",
    "csv": CSV,
    "plain": PLAIN,
    "ecsv": ecsv(),
    "ecsv in C": ecsv().replace("deg_C", "C"),
    "semicolons": SEMICOLONS,
    "mixed marks": SEMICOLONS.replace("16,4", "16.4"),
    "thousands": PLAIN.replace("1014.0", '"1,014.0"').replace("12200", '"12,200"'),
    "grouped": SEMICOLONS.replace("1014,0", "1.014,0").replace("12200", "12.200"),
    "quoted": "\n".join('"' + line.replace(";", '","') + '"' for line in SEMICOLONS.splitlines()),
    "tabs": PLAIN.replace(",", "\t"),
    "spaces": PLAIN.replace(",", "  "),
    "title": f"Pressure, temperature and dew point\n\n# {PLAIN}",
    "units under": PLAIN.replace("t [s],P [mb],Z [m],T [°C],Td [°C]", "t,P,Z,T,Td\ns,mb,m,C,C"),
    "commented out": PLAIN + "#3000,100.0,16500,-70.0,-90.0\n",
    "capitals": CSV.upper(),
    "minus signs": CSV.replace("-", "\N{MINUS SIGN}"),
}
SAVES = {
    "as is": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: (
        text.replace("\N{MINUS SIGN}", "-").replace("\n", "\r\n").encode("cp1252")
    ),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
}


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("kind", FORMATS)
def test_every_form_gives_the_same_sounding(kind, save, tmp_path):
    assert read(SAVES[save](FORMATS[kind]), tmp_path) == r72.Sounding(**TRUTH)


@pytest.mark.parametrize(
    ("title", "value"),
    [("RELHUM[%]", 79.03), ("e (Pa)", 2099.5), ("MIXR g/kg", 13.149), ("q_kg/kg", 0.012979)],
)
def test_other_humidities(title, value):
    # All are a dew point of 18.2 °C at 22 °C and 1014 hPa, by the CIPM formula; four digits.
    file = io.StringIO(f"pressure_hPa,T [K],{title}\n1014,295.15,{value}\n500,260,")
    assert r72.Sounding.read(file).weather()["relative_humidity"].value == pytest.approx(
        0.7903, abs=2e-4
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (WYOMING + WYOMING, "several ascents"),
        (CSV + CSV.split("\n", 1)[1], "several ascents"),
        (gzip.compress(CSV.encode()), "a compressed file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        ("", "no header"),
        ("a(" * 200_000, "no header"),
        (
            "#USM00072681 2010 12 09 12 1106  132\n21 -9999  91900B  874    -1B",
            "no header.*columns",
        ),
        ("pressure,temperature\n1000,15\n500,-20", "'pressure' has no unit"),
        ("height_m,T_K\n0,288\n5000,255", "no pressure among"),
        (PLAIN.replace("Td [°C]", "dewpoint"), "'dewpoint' has no unit"),
        (PLAIN.replace("Td", "Temp"), "both .* could be the temperature"),
        (PLAIN.replace("16.4", "l6.4"), "line 3 has 'l6.4'"),
        ("p_hPa,T_C\n1000,15\n850,l0\n500,-20", "line 3 has 'l0'"),
        (PLAIN.replace("16.4", "16,4"), "line 3 has more cells"),
        (PLAIN.replace("16.4", "-9999"), "temperature must be.*-9999"),
        ("p_hPa;T_C\n1,014;22\n500;-10", "decimals or thousands"),
        ("\n".join(" ".join(line.split()) for line in WYOMING.splitlines()), "does not line up"),
        (PLAIN.split("\n")[0], "at least two levels"),
    ],
    ids=range(18),
)
def test_what_cannot_be_read_for_certain(content, words, tmp_path):
    with pytest.raises(ValueError, match=f"Cannot read a sounding from .*ascent: .*{words}"):
        read(content, tmp_path)


def test_the_size_limit(tmp_path):
    padded = CSV.encode().ljust(16_000_000)
    assert read(padded, tmp_path) == r72.Sounding(**TRUTH)
    with pytest.raises(ValueError, match="larger than 16 MB"):
        read(padded + b" ", tmp_path)


@pytest.mark.parametrize(
    ("options", "hpa", "note"),
    [
        ("", 1014, "pressure 1014 hPa and temperature 22"),
        ("--pressure 700hPa", 700, "temperature 5 deg_C and hum"),
    ],
)
def test_the_command(options, hpa, note, tmp_path, capsys):
    (tmp_path / "a.txt").write_text(WYOMING)
    main(
        [
            "--sounding",
            str(tmp_path / "a.txt"),
            *f"--alt 1 --obswl 2cm --format ecsv {options}".split(),
        ]
    )
    out, err = capsys.readouterr()
    assert f"note: took {note}" in err
    ground = {
        name: TRUTH[name][TRUTH["pressure"] == hpa * u.hPa] for name in TRUTH if name != "height"
    }
    model = r72.Model("raytrace", sounding=r72.Sounding(**TRUTH))
    expected = r72.refraction(alt=1 * u.deg, obswl=2 * u.cm, model=model, **ground)
    assert_within(QTable.read(out, format="ascii.ecsv")["refraction"], expected, 1e-5)


def test_the_command_places_the_station_by_its_height(tmp_path, capsys):
    (tmp_path / "a.txt").write_text(WYOMING)
    main(["--sounding", str(tmp_path / "a.txt"), "--height", "806m", "--obswl", "2cm"])
    assert "took pressure 925." in capsys.readouterr().err  # the list's own, at that height


@pytest.mark.parametrize(
    "gap", ["", "-", "--", "///", "*", "?", ".", "M", "NA", "n/a", "#N/A", "nan", "NULL", "None"]
)
def test_every_mark_for_a_gap(gap, tmp_path):
    assert read(PLAIN.replace("NaN", gap), tmp_path) == r72.Sounding(**TRUTH)


@pytest.mark.parametrize(
    "minus",
    ["\N{MINUS SIGN}", "\N{EN DASH}", "\N{FULLWIDTH HYPHEN-MINUS}", "\u200b-", "\ufeff-", "\x1a-"],
)
def test_every_minus_sign_and_invisible_character(minus, tmp_path):
    assert read(PLAIN.replace("-", minus), tmp_path) == r72.Sounding(**TRUTH)
