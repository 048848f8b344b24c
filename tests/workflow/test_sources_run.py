"""Public sources in the workflow. A mirror stands in for the network."""

import os
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest

from fertcast.reading.un_files import RATE_FILES
from running import run

pytestmark = pytest.mark.xdist_group("sources")
TARGET = "results/datasets/us-all/rates.csv"
QUICK = ["models=[freeze]", "horizon=3", "paths=100", "first_year=2010", "backtest={origins: [2020], horizon: 2}"]


@pytest.fixture
def no_network():
    """An environment whose proxy, a server of the test's own, refuses every connection."""
    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.01,), daemon=True).start()
        environment = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
        yield environment | {"https_proxy": f"http://127.0.0.1:{proxy.server_port}"}
        proxy.shutdown()


def test_a_source_saved_by_hand_is_checked_replaced_and_then_left_alone(shared_data, tmp_path):
    right = (shared_data / "mirror/heuser.dat").read_bytes()
    kept = tmp_path / "resources/raw/heuser.dat"
    kept.parent.mkdir(parents=True)
    kept.write_bytes(right[:9000])
    assert "resources/raw/heuser.dat is cut off or altered" in run(tmp_path, TARGET, succeeds=False)
    assert not (tmp_path / "results").exists()

    run(tmp_path, TARGET, f"mirror={shared_data / 'mirror'}")
    assert kept.read_bytes() == right and kept.with_suffix(".dat.rejected").read_bytes() == right[:9000]

    assert "Nothing to be done" in run(tmp_path, TARGET, "mirror=nowhere")
    run(tmp_path, "resources/raw/heuser.dat", "--forceall", "--config", "mirror=nowhere")
    assert kept.read_bytes() == right


def test_countries_without_the_uns_files_says_what_to_do(tmp_path):
    output = run(tmp_path, "--config", "countries=[Kenya]", succeeds=False)
    assert output.count("/wpp2024/") == 8 and "heuser" not in output
    assert "download=true" in output.splitlines()[-1] and "mirror=FOLDER" in output.splitlines()[-1]


def test_a_dry_run_catches_a_wrong_country_before_any_download(tmp_path, no_network):
    output = run(
        tmp_path, "-n", "--config", "countries=[Japan, Kenia]", "download=true", succeeds=False, env=no_network
    )
    assert "Did you mean Kenya (KEN)?" in output and not (tmp_path / "resources").exists()


def test_a_dry_run_asks_no_server_and_says_what_it_cannot_check(tmp_path, no_network, capsys):
    output = run(tmp_path, "-n", "--config", "countries=[Japan, Middle Earth]", "download=true", env=no_network)
    assert "'Middle Earth' can be checked only once" in output
    # The proxy logs each request to this process's standard error.
    assert "CONNECT" not in capsys.readouterr().err


def test_a_dry_run_checks_aggregates_against_the_mirrors_list(shared_data, tmp_path):
    keys = ["countries=[West Africa]", f"mirror={shared_data / 'mirror'}"]
    assert "Did you mean Western Africa" in run(tmp_path, "-n", "--config", *keys, succeeds=False)


def test_the_eight_files_of_0_2_0_do_without_a_network_and_births_can_be_added(shared_data, tmp_path, no_network):
    (tmp_path / "resources/raw").mkdir(parents=True)
    for name in RATE_FILES:
        shutil.copy(shared_data / "mirror" / name, tmp_path / "resources/raw")
    results = tmp_path / "results/datasets/un"
    targets = [f"results/datasets/un/{name}.csv" for name in ("forecasts", "notes", "compare")]
    command = [*targets, "--config", "countries=[Japan]", *QUICK]

    run(tmp_path, *command, "download=true", env=no_network)
    without_births = pd.read_csv(results / "forecasts.csv")
    [note] = pd.read_csv(results / "notes.csv").query("kind == 'no_births'")["message"]
    assert "births" not in set(without_births["measure"]) and "To add births" in note

    run(tmp_path, *command, f"mirror={shared_data / 'mirror'}", env=no_network)
    forecasts = pd.read_csv(results / "forecasts.csv").set_index(["measure", "year"])["point"].sort_index()
    compared = pd.read_csv(results / "compare.csv").set_index("year")
    assert forecasts["tfr"].tolist() == without_births.query("measure == 'tfr'")["point"].tolist()
    for measure in ("births", "people"):
        assert forecasts[measure].loc[2025] == pytest.approx(compared.loc[2025, measure], rel=0.03)
    assert [path.name for path in (tmp_path / "resources/raw/people").iterdir()] == [
        "ddf--datapoints--population--by--country-jpn--age--gender--year.csv"
    ]
    assert "Nothing to be done" in run(tmp_path, *command, env=no_network)
