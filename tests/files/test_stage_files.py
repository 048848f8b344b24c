import csv

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertcast.files.batches import in_order_of_population, read_populations, write_populations
from fertcast.files.joining import join_by_population
from fertcast.files.tables import population_ranges, read_table, write_json, write_table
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


def test_a_batch_reads_its_own_populations_whatever_their_names(tmp_path):
    rates = simulated_rates(LABELS, years=(2000, 2001))
    write_populations(rates, tmp_path / "rates")
    for names in (LABELS[:1], LABELS[3::2], []):
        expected = rates[rates["population"].isin(names)].sort_values("population", kind="stable", ignore_index=True)
        pd.testing.assert_frame_equal(read_populations(tmp_path / "rates", names), expected)


def test_parts_are_joined_in_order_of_population(tmp_path):
    rates = in_order_of_population(simulated_rates(LABELS, years=(2000, 2001)))
    parts, indexes = ([tmp_path / f"{number}.{suffix}" for number in range(3)] for suffix in ("csv", "json"))
    for names, part, index in zip((LABELS[::2], [], LABELS[1::2]), parts, indexes, strict=True):
        table = rates[rates["population"].isin(names)]
        write_table(table, part)
        write_json(population_ranges(table, part), index)
    join_by_population(parts, indexes, tmp_path / "joined.csv")
    write_table(rates, tmp_path / "whole.csv")
    assert (tmp_path / "joined.csv").read_bytes() == (tmp_path / "whole.csv").read_bytes()


@pytest.mark.parametrize("text", ["Year;Age;Women\r\n2020;15;100\r\n\r\n", "\ufeffyear,age,women\n2020,15,100.0\n"])
def test_women_are_read_as_spreadsheets_save_them(tmp_path, text):
    (tmp_path / "women.csv").write_text(text, encoding="utf-8")
    assert read_counts(tmp_path / "women.csv", "women")[0].to_numpy().tolist() == [[2020, 15, 100]]
