"""Finding test images, against a server of our own on loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from restore.errors import RestoreError
from restore.study.catalogue import Finder, Listing, catalogue
from restore.study.stand_ins import built_in

CONTENT = b"a picture" * 1000


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(404 if "gone" in self.path else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"/cut.png": CONTENT[:100], "/wrong.png": CONTENT.upper()}.get(self.path, CONTENT))

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("RESTORE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, sha256 = [], hashlib.sha256(CONTENT).hexdigest()
        server.listing = lambda name: Listing(
            name, (1, 1), sha256, f"http://127.0.0.1:{server.server_port}/{name}", "moon", ""
        )
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_a_download_is_verified_and_cached(server):
    assert Finder().find(server.listing("good.png")).read_bytes() == CONTENT
    assert Finder(offline="no network").find(server.listing("good.png")).read_bytes() == CONTENT
    assert server.asked == ["/good.png"]


def test_the_users_folder_comes_first_and_a_wrong_file_is_refused_by_name(server, tmp_path):
    (tmp_path / "good.png").write_bytes(CONTENT)
    (tmp_path / "other.png").write_bytes(b"something else")
    assert Finder(tmp_path).find(server.listing("good.png")) == tmp_path / "good.png"
    with pytest.raises(RestoreError, match=r"other\.png is not the catalogue's image"):
        Finder(tmp_path).find(server.listing("other.png"))
    assert server.asked == []


def test_bad_downloads_leave_nothing_and_a_broken_connection_is_tried_once(server, tmp_path):
    finder = Finder()
    assert [finder.find(server.listing(f"{name}.png")) for name in ("gone", "wrong", "cut", "good")] == [None] * 4
    assert server.asked == ["/gone.png", "/wrong.png", "/cut.png"]
    assert list((tmp_path / "cache" / "images").iterdir()) == []
    assert "Refused the download of wrong.png" in finder.notice()
    assert "stand-ins replace 4 test images" in finder.notice()


def test_a_damaged_cache_file_is_refused_and_fetched_again(server):
    Finder().find(server.listing("good.png")).write_bytes(CONTENT[:5])
    finder = Finder()
    assert finder.find(server.listing("good.png")).read_bytes() == CONTENT
    assert "good.png" in finder.notice()


def test_every_image_has_a_stand_in_of_its_shape():
    for listing in catalogue().values():
        image = built_in(listing.stand_in, listing.shape)
        assert image.shape == listing.shape
        assert 0 <= image.min() < image.max() <= 1
