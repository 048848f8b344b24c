import re

import pandas as pd
import pytest
from matplotlib.figure import Figure

from fertcast.files.tables import write_table
from fertcast.papers.scorecard import VERDICTS, Margin, Place, Scorecard, totals
from fertcast.report.page.build import build_page
from fertcast.report.page.papers import paper_section
from fertcast.report.page.provenance import provenance
from support.exhibits import about

PRINTED, COMPUTED = ["1.710", "1.720", "1.730", "1.740"], [1.7104, 1.725, 1.9, 2.0]


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    """Made-up results under Thompson et al.'s name. Table 2 has one column, which Table 3 repeats."""
    folder = tmp_path_factory.mktemp("papers") / "thompson1989"
    folder.mkdir()
    card = Scorecard(folder.name, "calibrated")
    for row, (printed, computed) in enumerate(zip(PRINTED, COMPUTED, strict=True)):
        places = [Place("table-2", row, "tfr"), Place("table-3", row, "tfr")]
        options = {"finding": "Table 2: tfr", "close": Margin(0.01, "a rule"), "why": "A <reason>."}
        card.add("Table 2", f"row {row}", printed, computed, shown_in=places, **options)
    card.add_claim("Claims", "it rises", True, "By 2.")
    card.add("Text", "an input", "3", 3, is_input=True)
    card.add("Text", "a replay", "3", 3, data="printed-parameters")
    write_table(card.to_frame(), folder / "scorecard.csv")
    table = pd.DataFrame({"year": range(4), "tfr": COMPUTED, "tfr_published": PRINTED, "warning": ""})
    for name in about(folder.name)["tables"]:
        write_table(table.assign(data="calibrated"), folder / f"{name}.csv")
    for number, name in enumerate(about(folder.name)["figures"], start=1):
        Figure((number / 10, 0.2), dpi=100).savefig(folder / f"{name}.png")
    counted = totals(card.to_frame()).assign(outcome="It went well.")
    return paper_section(folder, counted.astype(str).to_dict("records"), VERDICTS)


@pytest.fixture(scope="module")
def page(paper):
    return build_page([], [], [paper], provenance({}, [], {}))


def test_findings_are_counted_beside_numbers(paper, page):
    assert [(total["findings"], total["verdicts"]) for total in paper["totals"]] == [
        ({"reproduced": 1, "differs": 1}, {"reproduced": 2, "close": 1, "differs": 2}),
        ({"reproduced": 1}, {"reproduced": 1}),
    ]
    assert "2 findings computed from data" in page and "5 numbers computed from data" in page
    assert paper["findings"][0] == {
        "name": "Table 2: tfr",
        "verdict": "differs",
        "counts": {"reproduced": 1, "close": 1, "differs": 2},
        "remark": "A <reason>.",
    }


def test_each_cell_shows_its_verdict_and_a_difference_its_reason(paper, page):
    unscored, second, third = paper["tables"][:3]
    assert [row[1][1] for row in second["rows"]] == ["is-reproduced", "is-close", "is-differs", "is-differs"]
    assert second["reasons"] == {0: ("", 2), 2: ("A <reason>.", 2)}
    assert third["rows"] == second["rows"] and not unscored["reasons"]
    assert re.search(r'"is-differs">1.9000<td class="published">1.730\s*<td rowspan="2"[^>]*><div>A &lt;reason', page)


def test_a_table_shows_no_empty_column_and_names_its_data_once(paper, page):
    assert [heading["name"] for heading in paper["tables"][0]["headings"]] == ["year", "tfr"]
    assert list(paper["data"]) == ["calibrated", "printed-parameters"]
    assert '<p class="callout"><span class="badge stand-in">Stand-in data: calibrated</span>' in page


def test_the_summary_has_the_outcome_and_then_figure_7(page):
    summary = page[page.index('id="papers"') : page.index('id="thompson1989"')]
    assert summary.index("It went well.") < summary.index("2 findings") < summary.index('width="70"')
