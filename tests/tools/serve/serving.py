"""Starts `ingot serve` for a test, and sends it requests. $INGOT names the program."""

import http.client
import json
import os
import signal
import socket
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from urllib.parse import urlencode, urlsplit

ROOT = Path(__file__).resolve().parents[3]
INGOT = os.environ.get("INGOT", str(ROOT / "build/ingot"))
SAMPLE = ROOT / "configs/sample.trig"
FOUNDRY = "https://foundry.example.org/"
FORM = "application/x-www-form-urlencoded"
TIMEOUT_SECONDS = 60
SANITIZED = os.environ.get("INGOT_SANITIZED") == "1"

NUMBERS = "@prefix : <http://example.org/> .\n" + "".join(
    f':n{n} :value {n} ; :name "number {n}" .\n' for n in range(5000)
)
# On NUMBERS, both queries would take hours. SILENT writes nothing, and ENDLESS streams results.
SILENT = "SELECT (COUNT(*) AS ?n) { ?a :value ?x . ?b :value ?y . ?c :value ?z FILTER(?x+?y<?z) }"
ENDLESS = "SELECT * { ?a :value ?x . ?b :value ?y . ?c :value ?z }"


def ingot(*arguments, status=0):
    command = [INGOT, *map(str, arguments)]
    done = subprocess.run(
        command, capture_output=True, text=True, check=False, timeout=TIMEOUT_SECONDS
    )
    assert done.returncode == status, f"exit {done.returncode}: {done.stderr}"
    return done


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "timed out waiting for a condition"
        time.sleep(0.02)


class Response:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()
        self.type = self.headers.get_content_type()

    @property
    def text(self):
        return self.body.decode()

    def rows(self):
        """The values of each solution, in the order of the variables."""
        assert self.status == 200, self.text
        result = json.loads(self.body)
        return [
            tuple(row.get(name, {}).get("value") for name in result["head"]["vars"])
            for row in result["results"]["bindings"]
        ]


class Server:
    def __init__(self, *arguments, under=()):
        self.errors = tempfile.TemporaryFile()
        command = [*under, INGOT, "serve", "--json", "--port", "0", *map(str, arguments)]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=self.errors)
        line = self.process.stdout.readline()
        assert line, self.log()
        self.report = json.loads(line)
        self.port = urlsplit(self.report["url"]).port
        self.url = f"http://127.0.0.1:{self.port}"
        self.endpoint = urlsplit(self.report["repositories"][0]["url"]).path

    def log(self):
        return os.pread(self.errors.fileno(), 1 << 20, 0).decode()

    def stop(self):
        """Sends SIGTERM, and fails unless the server exits with the status for that signal."""
        if self.errors.closed:
            return
        with self.errors, self.process:
            self.process.terminate()
            try:
                status = self.process.wait(TIMEOUT_SECONDS)
            finally:
                self.process.kill()
            assert status == 128 + signal.SIGTERM, f"exit {status}: {self.log()}"

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=TIMEOUT_SECONDS)

    def request(self, method, path, body=None, headers=None):
        connection = self.connect()
        try:
            connection.request(method, path, body, headers or {})
            return Response(connection.getresponse())
        finally:
            connection.close()

    def get(self, path, accept=None, **parameters):
        """Sends a GET. A parameter whose value is a list is repeated."""
        url = f"{path}?{urlencode(parameters, doseq=True)}"
        return self.request("GET", url, headers={"Accept": accept} if accept else {})

    def query(self, query, accept=None, **parameters):
        return self.get(self.endpoint, accept, query=query, **parameters)

    def post(self, body, content_type="application/sparql-query", path=None):
        return self.request("POST", path or self.endpoint, body, {"Content-Type": content_type})

    def socket(self, sent=b""):
        client = socket.create_connection(("127.0.0.1", self.port), timeout=TIMEOUT_SECONDS)
        client.sendall(sent)
        return client

    def start_query(self, query, version="1.1", **parameters):
        """Sends a query, and returns the socket without reading from it."""
        url = f"{self.endpoint}?{urlencode({'query': query, **parameters})}"
        return self.socket(f"GET {url} HTTP/{version}\r\nHost: localhost\r\n\r\n".encode())

    def status_field(self, name):
        lines = Path(f"/proc/{self.process.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(f"{name}:"))

    def cpu_ticks(self):
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return int(fields[11]) + int(fields[12])

    def wait_until_busy(self):
        before = self.cpu_ticks()
        wait_until(lambda: self.cpu_ticks() > before + 5)


def read_all(client):
    with client:
        return b"".join(iter(lambda: client.recv(1 << 16), b""))


class ServerTest(unittest.TestCase):
    """A base class that provides a temporary folder for images, and starts servers."""

    maxDiff = None

    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory(prefix="ingot-test-")
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)

    @classmethod
    def load(cls, name, trig, *options):
        source = cls.folder / "source.trig"
        source.write_text(trig, encoding="utf-8")
        ingot("load", "-o", cls.folder / name, source, "--force", *options)
        return cls.folder / name

    @classmethod
    def serve_for_class(cls, *arguments):
        server = Server(*arguments)
        cls.addClassCleanup(server.stop)
        return server

    def serve(self, *arguments, under=()):
        server = Server(*arguments, under=under)
        self.addCleanup(server.stop)
        return server

    def assert_error(self, response, status, words):
        self.assertEqual(
            (response.status, response.type), (status, "text/plain"), response.text[:300]
        )
        self.assertIn(words, response.text)
