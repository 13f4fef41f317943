"""The map in CONTRIBUTING and the dependencies are true. Truth is the source's own imports."""

import ast
import re
import sys
import tomllib
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "astropy_refraction72"
# These only gather names, or start the command.
MODULES = [path for path in PACKAGE.rglob("*.py") if path.stem not in ("__init__", "__main__")]


def rows_of_the_map():
    """For each folder, from the top of the map down, the text that names its files."""
    text = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    table = text.split("| Folder |")[1].split("\n\n")[0]
    rows = {}
    for first, files in re.findall(r"^\| (.*?) ?\|.*\| (.*) \|$", table, re.MULTILINE):
        if first:  # An empty cell continues the folder above it.
            folder = PACKAGE if first == "The top folder" else PACKAGE / first.strip("`")
        rows[folder] = rows.get(folder, "") + files
    return rows


def imported_by(path):
    package = ".".join(path.parent.relative_to(ROOT).parts)
    names = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            names += [source, *(f"{source}.{alias.name}" for alias in node.names)]
    return {ROOT / f"{name.replace('.', '/')}.py" for name in names} & set(MODULES)


def test_the_map_names_every_file():
    rows = rows_of_the_map()
    in_folders = [path for path in MODULES if path.parent != PACKAGE]
    assert [path for path in in_folders if f"`{path.stem}`" not in rows[path.parent]] == []


def test_imports_point_down_the_map_and_make_no_cycle():
    folders = list(rows_of_the_map())
    imports = {path: imported_by(path) for path in MODULES}
    assert PACKAGE / "_coordinates/direct.py" in imports[PACKAGE / "_coordinates/route.py"]
    for path, sources in imports.items():
        allowed = folders[folders.index(path.parent) :]
        assert [source for source in sources if source.parent not in allowed] == [], path
    TopologicalSorter(imports).prepare()  # It raises CycleError.


def test_every_imported_library_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["plot"]
    source = "\n".join(path.read_text(encoding="utf-8") for path in MODULES)
    names = re.findall(r"^ *(?:from (\w+)[\w.]* import |import (\w+))", source, re.MULTILINE)
    libraries = {first or second for first, second in names} - sys.stdlib_module_names
    providers = packages_distributions()
    assert {providers[name][0] for name in libraries} == {x.split(">")[0] for x in declared}
