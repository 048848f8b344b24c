import os
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pandas as pd
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from fertcast.locations import PROJECT
from imports import imports
from running import copy_checkout, run
from simulated import simulated_rates

PYPROJECT = tomllib.loads((PROJECT / "pyproject.toml").read_text())
METADATA = PYPROJECT["project"]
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


def test_the_wheel_holds_every_resource_but_the_downloads():
    included = PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    resources = {f"resources/{path.name}" for path in (PROJECT / "resources").iterdir() if path.name[0] != "."}
    assert {name for name in included if name.startswith("resources")} == resources - {"resources/raw"}


def test_ci_does_not_run_without_the_data_unless_it_is_told_to(tmp_path):
    environment = os.environ | {"FERTCAST_DATA": str(tmp_path)}
    done = subprocess.run(["bash", PROJECT / ".ci/run"], env=environment, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1 and ".ci/run --without-data" in done.stderr


def test_the_citation_has_this_version():
    assert yaml.safe_load((PROJECT / "CITATION.cff").read_text())["version"] == METADATA["version"]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """How to run a copy that pip built from a git URL, beside this environment, whose dependencies it borrows."""
    source, site = copy_checkout(tmp_path_factory.mktemp("source")), tmp_path_factory.mktemp("site packages")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], ["commit", "--message", "A copy"]):
        subprocess.run([*git, *command], cwd=source, check=True, capture_output=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--no-compile", "--target", site, f"git+{source.as_uri()}"], check=True)
    shutil.rmtree(source)
    return site, {"command": [site / "bin/fertcast", "run"], "env": os.environ | {"PYTHONPATH": str(site)}}


@pytest.mark.xdist_group("installed")
def test_an_installed_copy_forecasts_a_file(installed, tmp_path):
    site, options = installed
    simulated_rates(years=(2000, 2019)).to_csv(tmp_path / "mine.csv", index=False)
    assert "2034" in run(tmp_path, "mine.csv", "models=[pooled]", **options)
    where = [sys.executable, "-c", "from fertcast.locations import PROJECT; print(PROJECT)"]
    assert subprocess.check_output(where, env=options["env"], text=True).startswith(str(site))
    assert "examples:" in run(tmp_path, "--help", **options)


@pytest.mark.xdist_group("installed")
def test_an_installed_copy_forecasts_countries_by_name(installed, shared_data, tmp_path):
    mirror = shared_data / "mirror"
    (tmp_path / "own.csv").write_text("population,source,year,tfr\nIvory Coast,Ministry,2040,3.5\n")
    keys = ["countries=[south korea, CIV]", "until=2040", "first_year=2000", "models=[freeze]", "compare=own.csv"]
    output = run(tmp_path, "--config", *keys, f"mirror={mirror}", **installed[1])
    assert (
        "UN estimate 2023" in output
        and "Births and total fertility rate" in output
        and "UN's estimates" in output
        and len(output.splitlines()) <= 25
    )
    assert not (tmp_path / "resources/raw/heuser.dat").exists()
    assert [path.name for path in tmp_path.glob("results/*/*")] == ["un"]
    compared = pd.read_csv(tmp_path / "results/datasets/un/compare.csv").set_index(["population", "source", "year"])
    assert compared.loc[("Cote d'Ivoire", "Ministry", 2040), "tfr"] == 3.5
    for column, file in (("tfr", "tfrprojMed.txt"), ("lo80", "tfrproj80l.txt"), ("hi95", "tfrproj95u.txt")):
        published = pd.read_csv(mirror / file, sep="\t", index_col="country_code").loc[410, "2100"]
        assert compared.loc[("Republic of Korea", "UN WPP 2024", 2100), column] == published
    assert "World Population Prospects" in (tmp_path / "results/index.html").read_text(encoding="utf-8")
