import hashlib
import socket
import threading
from concurrent.futures import ProcessPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from multiprocessing import get_context
from urllib.parse import unquote

import pytest

from epibook import InputError
from epibook.sources import SourceUnavailable, _download, fetch_sources, source_path
from epibook.sources._registry import Source, registry

CONTENT = b"date,deaths\n" + b"2020-05-29,3\n" * 20_000


def pinned(path):
    return Source("toy", "owner/repo", "abc123", path, hashlib.sha256(CONTENT).hexdigest(), "", "")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        name = unquote(self.path).removeprefix("/owner/repo/abc123/")
        if name == "missing.csv":
            return self.send_error(404)
        body = CONTENT.replace(b"3", b"4") if name == "altered.csv" else CONTENT
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:1000] if name == "cut.csv" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EPIBOOK_CACHE", str(tmp_path / "cache"))
    return lambda: [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


@pytest.fixture
def requests(cache, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests = []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("EPIBOOK_SOURCES", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server.requests
        server.shutdown()


def test_a_source_is_downloaded_once(requests):
    paths = [_download.fetch(pinned("data/deaths.csv")) for _ in range(2)]
    assert paths[1].read_bytes() == CONTENT
    assert requests == ["/owner/repo/abc123/data/deaths.csv"]


def test_a_name_with_spaces_is_quoted(requests):
    assert _download.fetch(pinned("deaths for SA #2.csv")).name == "deaths for SA #2.csv"
    assert requests == ["/owner/repo/abc123/deaths%20for%20SA%20%232.csv"]


@pytest.mark.parametrize(("name", "reason"), [("missing.csv", "HTTP 404"), ("cut.csv", "cut")])
def test_a_failed_download_is_named_and_not_kept(requests, cache, name, reason):
    with pytest.raises(SourceUnavailable, match=rf"{name}.*\(.*{reason}\)"):
        _download.fetch(pinned(name))
    assert cache() == []


def test_a_wrong_checksum_is_no_mere_absence(requests, cache):
    with pytest.raises(InputError, match=r"altered\.csv.*checksum") as raised:
        _download.fetch(pinned("altered.csv"))
    assert not isinstance(raised.value, SourceUnavailable)
    assert cache() == []


def test_a_damaged_cached_copy_is_replaced(requests):
    _download.fetch(pinned("deaths.csv")).write_text("damaged")
    assert _download.fetch(pinned("deaths.csv")).read_bytes() == CONTENT


def test_two_builds_share_a_cache(requests, cache):
    sources = [pinned(f"{number // 2}.csv") for number in range(12)]
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as builds:
        assert all(path.read_bytes() == CONTENT for path in builds.map(_download.fetch, sources))
    assert len(cache()) == 6


def test_a_refused_connection_means_unavailable(cache, monkeypatch):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        monkeypatch.setenv("EPIBOOK_SOURCES", f"http://127.0.0.1:{not_listening.getsockname()[1]}")
        with pytest.raises(SourceUnavailable):
            fetch_sources(["ethiopia"])


def test_a_wrong_checksum_outranks_missing_files(cache, tmp_path, monkeypatch):
    monkeypatch.setenv("EPIBOOK_SOURCES", str(tmp_path / "mirror"))
    last = [source for source in registry() if "ethiopia" in source.groups][-1]
    (tmp_path / "mirror" / last.location).parent.mkdir(parents=True)
    (tmp_path / "mirror" / last.location).write_text("something else")
    with pytest.raises(InputError, match="checksum"):
        fetch_sources(["ethiopia"])


def test_an_unpinned_file_is_refused():
    with pytest.raises(InputError, match=r"Did you mean '.*polymod\.rda'"):
        source_path("epiforecasts/socialmixr", "data/polymod.rds")
