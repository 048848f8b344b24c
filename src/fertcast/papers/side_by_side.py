"""A paper's table with each printed column beside the computed one."""

import pandas as pd


def side_by_side(computed: pd.DataFrame, printed: pd.DataFrame, keys: list[str], data: str) -> pd.DataFrame:
    """The rows of `computed`, with `x_published` after each column `x` that `printed` has too."""
    published = printed.astype(computed[keys].dtypes.to_dict()).set_index(keys).add_suffix("_published")
    table = computed.join(published, on=keys).fillna(dict.fromkeys(published, ""))
    order = [name for column in computed for name in (column, f"{column}_published") if name in table]
    return table[order].assign(data=data)
