"""Starts `gangway share` on loopback, and talks to it as browsers and as faulty clients do. $GANGWAY is the program."""
import gzip
import json
import os
import random
import re
import signal
import socket
import subprocess
import sys
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, HTTPResponse
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
from stand_in_viewer import write_stand_in_viewer  # noqa: E402

GANGWAY = str(Path(os.environ["GANGWAY"]).absolute())
TOKEN = "a token/with ?#% Ø"
MOST_CONNECTIONS = 256
MOST_HEAD_BYTES = 32 << 10
# Only a test that fails waits this long.
PATIENCE_SECONDS = 120
# More than the buffers of two sockets hold.
LARGE = "program/large-0123.bin"
LARGE_BYTES = 24 << 20


class Reply:
    def __init__(self, response: HTTPResponse) -> None:
        self.status, self.headers, self.body = response.status, response.headers, response.read()


def publication_in(page: bytes) -> dict[str, str]:
    found = re.search(rb'id="publication">(.*?)</script>', page)
    assert found, page
    publication: dict[str, str] = json.loads(found[1])
    return publication


def rest_of(connection: socket.socket) -> bytes:
    """All that comes until the server closes it."""
    pieces = []
    try:
        while piece := connection.recv(1 << 20):
            pieces.append(piece)
    except ConnectionResetError:
        pass
    return b"".join(pieces)


class Sharing(unittest.TestCase):
    def setUp(self) -> None:
        scratch = TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.top = Path(scratch.name)
        self.web = write_stand_in_viewer(self.top / "web")
        self.environment = {**os.environ, "GANGWAY_WEB": str(self.web), "GANGWAY_TOKEN": ""}
        self.store = self.top / "model/plant.gway"
        self.store.parent.mkdir()
        self.pack(0)

    def gangway(self, *arguments: str | Path, status: int = 0) -> str:
        done = subprocess.run([GANGWAY, *arguments], env=self.environment, capture_output=True, encoding="utf-8",
                              timeout=PATIENCE_SECONDS)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def pack(self, shift: float) -> None:
        """Two wedges that overlap."""
        (self.top / "wedges.obj").write_text("".join(
            f"o {name}\nv {x} 0 0\nv {x + 2} 0 0\nv {x} 2 0\nv {x} 0 2\n"
            "f -4 -2 -3\nf -4 -3 -1\nf -3 -2 -1\nf -2 -4 -1\n"
            for name, x in (("pump", shift), ("beam", shift + 1))))
        self.gangway("pack", self.top / "wedges.obj", "-o", self.store)

    def save_view(self, name: str) -> None:
        view = {"name": name, "camera": {"eye": [4, -6, 3], "target": [0, 1, 1]}}
        Path(f"{self.store}.views.json").write_text(
            json.dumps({"format": "gangway views", "version": 1, "views": [view]}))

    def published(self) -> dict[str, bytes]:
        with TemporaryDirectory(dir=self.top) as site:
            self.gangway("publish", self.store, "--out", site)
            files = filter(Path.is_file, Path(site).rglob("[!.]*"))
            return {str(file.relative_to(site)): file.read_bytes() for file in files}

    def start(self, *options: str | Path, port: int = 0) -> None:
        self.log = self.top / "messages"
        with self.log.open("wb") as log:
            self.server = subprocess.Popen([GANGWAY, "share", self.store, f"--listen=127.0.0.1:{port}", *options],
                                           env=self.environment, stdout=subprocess.PIPE, stderr=log, encoding="utf-8")
        self.addCleanup(self.server.communicate)
        self.addCleanup(self.server.kill)
        assert self.server.stdout
        self.link = self.server.stdout.readline().removesuffix("\n")
        self.assertNotEqual(self.link, "", self.log.read_text())
        self.port, self.folder = port or urlsplit(self.link).port or 0, urlsplit(self.link).path

    def start_with_token(self, *options: str, port: int = 0) -> None:
        (self.top / "token").write_text(f"{TOKEN}\r\n", encoding="utf-16")
        self.start("--token-file", self.top / "token", *options, port=port)

    def stop(self, number: int = signal.SIGINT) -> str:
        """Returns its messages."""
        self.server.send_signal(number)
        self.assertEqual(self.server.wait(PATIENCE_SECONDS), 0)
        assert self.server.stdout
        self.assertEqual(self.server.stdout.read(), "")
        return self.log.read_text()

    def browser(self) -> HTTPConnection:
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)
        self.addCleanup(connection.close)
        return connection

    def get(self, path: str = "", method: str = "GET", on: HTTPConnection | None = None, **headers: str) -> Reply:
        """A path with no slash before it starts at the link."""
        connection = on or self.browser()
        connection.request(method, path if path.startswith("/") else self.folder + path,
                           headers={name.replace("_", "-"): value for name, value in headers.items()})
        return Reply(connection.getresponse())

    def connect(self, first: bytes = b"", source: str = "127.0.0.1") -> socket.socket:
        connection = socket.create_connection(("127.0.0.1", self.port), PATIENCE_SECONDS, (source, 0))
        self.addCleanup(connection.close)
        connection.sendall(first)
        return connection

    def check_serves(self, files: dict[str, bytes]) -> None:
        connection = self.browser()
        self.assertEqual({path: self.get(path, on=connection).body for path in files}, files)


