"""How soon `ingot serve` answers, and how it holds up under many clients.

Each answer is compared with what `ingot query` gives for the same query in a process of its own.
"""

import http.client
import json
import os
import random
import statistics
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from measure.bench import Bench
from measure.queries import PREFIXES, QUERIES, milliseconds
from measure.tables import megabytes, print_table
from measure.timing import Failure, expect, timed

CLIENTS = 64
SECONDS = 60
BUDGET_MB = 256
FIRST_ANSWER_SECONDS = 0.1
# Each constant of QUERIES takes this many values, from the first matches of its pattern.
VARIANTS = 40
CONSTANTS = {
    "$work": "?x bib:cites ?c",
    "$person": "?x a bib:Person",
    "$venue": "?w a bib:Thesis ; bib:publishedIn ?x",
}
LIGHT = ("lookup", "star: a venue", "chain: cited")
# The other queries scan much of the image, and are sent this often.
HEAVY_SHARE = 0.05
HEADERS = {"Content-Type": "application/sparql-query", "Accept": "text/tab-separated-values"}


@dataclass(frozen=True)
class Question:
    query: str
    lines: list[bytes]  # The lines of the answer, as `comparable` returns them.


@dataclass(frozen=True)
class Server:
    pid: int
    url: str

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=300)

    def ask(self, connection: http.client.HTTPConnection, question: Question) -> float:
        """Returns the seconds that the answer took, once it has proved right."""
        start = time.perf_counter()
        connection.request("POST", urlsplit(self.url).path, question.query, HEADERS)
        response = connection.getresponse()
        body = response.read()
        seconds = time.perf_counter() - start
        if response.status != 200 or comparable(question.query, body) != question.lines:
            raise Failure(
                f"wrong answer, status {response.status}: {question.query}\n{body[:300]!r}"
            )
        return seconds

    def peak_bytes(self) -> int:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024


def comparable(query: str, answer: bytes) -> list[bytes]:
    lines = answer.splitlines()
    return lines if "ORDER BY" in query else sorted(lines)


@contextmanager
def serving(bench: Bench, *options: str) -> Iterator[Server]:
    command = [str(bench.ingot), "serve", str(bench.image), "--port", "0", "--json", *options]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True) as process:
        try:
            assert process.stdout and process.stderr
            if not (report := process.stdout.readline()):
                raise Failure(f"the server did not start: {process.stderr.read()}")
            yield Server(process.pid, json.loads(report)["repositories"][0]["url"])
        finally:
            process.terminate()
            process.communicate()
    expect(process.returncode, 143, "exit status of the server")


def answered(bench: Bench, query: str) -> Question:
    query = PREFIXES + query
    run = timed(bench.ingot, "query", bench.image, query, "--format", "tsv", keep_output=True)
    return Question(query, comparable(query, run.output.encode()))


def values_of(bench: Bench, constant: str) -> list[str]:
    query = f"SELECT DISTINCT ?x {{ {CONSTANTS[constant]} }} LIMIT {VARIANTS}"
    return [line.decode() for line in answered(bench, query).lines if line.startswith(b"<")]


def evict(image: Path) -> None:
    for path in image.iterdir():
        with path.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def first_answer(bench: Bench) -> None:
    lookup = QUERIES["lookup: one work"].replace("$work", values_of(bench, "$work")[-1])
    question = answered(bench, lookup)
    rows = []
    for name, cached in (("Image in the page cache", True), ("Image read from the disk", False)):
        times = []
        for _ in range(bench.rounds):
            if not cached:
                evict(bench.image)
            start = time.perf_counter()
            with serving(bench) as server, closing(server.connect()) as connection:
                server.ask(connection, question)
                times.append(time.perf_counter() - start)
        median = statistics.median(times)
        missed = "" if median <= FIRST_ANSWER_SECONDS else ", missed"
        target = f"≤ {FIRST_ANSWER_SECONDS * 1000:g} ms{missed}"
        rows.append([name, *map(milliseconds, (min(times), median, max(times))), target])
    title = f"From starting the server to a resource's statements, among {bench.statements:,}"
    print_table(title, ["", "Best", "Median", "Worst", "Target"], rows)


def questions(bench: Bench) -> tuple[list[Question], list[Question]]:
    """Those about one resource, and the heavy ones."""
    values = {constant: values_of(bench, constant) for constant in CONSTANTS}
    light: list[Question] = []
    heavy: list[Question] = []
    for name, query in QUERIES.items():
        filled = [query.replace(c, term) for c in values if c in query for term in values[c]]
        if name.startswith(LIGHT):
            light += [answered(bench, variant) for variant in filled]
        else:
            heavy.append(answered(bench, filled[0] if filled else query))
    return light, heavy


def many_clients(bench: Bench) -> None:
    light, heavy = questions(bench)
    with serving(bench, "--memory", f"{BUDGET_MB}M") as server:
        start = time.monotonic()

        def client(seed: int) -> list[float]:
            chance, times = random.Random(seed), []
            with closing(server.connect()) as connection:
                while time.monotonic() < start + SECONDS:
                    kind = heavy if chance.random() < HEAVY_SHARE else light
                    times.append(server.ask(connection, chance.choice(kind)))
            return times

        with ThreadPoolExecutor(CLIENTS) as pool:
            times = [seconds for some in pool.map(client, range(CLIENTS)) for seconds in some]
        rate = len(times) / (time.monotonic() - start)
        peak = server.peak_bytes()
    cuts = statistics.quantiles(times, n=100)
    missed = "" if peak <= BUDGET_MB << 20 else ", missed"
    rows = [
        ["Answers, each one checked and right", f"{len(times):,}", ""],
        ["Answers per second", f"{rate:,.0f}", ""],
        ["Median time", milliseconds(cuts[49]), ""],
        ["99th percentile", milliseconds(cuts[98]), ""],
        ["Peak memory", megabytes(peak), f"≤ {BUDGET_MB} MB{missed}"],
    ]
    title = (
        f"{CLIENTS} clients for {SECONDS} s, with {len(light) + len(heavy)} different queries "
        f"on {bench.statements:,} statements"
    )
    print_table(title, ["", "Ingot", "Target"], rows)


def run(bench: Bench) -> None:
    """the first answer of `ingot serve`, and 64 clients (--only first, --only clients)"""
    source = bench.data.yardstick("ttl", bench.statements)
    if bench.generate_only:
        return
    bench.run_load(source)
    if bench.wants("first answer"):
        first_answer(bench)
    if bench.wants("many clients"):
        many_clients(bench)
