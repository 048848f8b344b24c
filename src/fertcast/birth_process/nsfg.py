"""The U.S. National Survey of Family Growth of 1982, and the Census Bureau's median incomes.

The column positions come from two public readers. The codes of race and outcome, and the weight's
decimal, are inferred from the data.
"""

import gzip
import zlib
from collections import defaultdict
from pathlib import Path

import pandas as pd

from fertcast.birth_process.covariate_paths import Covariates
from fertcast.birth_process.dates import UNKNOWN, month_text
from fertcast.errors import InputError

RECORD_LENGTH = 1500
# First and last column, counted from 1.
FIELDS = {
    "id": (1494, 1498),
    "pregnancy": (1499, 1500),
    "born": (12, 15),
    "interviewed": (841, 844),
    "weight": (976, 982),
    "race": (1005, 1005),
    "schooling": (1010, 1011),
    "parity": (1034, 1035),
    "married": (1037, 1040),
    "outcome": (313, 313),
    "ended": (20, 23),
    "born_alive": (15, 15),
}
RACES = {"1": "black", "2": "white", "3": "other"}
LIVE_BIRTH = "1"
MISSING_DATES = ("9797", "9898", "9999")
UNKNOWN_MONTH = 9000
INCOME_AGES, INCOME_UNIT = "25-34", 10_000


def _field(record: str, name: str) -> str:
    first, last = FIELDS[name]
    return record[first - 1 : last].strip()


def _date(record: str, name: str) -> str:
    """The file counts months from 1 = January 1900."""
    code = _field(record, name)
    if not code or code in MISSING_DATES:
        return code and UNKNOWN
    month = 12 * 1900 + int(code) % UNKNOWN_MONTH - 1
    return str(month // 12) if int(code) > UNKNOWN_MONTH else month_text(month)


def _records(path: Path) -> list[str]:
    remedy = "Delete it and retrieve it again."
    try:
        records = gzip.decompress(path.read_bytes()).decode("ascii").splitlines()
    except (gzip.BadGzipFile, EOFError, zlib.error, UnicodeDecodeError) as error:
        raise InputError(f"{path} is not the compressed NSFG 1982 file ({error}). {remedy}") from None
    for line, record in enumerate(records or [""], start=1):
        if len(record) != RECORD_LENGTH:
            raise InputError(f"{path}, line {line}: {len(record)} columns, not {RECORD_LENGTH}. {remedy}")
    return records


def read_nsfg(path: Path) -> pd.DataFrame:
    """Every woman, as the cells of a survey's CSV, with her race, schooling and stated parity."""
    women = {}
    children: dict[str, list[str]] = defaultdict(list)
    for line, record in enumerate(_records(path), start=1):
        if _field(record, "pregnancy") == "00":
            women[line] = {
                **{name: _field(record, name) for name in ("id", "schooling", "parity")},
                **{name: _date(record, name) for name in ("born", "interviewed", "married")},
                "weight": str(int(_field(record, "weight")) / 10),
                "race": RACES[_field(record, "race")],
            }
        elif _field(record, "outcome") == LIVE_BIRTH:
            children[_field(record, "id")] += [_date(record, "ended")] * int(_field(record, "born_alive"))
    cells = pd.DataFrame.from_dict(women, orient="index", dtype=object)
    births = pd.DataFrame([dict(enumerate(children[name], 1)) for name in cells["id"]], index=cells.index)
    return cells.join(births.fillna("").astype(object).add_prefix("birth_"))


def read_incomes(path: Path) -> Covariates:
    """Real median income at ages 25-34 by year, in $10,000 of 2019. Women's stands in for their wage.

    The series for ages 15-24 starts only in 1974, too late for these cohorts.
    """
    table = pd.read_csv(path).query("Age == @INCOME_AGES").rename(columns={"Year": "year"})
    incomes = table.pivot(index="year", columns="Sex", values="median_2019") / INCOME_UNIT
    return Covariates(str(path), pd.DataFrame({"male_income": incomes["Male"], "female_wage": incomes["Female"]}))
