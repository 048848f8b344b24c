"""A paper's table with each printed column beside the computed one."""

import pandas as pd


def beside_printed(computed: pd.DataFrame, printed: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The rows of `computed`, with `x_published` after each column `x` that `printed` has too."""
    published = printed.astype(computed[keys].dtypes.to_dict()).set_index(keys).add_suffix("_published")
    table = computed.join(published, on=keys)
    return table[[name for column in computed for name in (column, f"{column}_published") if name in table]]


def side_by_side(computed: pd.DataFrame, printed: pd.DataFrame, keys: list[str], data: str) -> pd.DataFrame:
    """The same for printed text, which is empty where the paper has none, labelled with the data used."""
    table = beside_printed(computed, printed, keys)
    return table.fillna(dict.fromkeys(table.columns.difference(computed.columns), "")).assign(data=data)
