"""The parts of the manual that are not doctests."""

import csv
import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import astropy_refraction72 as r72
from astropy_refraction72._command.main import main

DOCS = Path(__file__).parents[1] / "docs"


def test_the_dask_recipe_equals_the_direct_result(tmp_path):
    command = [sys.executable, DOCS / "recipes" / "dask_chunks.py"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    assert float(run.stdout.split()[-1]) < 1e-8  # The same arithmetic, but for rounding.


def test_the_command_prints_what_its_page_shows(capsys):
    page = (DOCS / "command.rst").read_text(encoding="utf-8")
    options, shown = page.split("$ refraction72")[1].split("\n\n")[0].split("\n", 1)
    main(shlex.split(options))
    assert capsys.readouterr().out.split() == shown.split()


def readme_blocks(language):
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", readme, re.DOTALL)


def test_the_readmes_example_prints_what_its_comments_say(capsys):
    script = "\n".join(readme_blocks("python"))
    exec(script, {})
    promised = re.findall(r"^print.*# .*: (.*)$", script, re.MULTILINE)
    assert len(promised) == 5
    assert capsys.readouterr().out.splitlines() == promised


def test_the_first_command_prints_what_the_readme_shows(capsys):
    command = readme_blocks("sh")[0]
    assert command in (DOCS / "index.rst").read_text(encoding="utf-8")
    main(command.split("bin/refraction72")[1].split())
    assert capsys.readouterr().out.split() == readme_blocks("text")[0].split()


def public_names():
    names = [getattr(r72, name) for name in r72.__all__ if name != "paper"]
    names += [getattr(r72.paper, name) for name in r72.paper.__all__]
    names += [method for name, method in vars(r72.Atmosphere).items() if name[0] != "_"]
    names += [r72.Sounding.read, r72.Sounding.weather]
    return names


def test_every_public_name_has_an_example():
    assert [name for name in public_names() if ">>>" not in name.__doc__] == []


def test_every_public_function_describes_its_arguments_and_result():
    for function in filter(inspect.isroutine, public_names()):
        described = inspect.getdoc(function).split("Parameters\n")[1].split("Returns\n")
        assert len(described) == 2, function
        for name in inspect.signature(function).parameters.keys() - {"self"}:
            assert name in described[0], (function, name)


def test_every_public_name_has_its_page():
    pages = {path.stem for path in (DOCS / "api").glob("*.rst")} - {"index"}
    assert pages == set(r72.__all__)
    listed = re.findall(r"autofunction:: (\w+)", (DOCS / "api" / "paper.rst").read_text())
    assert sorted(listed) == sorted(r72.paper.__all__)


def test_each_row_of_a_table_has_all_its_cells():
    """A line that ends with a comma would start a new row, and Sphinx does not warn of that."""
    pages = "".join(path.read_text(encoding="utf-8") for path in DOCS.rglob("*.rst"))
    tables = re.findall(r"csv-table::\n   :header: (.*)\n\n((?:   .*\n)+)", pages)
    assert tables
    for header, body in tables:
        rows = list(csv.reader([header, *body.splitlines()], skipinitialspace=True))
        assert [row for row in rows if len(row) != len(rows[0])] == []


def test_the_version_is_the_same_everywhere():
    assert f"\nversion: {r72.__version__}\n" in (DOCS.parent / "CITATION.cff").read_text("utf-8")
    assert f"\n## {r72.__version__}\n" in (DOCS.parent / "CHANGELOG.md").read_text("utf-8")
