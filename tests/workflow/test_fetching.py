"""Fetching test images, with a catalogue of our own and a server on loopback."""

import hashlib
import io
import shutil
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PIL import Image
from skimage import data

from restore import downloads
from restore.catalogue import Listing
from restore.compiled.cache import cache_root
from restore.execution.process import FORKS
from tests.forking import CATALOGUE
from tests.running import REPRODUCE, copy_checkout, jobs, redone, rows, run, snakemake, write

pytestmark = pytest.mark.skipif(not FORKS, reason="only a forked run can be given another catalogue")

Image.fromarray(data.coins()[:40, :40]).save(buffer := io.BytesIO(), "PNG")
CONTENT = buffer.getvalue()
NAMES = ("good", "busy", "limited", "slow", "cut", "down", "gone", "wrong")


class Handler(BaseHTTPRequestHandler):
    """Each file has a trouble of its own. The first five troubles pass after one request."""

    def do_GET(self):
        name = self.path[1:-4]
        self.server.asked.append(name)
        passed = self.server.mended or (name in NAMES[:5] and self.server.asked.count(name) > 1)
        trouble = None if passed else name
        if trouble == "slow":
            time.sleep(0.5)
            return
        self.send_response({"busy": 503, "limited": 429, "down": 503, "gone": 404}.get(trouble, 200))
        self.send_header("Retry-After", "0")
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"cut": CONTENT[:100], "wrong": CONTENT[::-1]}.get(trouble, CONTENT))

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.mended = [], False
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def online(server, tmp_path):
    """The environment of a run whose catalogue lists only the server's files."""
    digest = hashlib.sha256(CONTENT).hexdigest()
    lines = [f"{n}.png,40,40,1,{digest},http://127.0.0.1:{server.server_port}/{n}.png,moon,a test" for n in NAMES]
    text = "\n".join(["file,rows,columns,channels,sha256,url,stand_in,credit", *lines])
    write(tmp_path, {"home/data/catalogue.csv": text, "cache/.keep": ""})
    (tmp_path / "cache" / "compiled").symlink_to(cache_root())
    folders = {"RESTORE_CACHE": str(tmp_path / "cache"), CATALOGUE: str(tmp_path / "home")}
    return folders | {"RESTORE_OFFLINE": "0", "no_proxy": "*"}


def study(directory, *names):
    images = ", ".join(f"{name}: {{picture: {name}}}" for name in names)
    cases = f"[{{images: [{', '.join(names)}], blurs: ['disk:1'], noises: [sigma=0.01]}}]"
    text = f"version: 1\ntitle: T\nimages: {{{images}}}\ntables: {{1: {{methods: [degraded], cases: {cases}}}}}"
    write(directory, {"studies/t.yaml": text})
    return directory


def stand_ins(directory):
    return {row["image"] for row in rows(directory / "results" / "cells.csv") if row["source"] == "stand-in"}


