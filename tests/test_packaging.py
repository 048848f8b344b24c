import sys
import tomllib
from importlib.metadata import packages_distributions

import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from fertcast.locations import PROJECT
from imports import imports

METADATA = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
REQUIRED = [Requirement(text) for text in METADATA["dependencies"]]


def test_everything_that_is_imported_is_a_dependency():
    declared = {requirement.name for requirement in REQUIRED}
    files = [file for folder in ("src", "scripts", "workflow") for file in (PROJECT / folder).rglob("*.py")]
    packages = {name.split(".")[0] for file in files for name in imports(file)}
    distributions = packages_distributions()
    for package in packages - {"fertcast", "support", *sys.stdlib_module_names}:
        assert distributions[package][0].lower().replace("_", "-") in declared


def test_dependencies_are_ranges_with_a_lower_limit():
    for requirement in REQUIRED:
        assert {">="} <= {limit.operator for limit in requirement.specifier} <= {">=", "<"}, requirement


def test_the_constraints_pin_everything_within_its_range():
    lines = [line for line in (PROJECT / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    extras = [Requirement(text) for extra in METADATA["optional-dependencies"].values() for text in extra]
    for requirement in REQUIRED + extras:
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier, requirement


def test_make_and_conda_install_from_the_constraints():
    python, _, pip = yaml.safe_load((PROJECT / "environment.yml").read_text())["dependencies"]
    assert pip["pip"] == ["--constraint constraints.txt", "--editable ."]
    version = python.removeprefix("python=")
    assert version in SpecifierSet(METADATA["requires-python"])
    assert f"for Python {version}." in (PROJECT / "constraints.txt").read_text()
    assert "--constraint constraints.txt" in (PROJECT / "Makefile").read_text()


def test_the_citation_has_this_version():
    assert yaml.safe_load((PROJECT / "CITATION.cff").read_text())["version"] == METADATA["version"]
