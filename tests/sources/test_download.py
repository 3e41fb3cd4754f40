import hashlib
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from multiprocessing import get_context
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

import pytest

from epibook import InputError
from epibook.book._plan import plan_run
from epibook.sources import SourceUnavailable, _download, _transfer, fetch_sources, source_path
from epibook.sources._disk import DiskError
from epibook.sources._registry import Source, registry
from tests.faults import full_disk, posix_only

CONTENT = b"date,deaths\n" + b"2020-05-29,3\n" * 20_000
LOGIN = b"<!DOCTYPE html><html><head><title>Campus\n Wi-Fi</title></head></html>"


def pinned(path):
    return Source("toy", "owner/repo", "abc123", path, hashlib.sha256(CONTENT).hexdigest(), "", "")


class Handler(BaseHTTPRequestHandler):
    """Plays the server's faults, one a request, and then behaves as the file's name says."""

    def do_GET(self):
        self.server.requests.append(self.path)
        self.server.ranges.append(self.headers["Range"])
        name = unquote(self.path).removeprefix("/owner/repo/abc123/").removesuffix(".csv")
        fault = self.server.faults.pop(0) if self.server.faults else name
        if fault == "missing" or isinstance(fault, tuple):
            return self.answer(*((404, {}) if fault == "missing" else fault), b"")
        if fault == "dropped":
            return None
        if fault.startswith("drip"):
            return self.drip(b"HTTP/1.0 200 OK\r\n" + b"\r\n" * (fault == "drip"))
        body = {"altered": CONTENT.replace(b"3", b"4"), "login": LOGIN}.get(fault, CONTENT)
        if self.headers["Range"] and fault == "piecemeal":
            start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
            where = {"Content-Range": f"bytes {start}-{len(body) - 1}/{len(body)}"}
            return self.answer(206, where, body[start:], 20_000)
        return self.answer(200, {}, body, {"cut": 1000, "piecemeal": 20_000}.get(fault))

    def answer(self, status, headers, body, sent=None):
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[:sent])

    def drip(self, start):
        with suppress(OSError):
            self.wfile.write(start)
            for _ in range(1200):
                if self.server.closing.wait(0.05):
                    break
                self.wfile.write(b"x")

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    request_queue_size = 64


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EPIBOOK_CACHE", str(tmp_path / "cache"))
    return lambda: [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


@pytest.fixture
def server(cache, monkeypatch):
    with Server(("127.0.0.1", 0), Handler) as server:
        server.requests, server.ranges, server.faults = [], [], []
        server.closing = threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("EPIBOOK_SOURCES", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        hasty = _transfer.BACK_OFF.new(backoff_factor=0.001, backoff_jitter=0)
        monkeypatch.setattr(_transfer, "BACK_OFF", hasty)
        yield server
        server.closing.set()
        server.shutdown()


@pytest.fixture
def requests(server):
    return server.requests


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
    assert len(cache()) == len(requests) == 6


@pytest.mark.parametrize("name", ["deaths.csv", "missing.csv"])
def test_threads_that_start_at_once_ask_once(requests, monkeypatch, name):
    download = _transfer.download
    monkeypatch.setattr(_transfer, "download", lambda url: time.sleep(1) or download(url))
    with ThreadPoolExecutor(8) as pool:
        fetches = [pool.submit(_download.fetch, pinned(name)) for _ in range(8)]
    assert {fetch.exception() is None for fetch in fetches} == {name == "deaths.csv"}
    assert len(requests) == 1


@pytest.mark.parametrize("fault", [(429, {}), (503, {}), (502, {}), "dropped", "cut"])
def test_a_passing_fault_is_waited_out(server, fault):
    server.faults += [fault] * 3
    assert _download.fetch(pinned("deaths.csv")).read_bytes() == CONTENT
    assert len(server.requests) == 4


def test_pauses_grow_and_retry_after_is_obeyed(server, monkeypatch):
    pauses = []
    monkeypatch.setattr(_transfer, "BACK_OFF", _transfer.BACK_OFF.new(backoff_factor=1))
    monkeypatch.setattr(time, "sleep", pauses.append)
    server.faults += [(503, {})] * 3 + [(429, {"Retry-After": 60})]
    _download.fetch(pinned("deaths.csv"))
    assert pauses == [0, 2, 4, 60]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ((429, {"Retry-After": 3600}), "limits how many requests.*wait of 3,600 s"),
        ((403, {"X-RateLimit-Remaining": 0}), "limits how many requests"),
        ((503, {"Retry-After": "soon"}), "it is busy"),
    ],
)
def test_a_limit_is_named_and_is_no_reason_for_practice_data(server, fault, message):
    server.faults += [fault] * 100
    with pytest.raises(InputError, match=f"{message}.*--data practice"):
        plan_run("contact-matrices", {})
    assert len(server.requests) <= 8 * 6


def test_a_cut_download_goes_on_where_it_stopped(server):
    assert _download.fetch(pinned("piecemeal.csv")).read_bytes() == CONTENT
    assert server.ranges == [None, *(f"bytes={n}-" for n in range(20_000, len(CONTENT), 20_000))]


@pytest.mark.parametrize("name", ["drip.csv", "drip-headers.csv"])
@pytest.mark.parametrize("limit", ["GRACE_SECONDS", "DEADLINE_SECONDS"])
def test_a_download_that_drips_is_given_up(server, cache, monkeypatch, name, limit):
    monkeypatch.setattr(_transfer, limit, 0.3)
    with pytest.raises(SourceUnavailable, match="too slow"):
        _download.fetch(pinned(name))
    assert cache() == []


@posix_only
def test_ctrl_c_ends_a_download_that_drips(server):
    server.faults += ["drip"] * 100
    start = "import signal as s; s.signal(s.SIGINT, s.default_int_handler); import runpy; "
    start += "runpy.run_module('epibook', run_name='__main__')"
    with subprocess.Popen([sys.executable, "-c", start, "fetch"], stderr=subprocess.PIPE) as fetch:
        try:
            deadline = time.monotonic() + 60
            while not server.requests and time.monotonic() < deadline:
                time.sleep(0.05)
            fetch.send_signal(signal.SIGINT)
            assert b"Traceback" not in fetch.communicate(timeout=15)[1]
        finally:
            fetch.kill()
    assert fetch.returncode == 130


def test_a_login_page_is_called_one(requests):
    with pytest.raises(InputError, match=r"page titled 'Campus Wi-Fi'.*--data practice") as raised:
        _download.fetch(pinned("login.csv"))
    assert not isinstance(raised.value, SourceUnavailable)


def test_a_full_disk_is_not_blamed_on_the_network(requests, cache, tmp_path, monkeypatch):
    monkeypatch.setattr(_download, "registry", lambda: [pinned("missing.csv"), pinned("a.csv")])
    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(DiskError, match="the disk is full") as raised:
        fetch_sources()
    assert str(tmp_path / "cache") in str(raised.value)


@posix_only
def test_a_fetched_file_has_the_usual_mode(requests):
    usual = os.umask(0o022)
    try:
        assert _download.fetch(pinned("deaths.csv")).stat().st_mode & 0o777 == 0o644
    finally:
        os.umask(usual)


def test_every_source_has_a_place_on_windows_and_macos():
    locations = {source.location for source in registry()}
    assert len({location.lower() for location in locations}) == len(locations)
    assert [location for location in locations if set(location) & set('<>:"|?*\\')] == []
    cache = PureWindowsPath("C:/Users", "x" * 20, "AppData/Local/epibook/epibook/Cache/sources")
    assert max(len(str(cache / location)) for location in locations) < 260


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