class Site(Sharing):
    def test_it_serves_what_publish_writes_and_writes_nothing(self) -> None:
        def listing() -> dict[Path, int]:
            return {file: file.stat().st_mtime_ns for file in (self.store.parent, *self.store.parent.iterdir())}

        self.save_view("Gate")
        self.gangway("clash", self.store, "--track")
        files, before = self.published(), listing()
        self.assertEqual({path.split("/")[0] for path in files}, {"index.html", "program", "review", "chunks"})
        self.start()
        self.assertEqual(self.link, f"http://127.0.0.1:{self.port}/")
        self.check_serves(files)
        self.assertEqual(self.get("?from=mail").body, files["index.html"])
        with ThreadPoolExecutor(12) as visitors:
            list(visitors.map(self.check_serves, [files] * 24))
        self.assertEqual(self.stop(), "")
        self.assertEqual(listing(), before)

    def test_headers_tell_a_browser_what_to_keep_and_to_refuse(self) -> None:
        files = self.published()
        self.start()
        connection = self.browser()
        connection.connect()
        kept_alive = connection.sock
        types = {".html": "text/html", ".txt": "text/plain", ".bin": "application/octet-stream"}
        for path in [*files, "absent.txt"]:
            head, whole = self.get(path, "HEAD", connection), self.get(path, on=connection)
            self.assertEqual(head.headers.items(), whole.headers.items())
            self.assertEqual(whole.headers.get_content_type(), types[Path(path).suffix])
            self.assertRegex(whole.headers["Cache-Control"], "^private.*immutable" if "/" in path else "^no-store$")
            self.assertEqual(whole.headers["X-Content-Type-Options"], "nosniff")
            self.assertEqual(whole.headers["Referrer-Policy"], "no-referrer")
            self.assertEqual(whole.headers["Content-Security-Policy"], "frame-ancestors 'self'")
            self.assertEqual(whole.headers["Cross-Origin-Resource-Policy"], "same-origin")
        for path, contents in files.items():
            packed = self.get(path, on=connection, Accept_Encoding="br, gzip, zstd").body
            self.assertEqual(packed if path.endswith(".bin") else gzip.decompress(packed), contents)
            self.assertEqual(self.get(path, on=connection, Accept_Encoding="gzip;q=0").body, contents)
        self.assertIs(connection.sock, kept_alive)

    def test_it_serves_nothing_else(self) -> None:
        self.save_view("Gate")
        chunk = next(path for path in self.published() if path.startswith("chunks/"))
        self.start()
        for path in ("plant.gway", "plant.gway.views.json", "single.html", "program", "program/", "chunks/", "..",
                     "../wedges.obj", "program/../single.html", "%2e%2e/wedges.obj", f"/{self.store}", chunk.upper(),
                     f"{chunk}/", f"x/{chunk}", "chunks/00/0000000000000000.bin"):
            self.assertEqual(self.get(path).status, 404, path)
        for method in ("POST", "PUT", "DELETE", "OPTIONS", "TRACE", "BREW"):
            reply = self.get(method=method)
            self.assertEqual((reply.status, reply.headers["Allow"]), (405, "GET, HEAD"))

    def test_a_reload_has_the_new_store_and_an_open_page_keeps_the_old(self) -> None:
        self.save_view("First")
        first = self.published()
        self.start()
        self.check_serves(first)
        del first["index.html"]
        for night in range(1, 8):
            self.pack(night)
            self.check_serves({"index.html": self.published()["index.html"]})
            self.check_serves(self.published())
        for number in range(12):
            self.save_view(f"Saved {number}")
            self.assertIn(f"Saved {number}".encode(), self.get(publication_in(self.get().body)["views"]).body)
        self.check_serves(first)

        self.pack(8)
        self.get()
        self.assertIn(404, {self.get(path).status for path in first})

    def test_a_reload_has_the_latest_decision_on_a_clash(self) -> None:
        def clashes() -> bytes:
            return self.get(publication_in(self.get().body)["clashes"]).body

        self.start()
        self.assertNotIn("clashes", publication_in(self.get().body))
        clash = json.loads(self.gangway("clash", self.store, "--track", "--json").splitlines()[0])
        self.assertNotIn(b"approved", clashes())
        self.gangway("clash", self.store, "--id", clash["id"], "--status", "approved")
        self.assertIn(b"approved", clashes())

    def test_while_the_store_cannot_be_opened_the_last_is_served(self) -> None:
        files = self.published()
        self.start()
        self.store.unlink()
        self.check_serves(files)
        self.store.write_bytes(b"half a co")
        self.check_serves(files)
        self.check_serves(files)
        self.assertRegex(self.stop(), r"\A(gangway: .*plant\.gway: .*as it was before\)\n){2}\Z")

    def test_a_damaged_chunk_is_an_error_until_the_store_is_mended(self) -> None:
        files, whole = self.published(), self.store.read_bytes()
        chunks = {path: contents for path, contents in files.items() if path.startswith("chunks/")}
        path = min(chunks, key=lambda name: whole.index(chunks[name]))
        damaged = bytearray(whole)
        damaged[whole.index(chunks[path]) + len(chunks[path]) // 2] ^= 1
        self.store.write_bytes(damaged)
        self.start()
        for _ in range(3):
            reply = self.get(path)
            self.assertEqual((reply.status, reply.headers["Cache-Control"]), (500, "no-store"))
            self.assertNotIn(b"plant.gway", reply.body)
        self.check_serves({name: contents for name, contents in files.items() if name != path})
        self.pack(0)
        self.get()
        self.check_serves(files)
        self.assertRegex(self.stop(), r"\Agangway: .*plant\.gway: .*damaged.*\n\Z")


class Access(Sharing):
    def test_it_does_not_start_where_others_could_reach_it_without_a_token(self) -> None:
        # The port is held, so even a server without the check could not listen.
        self.start()
        for options in ([f"--listen=0.0.0.0:{self.port}"], [f"--listen=127.0.0.1:{self.port}", "--url=https://cad/"]):
            self.assertIn("needs a token", self.gangway("share", self.store, *options, status=2))

    def test_it_never_serves_the_whole_model_when_asked_for_some(self) -> None:
        for option in ("--where=pump", "--view=Gate"):
            self.assertIn(option, self.gangway("share", self.store, "--listen=127.0.0.1:0", option, status=2))

    def test_a_fault_at_the_start_is_named(self) -> None:
        self.start()
        self.assertIn("--listen", self.gangway("share", self.store, f"--listen=127.0.0.1:{self.port}", status=1))
        for url in ("cad.example.com", "ftp://cad", "https://", "https://me@cad/", "https://cad/a#b", "http://cad/a b"):
            self.assertIn("is not an address", self.gangway("share", self.store, "--url", url, status=2))
        (self.top / "empty").touch()
        self.assertIn("a token", self.gangway("share", self.store, "--token-file", self.top / "empty", status=1))
        self.assertIn("absent.gway", self.gangway("share", self.top / "absent.gway", status=1))
        (self.web / "index.html").unlink()
        self.assertIn("scripts/build-web", self.gangway("share", self.store, status=1))

    def test_with_a_token_only_the_link_leads_to_the_model(self) -> None:
        files = self.published()
        self.start_with_token()
        self.assertRegex(self.link, r"^http://127\.0\.0\.1:\d+/[0-9a-f]{32}/$")
        self.check_serves(files)
        key = self.folder.strip("/")
        for wrong in ("/", "//", f"/{key[:-1]}/", f"/{key[:-1]}x/", f"/{key}0/", f"/x/{key}/", f"/{key * 20}/"):
            for path in ["", *files]:
                reply = self.get(wrong + path)
                self.assertEqual(reply.status, 403, wrong + path)
                self.assertNotIn(key, f"{reply.headers}{reply.body!r}")
        onward = self.get(f"/{key}")
        self.assertEqual((onward.status, onward.headers["Location"]), (302, f"{key}/"))
        self.assertEqual(self.stop(), "")

        for token, same in ((TOKEN, True), (TOKEN + "2", False)):
            self.environment["GANGWAY_TOKEN"] = token
            self.start()
            self.assertEqual(self.get(f"/{key}/").status, 200 if same else 403)

    def check_hosts(self, statuses: dict[str, int]) -> None:
        self.assertEqual({host: self.get(Host=host).status for host in statuses}, statuses)

    def test_without_a_token_it_goes_by_the_names_of_loopback_alone(self) -> None:
        self.start()
        self.check_hosts(dict.fromkeys(["localhost", "LocalHost.:8080", "127.0.0.1:1", "[::1]", "[::1]:80"], 200) |
                         dict.fromkeys(["example.com", f"example.com:{self.port}", "localhost.example.com", "", ":80",
                                        "127.0.0.1.example.com", "localhost@example.com", "localhost:80:80",
                                        "192.0.2.7", "0.0.0.0", "::1", f"{socket.gethostname()}.local"], 403))

    def test_with_a_token_it_also_goes_by_the_machine_and_the_proxy(self) -> None:
        self.start()
        self.stop()
        self.start_with_token("--url=https://CAD.example.com:8443/plant", "--url=http://alias/", port=self.port)
        self.assertRegex(self.link, r"^https://CAD\.example\.com:8443/plant/[0-9a-f]{32}/$")
        self.folder = self.folder.removeprefix("/plant")
        name = socket.gethostname()
        self.check_hosts(dict.fromkeys(["cad.example.com:8443", "alias", name, f"{name.split('.')[0]}.local:7080",
                                        "192.0.2.7:80", "[2001:db8::7]", "localhost"], 200) |
                         dict.fromkeys(["example.com", "x.cad.example.com", f"{name}.example.com"], 403))


class Limits(Sharing):
    START = b"GET / HTTP/1.1\r\nHost: localhost\r\n"

    def start_with_large_file(self, *options: str) -> bytes:
        """Returns the request for it."""
        (self.web / LARGE).write_bytes(bytes(LARGE_BYTES))
        self.start(*options)
        return f"GET /{LARGE} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()

    def test_a_faulty_request_is_refused_and_ends_its_connection(self) -> None:
        self.start()
        second = self.START + b"\r\n"
        for request, status in (
            (b"\x16\x03\x01 hello\r\n\r\n", 400), (b"GET / HTTP/1.1\r\n\r\n", 400), (b"GET / HTTP/2.0\r\n\r\n", 400),
            (self.START + b"Host: localhost\r\n\r\n", 400), (self.START + b"No colon\r\n\r\n", 400),
            (self.START + f"Content-Length: {len(second)}\r\n\r\n".encode(), 413),
            (self.START + b"Content-Length: 99999999999\r\n\r\n", 413),
            (self.START + b"Transfer-Encoding: chunked\r\n\r\n", 413),
            (self.START + b"Transfer-Encoding: other\r\n\r\n", 413),
            (self.START + b"Cookie: " + b"x" * MOST_HEAD_BYTES + b"\r\n\r\n", 431),
            (b"GET /" + b"x" * (40 * MOST_HEAD_BYTES), 431),
            (self.START + b"Connection: close\r\nCookie: " + b"x" * (MOST_HEAD_BYTES - 100) + b"\r\n\r\n", 200),
        ):
            replies = rest_of(self.connect(request + second))
            self.assertEqual(re.findall(rb"HTTP/1.1 (\d+)", replies), [b"%d" % status], request[:80])

    def test_headers_that_come_a_line_at_a_time_have_the_same_limit(self) -> None:
        self.start()
        connection = self.connect(self.START)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for _ in range(40):
            connection.sendall(b"Filler: " + b"x" * 1000 + b"\r\n")
            time.sleep(0.002)
        self.assertRegex(rest_of(connection), b"^HTTP/1.1 431")

    def test_requests_may_be_cut_anywhere_and_follow_each_other(self) -> None:
        self.start()
        requests = (self.START + b"\r\n" + b"HEAD /absent HTTP/1.1\r\nHost: localhost\r\n\r\n" +
                    self.START + b"Connection: close\r\n\r\n")
        for cut in range(len(requests)):
            connection = self.connect(requests[:cut])
            time.sleep(0.001)
            connection.sendall(requests[cut:])
            self.assertEqual(re.findall(rb"HTTP/1.1 (\d+)", rest_of(connection)), [b"200", b"404", b"200"], cut)
            connection.close()

    def test_no_garbled_request_ends_it(self) -> None:
        self.start()
        signs = b'\0\r\n\t :;,="[]/%?\xff9a'
        for seed in range(500):
            chance = random.Random(seed)
            request = bytearray(self.START + b"Accept-Encoding: br;q=1, gzip\r\nContent-Length: 0\r\n\r\n")
            for _ in range(chance.randint(1, 4)):
                at = chance.randrange(len(request))
                request[at:at + chance.randint(0, 3)] = chance.choices(signs, k=chance.randint(0, 3))
            with self.connect(request + b"\r\n\r\n") as connection:
                connection.shutdown(socket.SHUT_WR)
                self.assertRegex(rest_of(connection), rb"^HTTP/1.1 (200|40\d|413)", seed)
        self.assertEqual(self.stop(), "")

    def test_clients_that_are_silent_dribble_or_do_not_read_are_dropped(self) -> None:
        request = self.start_with_large_file("--timeout=1")
        deaf = self.connect(request)
        deaf.recv(1)
        silent, idle = self.connect(), self.connect(self.START + b"\r\n")
        # Each is dropped only after its own second, so the deaf one has stalled for more than that.
        for first in (self.START, b"PUT / HTTP/1.1\r\n\r\n", b"GET /"):
            dribbler = self.connect(first)
            with self.assertRaises(ConnectionError):
                for _ in range(PATIENCE_SECONDS * 10):
                    dribbler.sendall(b"x")
                    time.sleep(0.1)
        self.assertEqual(rest_of(silent), b"")
        self.assertRegex(rest_of(idle), b"^HTTP/1.1 200")
        self.assertLess(len(rest_of(deaf)), LARGE_BYTES)
        self.assertEqual(len(self.get(LARGE).body), LARGE_BYTES)

    def test_stalled_connections_shut_nobody_out(self) -> None:
        request = self.start_with_large_file("--timeout=86400")
        colleague = self.browser()
        self.get(on=colleague)
        kept_alive = colleague.sock
        deaf = [self.connect(request, "127.0.0.2") for _ in range(10)]
        crowd = [self.connect(self.START, "127.0.0.2") for _ in range(2 * MOST_CONNECTIONS)]
        self.assertEqual(self.get().status, 200)
        self.assertEqual(self.get(on=colleague).status, 200)
        self.assertIs(colleague.sock, kept_alive)
        self.assertEqual([rest_of(connection) for connection in crowd[:MOST_CONNECTIONS // 2]],
                         [b""] * (MOST_CONNECTIONS // 2))
        self.assertLess(len(rest_of(deaf[0])), LARGE_BYTES)
        # Behind a proxy, all come from one address.
        among_them = self.connect(self.START + b"Connection: close\r\n\r\n", "127.0.0.2")
        self.assertRegex(rest_of(among_them), b"^HTTP/1.1 200")

    def test_either_signal_ends_it_whatever_its_clients_are_doing(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            request = self.start_with_large_file("--timeout=86400")
            self.connect(request).close()
            self.connect(self.START)
            self.connect(request).recv(1)
            self.assertEqual(self.stop(number), "")


if __name__ == "__main__":
    unittest.main()
