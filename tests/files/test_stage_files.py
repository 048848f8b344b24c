import csv

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertcast.files.batches import read_batch, read_counterpart, write_batches
from fertcast.files.tables import read_json, read_table, write_table
from fertcast.reading.counts import read_counts
from simulated import simulated_rates

LABELS = ["=1+1", "+a", "-b", "@c", "'=d", "'e", "NA", "NO", "007", "-1", 'a,"b"\nc', "서울", "null"]


@given(st.lists(st.sampled_from(LABELS), min_size=1))
def test_labels_and_numbers_survive_and_no_cell_is_a_formula(tmp_path_factory, labels):
    path = tmp_path_factory.mktemp("table") / "table.csv"
    table = pd.DataFrame({"population": labels, "rate": 0.1 + 0.2})
    write_table(table, path)
    pd.testing.assert_frame_equal(read_table(path), table, check_exact=True)
    with path.open(encoding="utf-8", newline="") as stream:
        assert all(row[0] == "-1" or row[0][0] not in "=+-@" for row in csv.reader(stream))


@pytest.mark.parametrize("size", [1, 4, None])
def test_batches_hold_each_population_once_and_find_their_earlier_release(tmp_path, size):
    files = {name: (tmp_path / f"{name}.csv", tmp_path / f"{name}.json") for name in ("new", "old")}
    rates = simulated_rates(LABELS[2:], years=(2000, 2001))
    write_batches(rates, *files["new"], size)
    write_batches(simulated_rates(LABELS[:-2], years=(2000, 2000)), *files["old"], 3)
    batches = [read_batch(*files["new"], number) for number in range(len(read_json(files["new"][1])["offsets"]) - 1)]
    joined = pd.concat([batch.rates for batch in batches], ignore_index=True)
    pd.testing.assert_frame_equal(joined, rates.sort_values(["population", "year", "age"], ignore_index=True))
    earlier = [name for batch in batches for name in read_counterpart(batch, *files["old"])["population"].unique()]
    assert sorted(earlier) == sorted(LABELS[:-2])


@pytest.mark.parametrize("text", ["Year;Age;Women\r\n2020;15;100\r\n\r\n", "\ufeffyear,age,women\n2020,15,100.0\n"])
def test_women_are_read_as_spreadsheets_save_them(tmp_path, text):
    (tmp_path / "women.csv").write_text(text, encoding="utf-8")
    assert read_counts(tmp_path / "women.csv", "women")[0].to_numpy().tolist() == [[2020, 15, 100]]
