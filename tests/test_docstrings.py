"""The public functions' docstrings, from which the manual's reference is made, are complete and true."""

import doctest
import inspect
import re
import tomllib

import pytest

import fertcast
from fertcast.config.schema import project_schema
from fertcast.locations import PROJECT

FUNCTIONS = [name for name in fertcast.__all__ if inspect.isfunction(getattr(fertcast, name))]
KEYS = project_schema()["properties"]
# In `backtest`, these two arguments stand for the keys of that section.
BACKTEST_KEYS = KEYS["backtest"]["properties"]


def parameters(name):
    return inspect.signature(getattr(fertcast, name)).parameters


@pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_example_runs(name, tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    if name == "read_countries":
        # With a full cache, the example's `download=True` fetches nothing.
        fertcast.read_countries("Kenya", mirror=request.getfixturevalue("shared_data") / "mirror")
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(getattr(fertcast, name)), {}, name, None, None)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted and not failed


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_argument_is_named_and_explained(name):
    assert all(one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL) for one in parameters(name).values())
    section = re.search(r"Parameters\n-+\n(.*?)\n\nReturns\n", inspect.getdoc(getattr(fertcast, name)), re.DOTALL)[1]
    # An entry is one or more names, perhaps a type, and an indented explanation.
    entries = re.findall(r"^(\w+(?:, \w+)*)(?: : .*)?\n    \S", section, re.MULTILINE)
    assert sorted(", ".join(entries).split(", ")) == sorted(parameters(name))
    assert " : {" not in section, "the reference would show the first choice in braces as the default"


@pytest.mark.parametrize("name", ["read_rates", "read_countries", "forecast", "sample_paths", "backtest"])
def test_each_default_is_the_schemas(name):
    keys = KEYS | (BACKTEST_KEYS if name == "backtest" else {})
    with_defaults = {key: one.default for key, one in parameters(name).items() if one.default is not one.empty}
    assert with_defaults.keys() - keys.keys() <= {"model", "min_years"}
    for key in with_defaults.keys() & keys.keys():
        default, expected = with_defaults[key], {} if "properties" in keys[key] else keys[key]["default"]
        if isinstance(expected, dict) or expected == "auto":
            expected = None
        assert (list(default) if isinstance(default, tuple) else default) == expected, key


def test_the_reference_has_every_public_name():
    page = (PROJECT / "docs/python.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"^::: fertcast\.(\w+)$", page, re.MULTILINE)) == sorted(fertcast.__all__)


def test_the_version_is_that_of_the_package():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert fertcast.__version__ == project["version"]
