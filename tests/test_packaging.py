import sys
import tomllib
from importlib.metadata import packages_distributions

import yaml

from fertcast.locations import PROJECT
from imports import imports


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


def test_the_conda_environment_has_the_pins_of_pyproject():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    *conda, pip = yaml.safe_load((PROJECT / "environment.yml").read_text())["dependencies"]
    assert f"python{project['requires-python']}" in conda
    assert pip["pip"] == [*project["dependencies"], "--editable ."]
    assert all("==" in requirement for requirement in project["dependencies"])
    assert yaml.safe_load((PROJECT / "CITATION.cff").read_text())["version"] == project["version"]
