import hashlib
import json
import re
from dataclasses import replace

import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from fertcast.files.tables import write_table
from fertcast.notes import Kind, Level
from fertcast.papers import scorecard
from fertcast.report.digest.page_share import page_share
from fertcast.report.notes import ReportedNote
from fertcast.report.page import build, papers
from fertcast.report.page.embedding import packed, script_json, share_room, shelved, size_of
from fertcast.report.page.provenance import provenance
from fertcast.report.wording import DATA_LABELS
from reported import awkward_rates, digest_of, page_of, unpacked
from support.exhibits import about


@pytest.fixture(scope="module")
def digest(tmp_path_factory):
    return digest_of(tmp_path_factory.mktemp("awkward"), awkward_rates())


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    """Made-up results under Thompson et al.'s name."""
    folder = tmp_path_factory.mktemp("papers") / "thompson1989"
    folder.mkdir()
    card = scorecard.Scorecard(folder.name, "calibrated")
    card.add("Table 2", "first", "1.710", 1.7104)
    card.add("Table 2", "second", "1.800", 1.9, why="A <reason>.")
    card.add("Table 2", "third", "1200", None, data="original")
    card.add("Table 2", "fourth", "3", 3, is_input=True)
    card.add("Table 2", "fifth", "3", 3, data="printed-parameters")
    write_table(card.to_frame(), folder / "scorecard.csv")
    table = pd.DataFrame({"year": [1984], "tfr": [1.71044], "tfr_published": ["1.710"], "data": "calibrated"})
    for name in about(folder.name)["tables"]:
        write_table(table, folder / f"{name}.csv")
    for name in about(folder.name)["figures"]:
        Figure((0.3, 0.2), dpi=100).savefig(folder / f"{name}.png")
    totals = scorecard.totals(card.to_frame()).astype(str).to_dict("records")
    return papers.paper_section(folder, totals, scorecard.VERDICTS)


def embedded(page):
    return [json.loads(text) for text in re.findall(r'<script type="application/json">(.*?)</script>', page)]


@given(st.text() | st.sampled_from(["</script>", "<!--", "\\u003c", "\\<"]))
def test_any_label_is_embedded_as_text(label):
    assert "<" not in script_json(label)
    assert json.loads(script_json(label)) == label


def test_the_page_refers_to_no_other_file(digest, paper):
    page = re.sub(r"<script>.*?</script>", "", page_of(digest, papers=[paper]), flags=re.DOTALL)
    assert "default-src 'none'" in page
    targets = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert all(target.startswith(("data:", "#")) for target in targets)
    assert all(f'id="{target[1:]}"' in page for target in targets if target.startswith("#"))
    assert "url(" not in page


@pytest.mark.parametrize("papers_first", [True, False])
def test_a_run_of_the_papers_opens_on_them_and_a_users_dataset_stays_first(digest, paper, papers_first):
    page = page_of(digest, papers=[paper], papers_first=papers_first)
    order = ["papers", "thompson1989", "dataset-1"] if papers_first else ["dataset-1", "papers", "thompson1989"]
    assert re.findall(r'<section id="([^"]*)"', page) == [*order, "provenance"]
    assert re.findall(r'href="#([^"]*)"', page.partition("</nav>")[0]) == [order[0], "top", *order, "provenance"]


def test_what_the_intervals_of_people_leave_out_is_not_folded_away(digest):
    notes = [ReportedNote(kind, Level.INFO, "", "", f"About `{kind}`.") for kind in (Kind.PEOPLE, Kind.DATA)]
    unfolded = page_of(replace(digest, notes=notes)).partition("<details")[0]
    assert "About <var>people</var>." in unfolded and "<var>data</var>" not in unfolded


def test_a_papers_steps_stand_under_their_dataset(digest, tmp_path):
    folder, listed = tmp_path / "test" / "thompson1989", about("thompson1989")["analysis"]
    folder.mkdir(parents=True)
    for name in listed["tables"]:
        write_table(pd.DataFrame({"order": [1], "aic": [-1234.5678]}), folder / f"{name}.csv")
    for name in listed["figures"]:
        Figure((0.3, 0.2), dpi=100).savefig(folder / f"{name}.png")
    section = page_of(digest, analyses=[papers.analysis_section(folder)]).partition('id="provenance"')[0]
    assert "The steps of Thompson et al. (1989) on these rates" in section
    assert (section.count("<td>-1235"), section.count("<img ")) == (len(listed["tables"]), len(listed["figures"]))


def test_pictures_that_do_not_fit_are_named_instead(digest, paper, monkeypatch):
    monkeypatch.setattr(build, "MOST_PICTURE_BYTES", 2 * len(paper["figures"][0]["src"]))
    page = page_of(digest, papers=[paper])
    assert page.count('class="zoom"') == 2 and "It is figure-3.png." in page


def test_the_page_knows_every_kind_of_data():
    assert set(DATA_LABELS) >= {*scorecard.DATA_KINDS, "estimates"}


def test_a_full_page_drops_details_first_and_says_so(digest):
    whole, details = page_of(digest), page_share(digest)["details"]
    assert "To stay small" not in whole
    limit = len(whole.encode()) - sum(map(len, details[3:])) + 1000
    page = page_of(digest, most_bytes=limit)
    assert len(page.encode()) <= limit
    assert [len(embedded(page)[0][key]) for key in ("populations", "details")] == [11, 3]
    assert "every chart for the first 3" in page


@given(st.lists(st.integers(1, 300), min_size=1, max_size=5), st.integers(2000, 60_000))
def test_datasets_share_the_room(counts, room):
    datasets = [{"populations": ["p"] * n, "outlines": ["o" * 7] * n, "details": ["d" * 97] * n} for n in counts]
    sizes = [size_of(one) for one in share_room(datasets, room)]
    assert sum(sizes) <= room
    assert all(size >= min(110 * count, room // len(counts) - 110) for size, count in zip(sizes, counts, strict=True))


def test_packing_stops_when_no_page_could_hold_more():
    texts = shelved([["서울"]] * 9, 2 * len(packed(["서울"])) + 1)
    assert [unpacked(text) for text in texts] == [["서울"]] * 3


def test_provenance_has_checksums_and_no_folders(tmp_path):
    file = tmp_path / "mine.csv"
    file.write_bytes(b"year,age,rate\n")
    settings = {"datasets": {"rates": {"rates": str(file), "where": {"women": "a/b"}}}, "horizon": 15}
    found = provenance({}, [["mine: rates", str(file)]], settings)
    assert found["inputs"][0]["sha256"] == hashlib.sha256(b"year,age,rate\n").hexdigest()
    assert yaml.safe_load(found["config"])["datasets"] == {"rates": {"rates": "mine.csv", "where": {"women": "a/b"}}}
    assert str(tmp_path) not in str(found)
    further = {"people": {"file": str(file)}, "monthly_births": str(file), "groups": str(file)}
    assert str(tmp_path) not in provenance({}, [], further)["config"]
