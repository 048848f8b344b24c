"""Downloads, against a server of the test's own on loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import yaml

from fertcast.errors import InputError
from fertcast.files.retrieval import fetch
from fertcast.locations import RESOURCES

CONTENT = b"0.1 0.2\n" * 100
SHA256 = hashlib.sha256(CONTENT).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = {"/whole": CONTENT, "/cut": CONTENT[:50], "/altered": CONTENT[::-1]}.get(self.path)
        if body is None:
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write(body)


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


def test_a_whole_download_is_accepted(server):
    assert fetch("a.dat", f"{server}/whole", SHA256) == CONTENT


@pytest.mark.parametrize("fault", ["cut", "altered", "absent"])
def test_a_bad_download_says_where_to_put_the_file(server, fault):
    with pytest.raises(InputError, match=r"by hand, save it as resources/raw/a\.dat"):
        fetch("a.dat", f"{server}/{fault}", SHA256)


def test_the_pinned_checksums_are_those_of_the_real_files(shared_data):
    for name, source in yaml.safe_load((RESOURCES / "sources.yaml").read_text(encoding="utf-8")).items():
        assert fetch(name, source["url"], source["sha256"], str(shared_data / "mirror"))
