"""Public sources in the workflow. A mirror stands in for the network."""

import pytest

from running import run

pytestmark = pytest.mark.xdist_group("sources")
TARGET = "results/datasets/us-all/rates.csv"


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
