"""Downloads, against a server of the test's own on loopback."""

import hashlib
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from fertcast.errors import InputError
from fertcast.files import retrieval
from fertcast.files.retrieval import (
    RETRIES,
    Source,
    fetch,
    is_obtainable,
    provide,
    require,
    set_aside_if_wrong,
    sources,
)

CONTENT = b"0.1 0.2\n" * 30_000
SHA256 = hashlib.sha256(CONTENT).hexdigest()
BODIES = {"whole": CONTENT, "cut": CONTENT[:50], "altered": CONTENT[::-1]}


class Handler(BaseHTTPRequestHandler):
    """Gives the server's `answers` in turn, and the last one from then on."""

    def do_GET(self):
        answers = self.server.answers
        answer = answers[min(self.server.asked, len(answers) - 1)]
        self.server.asked += 1
        if isinstance(answer, int):
            self.send_error(answer)
        elif answer != "hang up":
            self.send_response(200)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write(BODIES[answer])

    do_HEAD = do_GET


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("pooch.core.time.sleep", lambda seconds: None)
    # A later server may get the port of an earlier one.
    retrieval._answers.cache_clear()
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.answers = 0, ["whole"]
        running.source = Source("a.dat", f"http://127.0.0.1:{running.server_port}/a.dat", SHA256, "A test")
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def test_a_whole_download_is_accepted_and_shows_its_progress(server, tmp_path, capsys):
    assert fetch(server.source, tmp_path) == CONTENT
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "a.dat: 0.1 MB received" and lines[-1] == "a.dat: complete"


@pytest.mark.parametrize("fault", [503, 429, "cut", "altered", "hang up"])
def test_a_passing_fault_is_retried(server, tmp_path, fault):
    server.answers = [fault] * RETRIES + ["whole"]
    assert fetch(server.source, tmp_path) == CONTENT


@pytest.mark.parametrize(("fault", "tries"), [("cut", RETRIES + 1), ("altered", RETRIES + 1), (404, 1)])
def test_a_lasting_fault_says_where_to_put_the_file(server, tmp_path, fault, tries):
    server.answers = [fault]
    with pytest.raises(InputError, match=r"by hand, save it as .*a\.dat"):
        fetch(server.source, tmp_path)
    assert server.asked == tries and not list(tmp_path.iterdir())


def test_a_download_that_is_far_too_large_is_broken_off(server, tmp_path, monkeypatch):
    monkeypatch.setattr(retrieval, "MOST_BYTES", 150_000)
    with pytest.raises(InputError, match="another file"):
        fetch(server.source, tmp_path)


def test_what_is_there_and_right_is_not_fetched(server, tmp_path):
    (tmp_path / "a.dat").write_bytes(CONTENT)
    set_aside_if_wrong(server.source, tmp_path)
    assert fetch(server.source, tmp_path) == fetch(server.source, tmp_path, mirror="nowhere") == CONTENT
    assert server.asked == 0


def test_a_wrong_copy_is_refused_and_then_kept_aside(server, tmp_path):
    (tmp_path / "a.dat").write_bytes(CONTENT[:-1])
    with pytest.raises(InputError, match=r"a\.dat is cut off or altered.*download=true"):
        require([server.source], tmp_path)
    assert fetch(server.source, tmp_path) == CONTENT
    set_aside_if_wrong(server.source, tmp_path)
    assert (tmp_path / "a.dat.rejected").read_bytes() == CONTENT[:-1]
    with pytest.raises(InputError, match=rf"(?s){server.source.url}.*download=true.*mirror=FOLDER"):
        require([server.source], tmp_path)


def test_python_keeps_a_download_in_its_subfolder_and_prints_nothing(server, tmp_path, capsys):
    source = replace(server.source, name="people/a.dat")
    for _ in range(2):
        provide([source], tmp_path, download=True, mirror=None)
    assert [path.read_bytes() for path in (tmp_path / "people").iterdir()] == [CONTENT]
    assert server.asked == 1 and not capsys.readouterr().out


@pytest.mark.parametrize(("answer", "obtainable"), [(404, True), ("hang up", False)])
def test_an_optional_file_is_obtainable_only_if_its_server_may_be_asked_and_answers(
    server, tmp_path, answer, obtainable
):
    server.answers = [answer]
    assert not is_obtainable(server.source, tmp_path, download=False, mirror=None)
    assert not is_obtainable(server.source, tmp_path, download=True, mirror=tmp_path)
    assert server.asked == 0
    assert is_obtainable(server.source, tmp_path, download=True, mirror=None) == obtainable


def test_the_pinned_checksums_are_those_of_the_real_files(shared_data):
    require(list(sources().values()), shared_data / "mirror")
    assert all(source.url.endswith("/" + name.removeprefix("people/")) for name, source in sources().items())
