"""The list of results and the folder's lock, without a run."""

import errno
from pathlib import Path

import pytest

from fertcast.errors import InputError
from support import lock
from support.result_list import ResultList

RESULTS = Path("results")
TABLE, PAGE = RESULTS / "datasets/a/table.csv", RESULTS / "index.html"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TABLE.parent.mkdir(parents=True)


def read_list():
    return ResultList(RESULTS, was_written_earlier=lambda path: False)


def test_a_file_that_was_set_aside_is_not_overwritten_by_the_next():
    for text in ("first", "second"):
        PAGE.write_text(text)
        listed = read_list()
        listed.make_way_for([PAGE])
        PAGE.write_text("fertcast's")
        listed.record([PAGE])
    assert [path.read_text() for path in sorted(RESULTS.glob("index.set-aside-*.html"))] == ["first", "second"]


def test_what_a_killed_run_wrote_is_not_taken_for_the_users():
    read_list().make_way_for([PAGE])
    PAGE.write_text("fertcast's")
    assert read_list().make_way_for([PAGE]) == {}


def test_a_run_that_does_not_remake_an_edited_result_does_not_adopt_it():
    TABLE.write_text("fertcast's")
    read_list().record([TABLE])
    TABLE.write_text("edited")
    read_list().record([])
    read_list().remove_all_but(set(), [TABLE.parent])
    assert list(read_list().make_way_for([TABLE])) == [TABLE]


def test_an_earlier_releases_results_begin_the_list():
    for path in (TABLE, PAGE):
        path.write_text("text")
    listed = ResultList(RESULTS, was_written_earlier=lambda path: path == TABLE)
    assert list(listed.make_way_for([TABLE, PAGE])) == [PAGE]


def test_a_file_stands_for_the_lock_where_the_system_has_none(monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    at_exit = []
    monkeypatch.setattr(lock.fcntl, "flock", unsupported)
    monkeypatch.setattr(lock.atexit, "register", lambda release, **_: at_exit.append(release))
    lock.LOCK.parent.mkdir()
    lock.lock_folder()
    with pytest.raises(InputError, match=r"another run is working.*delete .*fertcast-running"):
        lock.lock_folder()
    at_exit.pop()()
    lock.lock_folder()
