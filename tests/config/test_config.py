import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
import yaml

import fertcast
from fertcast.cli import main
from fertcast.config import manual
from fertcast.config.files import has_settings
from fertcast.config.project import own_datasets, project_settings
from fertcast.config.settings import call_settings
from fertcast.errors import InputError
from fertcast.forecasting.model_paths import Estimation, Sampling
from fertcast.locations import PROJECT
from fertcast.models.gamma import GammaOptions
from simulated import simulated_rates

DEFAULTS = project_settings({})


def test_the_generated_page_is_current_and_the_template_holds_the_defaults():
    assert (PROJECT / "docs/configuration.md").read_text(encoding="utf-8") == manual.page_text(), "run make docs"
    assert (PROJECT / "config.yaml").read_text(encoding="utf-8") == manual.config_text(), "run make docs"
    assert yaml.safe_load(manual.config_text()) == DEFAULTS == project_settings(DEFAULTS)


def test_the_library_has_the_defaults_of_the_schema():
    assert json.loads(json.dumps(asdict(GammaOptions()))) == DEFAULTS["gamma"]
    assert asdict(Sampling()).items() <= DEFAULTS.items()
    assert call_settings({}, "test").estimation.options("none") == Estimation().options("none")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"horizn": 3}, "`horizn` is not a known key. Did you mean `horizon`"),
        ({"gamma": {"wieght": 3}}, "`gamma.wieght`.*`weight`"),
        ({"cross_lags": 0}, "Did you mean `gamma.cross_lags`"),
        ({"datasets": {"a": {"rates": "a.csv", "sheeet": 1}}}, "`datasets.a.sheeet`.*`sheet`"),
        ({"datasets": {"a": {}}}, "'rates' is a required"),
        ({"rates": "a.csv", "where": {"geo": False}}, "put the value in quotes"),
        ({"horizon": 10_000}, "`horizon`.*maximum of 200"),
        ({"horizon": 2.5}, "`horizon`: 2.5 is not a whole number. It means: Years to forecast"),
        ({"save_paths": True}, "not a whole number. It means: Also write this many"),
        ({"females_date": "June"}, "'June' is not one of end, start, middle"),
        ({"ultimate": 1.5}, "not a mapping.*Its keys are year, "),
        ({"ultimate": {"North": 1.5}}, "For a population, write {North: {year"),
        ({"total": "Sweden"}, "move `total` under its dataset"),
        ({"levels": [0.8]}, "`levels`.*minimum of 1"),
        ({"tfr_floor": float("nan")}, "`tfr_floor`"),
        ({"models": ["gama"]}, "Did you mean 'gamma'"),
        ({"previous": "old.csv"}, "`previous` is about the file named by `rates`"),
        ({"rates": __file__, "countries": "all"}, "each run alone"),
        ({"countries": ["SE", False]}, "put the value in quotes"),
        ({"countries": []}, "`countries`"),
        ({"countries": "all", "sheet": 1}, "`sheet` is about the file named by `rates`"),
        ({"compare": __file__}, "Set `rates` or `countries` too"),
        ({"countries": "all", "compare": "absent.csv"}, "absent.csv, which does not exist"),
        ({"rates": "absent.csv"}, "absent.csv, which does not exist"),
        ({"datasets": {"../up": {"rates": __file__}}}, "cannot be a folder"),
        ({"datasets": {"us-white": {"rates": __file__}}}, "cannot be a folder"),
    ],
)
def test_a_bad_setting_is_named(given, message):
    with pytest.raises(InputError, match=message):
        own_datasets(project_settings(given))


def test_values_from_the_command_line_get_their_types():
    given = {
        "download": "true",
        "gamma": {"weight": "2", "bias": "false"},
        "models": "gamma,freeze",
        "levels": 90,
    }
    settings = project_settings(given | {"intervention_years": "2020,2021"})
    assert settings["gamma"] == DEFAULTS["gamma"] | {"weight": 2, "bias": False}
    assert [settings[key] for key in ("download", "models", "levels")] == [True, ["gamma", "freeze"], [90]]
    assert settings["intervention_years"] == [2020, 2021]