def test_a_download_is_as_readable_as_any_file_and_its_troubles_are_told_apart(server, tmp_path, monkeypatch):
    monkeypatch.setenv("RESTORE_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(downloads, "_TIMEOUTS", (0.3, 1))

    def download(url):
        return downloads._download(Listing("set/good.png", (), hashlib.sha256(CONTENT).hexdigest(), url, "", ""), 1)

    (plain := tmp_path / "plain").touch()
    got = download(f"http://127.0.0.1:{server.server_port}/good.png")
    assert got.stat().st_mode == plain.stat().st_mode
    got.unlink()
    with pytest.raises(downloads.UnavailableError, match="TLS failed"):
        download(f"https://127.0.0.1:{server.server_port}/good.png")

    monkeypatch.setattr(downloads, "_TIMEOUTS", (0.3, 0.1))
    with pytest.raises(downloads.UnavailableError, match="timed out"):
        download(f"http://127.0.0.1:{server.server_port}/slow.png")

    def silent(*_, **__):
        raise TimeoutError

    monkeypatch.setattr("urllib3.util.connection.create_connection", silent)
    with pytest.raises(downloads.UnavailableError, match="timed out") as raised:
        download(f"http://127.0.0.1:{server.server_port}/good.png")
    assert raised.value.pause, "it is tried again"


def test_each_image_is_retried_and_falls_back_alone(server, online, tmp_path):
    work = study(tmp_path / "work", *NAMES)
    for flag in ("-n", "--dag"):
        run(*REPRODUCE, "t", "--", flag, cwd=work, env=online)
    assert server.asked == []

    output = run(*REPRODUCE, "t", cwd=work, env=online)
    assert stand_ins(work) == {"down", "gone", "wrong"}
    assert [server.asked.count(name) for name in NAMES] == [1, 2, 2, 2, 2, 4, 1, 1]
    assert "(the server answered 404): gone.png" in output
    assert "(the download's SHA-256 is not the catalogue's): wrong.png" in output
    assert "Traceback" not in output
    assert {path.stem for path in (tmp_path / "cache" / "images").iterdir()} == set(NAMES[:5])

    before, server.mended = jobs(work), True
    run(*REPRODUCE, "t", cwd=work, env=online)
    assert stand_ins(work) == set()
    assert {name.split("/")[1] for name in redone(work, before)} == {"down", "gone", "wrong"}

    server.asked.clear()
    (tmp_path / "cache" / "images" / "good.png").write_bytes(CONTENT[:5])
    run(*REPRODUCE, "t", cwd=study(tmp_path / "another", "good", "busy"), env=online)
    assert server.asked == ["good"], "the cache serves what is sound, and no more"


def test_a_kernel_that_arrives_late_is_used_by_the_same_command(server, online, tmp_path):
    cases = "[{images: [coins], blurs: [measured], noises: [sigma=0.01]}]"
    text = "version: 1\ntitle: T\nimages: {coins: {picture: coins}}\nkernels: {measured: {picture: gone}}\n"
    write(
        work := tmp_path / "work", {"studies/t.yaml": f"{text}tables: {{1: {{methods: [degraded], cases: {cases}}}}}"}
    )
    run(*REPRODUCE, "t", cwd=work, env=online)
    assert stand_ins(work) == {"coins"}
    server.mended = True
    run(*REPRODUCE, "t", cwd=work, env=online)
    assert stand_ins(work) == set()


def test_without_a_network_a_second_run_computes_nothing(server, online, tmp_path):
    server.shutdown()
    server.server_close()
    work = study(tmp_path / "work", "good")
    assert "(the server cannot be reached): good.png" in run(*REPRODUCE, "t", cwd=work, env=online)
    before = jobs(work)
    for offline in ("0", "1"):
        assert "stand-ins replace 1" in run(*REPRODUCE, "t", cwd=work, env=online | {"RESTORE_OFFLINE": offline})
    assert not redone(work, before)


def test_a_given_original_replaces_just_its_stand_in_and_stays(server, online, tmp_path):
    work, offline = study(tmp_path / "work", "good", "gone"), online | {"RESTORE_OFFLINE": "1"}
    run(*REPRODUCE, "t", cwd=work, env=offline)
    before = jobs(work)
    write(tmp_path, {"given/good.png": "something else"})
    refusal = run(*REPRODUCE, "t", "--images", tmp_path / "given", cwd=work, env=offline, succeeds=False)
    assert "good.png is not the catalogue's image" in refusal

    (tmp_path / "given" / "good.png").write_bytes(CONTENT)
    snakemake(work, config=("studies=t", f"images={tmp_path / 'given'}"), env=offline)
    assert stand_ins(work) == {"gone"}
    assert {name.split("/")[1] for name in redone(work, before)} == {"good"}
    assert "Nothing to be done" in run(*REPRODUCE, "t", cwd=work, env=offline)
    assert server.asked == []


def test_a_cluster_node_needs_neither_the_cache_nor_the_network(server, online, tmp_path):
    work = study(tmp_path / "work", "good")
    online |= copy_checkout(tmp_path / "checkout")  # the nodes must have the catalogue too
    shutil.copy(tmp_path / "home/data/catalogue.csv", tmp_path / "checkout/data")
    submit = f"""env RESTORE_CACHE={tmp_path}/unseen RESTORE_OFFLINE=1 sh -c '"$0" >/dev/null 2>&1 & echo $!'"""
    arguments = ["--profile", "cluster-generic", "--cluster-generic-submit-cmd", submit]
    assert "Submitted" in run(*REPRODUCE, "t", "--", *arguments, cwd=work, env=online)
    assert stand_ins(work) == set()
    assert server.asked == ["good"]
