import pandas as pd

from fertcast.console.papers import outcome_lines
from fertcast.files.tables import write_table
from fertcast.papers.scorecard import FROM_PRINT, Scorecard, totals


def test_each_paper_has_one_line_in_a_table_or_on_a_narrow_screen_as_a_sentence(tmp_path):
    miller, heckman = Scorecard("miller1986", "original"), Scorecard("heckman1989", "simulated")
    miller.add_claim("Text", "it rises", True, "")
    miller.add_claim("Text", "it falls", False, "")
    miller.add("Text", "a replay", "3", 3, data=FROM_PRINT)
    heckman.add_untested_claim("Text", "it rises", "No data.")
    counted = totals(pd.concat([miller.to_frame(), heckman.to_frame()])).assign(outcome=["Good.", "", "None."])
    write_table(counted, tmp_path / "totals.csv")
    assert outcome_lines(tmp_path / "totals.csv", 80) == [
        "  paper               data       findings agree  outcome",
        "  Miller              original   1 of 2          Good.",
        "  Heckman and Walker  simulated                  None.",
    ]
    assert outcome_lines(tmp_path / "totals.csv", 40) == [
        "Miller (original data): Good. In all, 1 of 2 findings agree.",
        "Heckman and Walker (simulated data): None.",
    ]
