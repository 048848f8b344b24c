import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertcast.files import tables
from fertcast.files.tables import write_table

ROW = st.tuples(
    st.floats(),
    st.none() | st.integers(-5, 3000),
    st.sampled_from(["nan", "a,b", 'say "x"', "two\nlines", "서울", "", None]),
    st.sampled_from([1, 1.0, True, "1", None]),
    st.booleans(),
)


def written(table, *options):
    stream = io.BytesIO()
    write_table(table, stream, *options)
    return stream.getvalue().decode()


@pytest.mark.parametrize("digits", [None, 12])
@given(st.lists(ROW, max_size=8))
def test_the_bytes_are_those_that_pandas_writes(digits, rows):
    kinds = {"point": float, "age": "Int64", "a,name": "str", "mixed": object, "held": bool}
    table = pd.DataFrame(rows, columns=list(kinds), dtype=object).astype(kinds)
    for part in (table, table[["point"]]):
        expected = part.to_csv(index=False, lineterminator="\n", float_format=digits and f"%.{digits}g")
        assert written(part, digits) == expected


def test_a_long_table_loses_no_row(monkeypatch):
    monkeypatch.setattr(tables, "ROWS_AT_ONCE", 3)
    assert written(pd.DataFrame({"n": np.arange(7)})).split() == list("n0123456")


@pytest.mark.parametrize("digits", [None, 12])
def test_numbers_of_every_size_and_ties_are_written_as_python_writes_them(digits):
    rng = np.random.default_rng(0)
    sizes = 10.0 ** rng.integers(-8, 14, 20_000)
    ties = (rng.integers(10**11, 10**12, len(sizes)) + 0.5) / 1e12 * sizes
    edges = [np.nextafter(sizes, 0), sizes, np.nextafter(sizes, np.inf), sizes * (1 - 4e-13), sizes * (1 - 6e-13)]
    values = np.concatenate([rng.normal(size=len(sizes)) * sizes, ties, *(edge[:200] for edge in edges)])
    expected = [f"{value:.12g}" if digits else repr(value) for value in values.tolist()]
    assert written(pd.DataFrame({"x": values}), digits).split()[1:] == expected