def test_a_dataset_inherits_what_it_does_not_set():
    given = {
        "horizon": 30,
        "gamma": {"weight": 2},
        "datasets": {"a": {"rates": __file__, "gamma": {"bias": False}}},
    }
    own = own_datasets(project_settings(given))["a"]
    assert (own["horizon"], own["gamma"]["weight"], own["gamma"]["bias"]) == (30, 2, False)


def test_a_file_name_becomes_a_harmless_dataset_name(tmp_path):
    file = tmp_path / "é $(x);{y}'.csv"
    file.touch()
    assert list(own_datasets(project_settings({"rates": str(file)}))) == ["é __x___y__"]


def test_countries_run_alone():
    settings = project_settings({"countries": [404, "Niger"], "datasets": {"a": {"rates": __file__}}})
    assert settings["countries"] == ["404", "Niger"] and not settings["papers"]
    assert list(own_datasets(settings)) == ["un"]


@pytest.mark.parametrize("names", [("usa", "USA"), ("US-White",)])
def test_names_that_differ_in_case_are_refused_only_where_the_disk_ignores_it(names, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = project_settings({"datasets": {name: {"rates": __file__} for name in names}})

    def exists_in_any_case(path):
        return path.name.lower() in [entry.name.lower() for entry in path.parent.iterdir()]

    monkeypatch.setattr(Path, "exists", lambda path: path.name in [entry.name for entry in path.parent.iterdir()])
    assert tuple(own_datasets(settings)) == names
    monkeypatch.setattr(Path, "exists", exists_in_any_case)
    with pytest.raises(InputError, match="would share a folder"):
        own_datasets(settings)
    assert not list(tmp_path.iterdir())


def test_python_calls_take_numpy_values_and_name_a_misspelt_option():
    rates = simulated_rates()
    table = fertcast.forecast(rates, "freeze", origin=rates["year"].max(), horizon=np.int64(2), levels=[66.7])
    assert list(table) == [
        "population",
        "model",
        "origin",
        "year",
        "measure",
        "age",
        "point",
        "lo66.7",
        "hi66.7",
    ]
    with pytest.raises(InputError, match="Did you mean `tfr_floor`"):
        fertcast.forecast(rates, tfr_flor=1)
    with pytest.raises(InputError, match="`compare` is a key of the workflow only"):
        fertcast.forecast(rates, compare="others.csv")
    with pytest.raises(InputError, match=r"Give it to fertcast\.read_rates"):
        fertcast.forecast(rates, per=1000)
    with pytest.raises(InputError, match="does not take `hold_from_age`"):
        fertcast.backtest(rates, hold_from_age=40)


def test_init_writes_an_example_that_inspect_reads_and_overwrites_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "config.yaml").write_text("horizon: 5\n")
    assert main(["init"]) == main(["inspect", "example-rates.csv"]) == 0
    assert "Simulated example" in capsys.readouterr().out
    assert (tmp_path / "config.yaml").read_text() == "horizon: 5\n"
    assert main(["inspect", "absent.csv"]) == 1
    assert "absent.csv" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"seed: 1\nlevels: [80\nhorizon: 3\n", "line 2: "),
        (b"gamma:\n\tweight: 2\n", "line 2: "),
        (b'seed: 1\nrates: "C:\\data\\x.csv"\n', "line 2: .*single quotes"),
        (b"rates: mine.csv\nseed: 1\nrates: null\n", "line 3: `rates` is already set on line 1"),
        (b"gamma:\n  weight: 2\n  weight: 3\n", "line 3: `weight` is already set on line 2"),
        (b"horizon=3\n", "line 1: this is no setting"),
        ("rates: Süd.csv".encode("cp1252"), "UTF-8"),
        ("horizon: 3".encode("utf-16-le"), "UTF-8"),
    ],
)
def test_a_malformed_config_file_is_named_by_line(tmp_path, text, message):
    (tmp_path / "config.yaml").write_bytes(text)
    with pytest.raises(InputError, match=f"config.yaml.*{message}"):
        has_settings(tmp_path / "config.yaml")


def test_a_config_file_of_comments_sets_nothing(tmp_path):
    (tmp_path / "config.yaml").write_text("# horizon: 3\n")
    assert not has_settings(tmp_path / "config.yaml") and has_settings(PROJECT / "config.yaml")
