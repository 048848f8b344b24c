import ast
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import yaml

import fertcast
from fertcast.locations import PACKAGE, PROJECT

ROOMS = "rates stats files reading models birth_process forecasting config evaluation report papers api console cli"
RANKS = {room: rank for rank, room in enumerate(ROOMS.split(), 1)}


def imports(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file}: a relative import would escape the workflow's fingerprints"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_only_backwards():
    checked = 0
    for file in PACKAGE.rglob("*.py"):
        layer = file.relative_to(PACKAGE).with_suffix("").parts[0]
        for package, *inner in (name.split(".") for name in imports(file)):
            assert package not in ("snakemake", "support"), f"{file} knows of the workflow"
            if package == "fertcast" and layer in RANKS and inner[0] != layer:
                assert RANKS.get(inner[0], 0) < RANKS[layer], f"{file} imports {inner[0]}"
                checked += 1
    assert checked > 100


def test_fingerprints_cover_every_module_that_a_script_imports():
    from support.fingerprint import library_files

    for script in (PROJECT / "scripts").rglob("*.py"):
        covered = set(library_files(script))
        for name in {name for file in covered for name in imports(file) if name.startswith("fertcast.")}:
            path = PACKAGE.joinpath(*name.split(".")[1:])
            modules = {file for stem in (path, path.parent) if (file := stem.with_suffix(".py")).is_file()}
            assert modules <= covered, f"{script.name} misses {name}"
    assert PACKAGE / "models/trend.py" in library_files(PROJECT / "scripts/forecasting/fit.py")
    assert PACKAGE / "report/plots/style.py" not in library_files(PROJECT / "scripts/forecasting/fit.py")


def test_the_library_loads_nothing_heavy():
    code = (
        "import sys, fertcast; from fertcast.rates.example import example_rates\n"
        "for model in ('pooled', 'gamma'): fertcast.forecast(example_rates(), model)\n"
        "print(*{'matplotlib', 'statsmodels', 'snakemake'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=True, capture_output=True).stdout.strip() == b""


def test_everything_that_is_imported_is_a_dependency():
    declared = {
        requirement.partition("==")[0].partition("[")[0]
        for requirement in tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]["dependencies"]
    }
    files = [file for folder in ("src", "scripts", "workflow") for file in (PROJECT / folder).rglob("*.py")]
    packages = {name.split(".")[0] for file in files for name in imports(file)}
    distributions = packages_distributions()
    for package in packages - {"fertcast", "support", *sys.stdlib_module_names}:
        assert distributions[package][0].lower().replace("_", "-") in declared


def test_the_public_names():
    assert fertcast.__all__ == ["DataWarning", "InputError", "backtest", "forecast", "read_rates"]
    assert all(callable(getattr(fertcast, name)) for name in fertcast.__all__)


def test_the_conda_environment_has_the_pins_of_pyproject():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    *conda, pip = yaml.safe_load((PROJECT / "environment.yml").read_text())["dependencies"]
    assert f"python{project['requires-python']}" in conda
    assert pip["pip"] == [*project["dependencies"], "--editable ."]
    assert all("==" in requirement for requirement in project["dependencies"])
    assert yaml.safe_load((PROJECT / "CITATION.cff").read_text())["version"] == project["version"]
