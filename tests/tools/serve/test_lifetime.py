"""Timeouts, memory limits, concurrent clients, replaced images and shutdown."""

import os
import random
import shutil
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from serving import (
    ENDLESS,
    NUMBERS,
    ROOT,
    SANITIZED,
    SILENT,
    ServerTest,
    ingot,
    read_all,
    wait_until,
)

SUM = "SELECT (SUM(?x) AS ?sum) (COUNT(*) AS ?n) { ?s <a:value> ?x }"


def version(number):
    return "".join(f"<a:{n}> <a:value> {number} .\n" for n in range(2000))


class Queries(ServerTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.image = cls.load("numbers", NUMBERS)

    def test_the_lowest_timeout_applies(self):
        config = self.folder / "timed.ttl"
        template = (ROOT / "configs/repository.ttl").read_text()
        config.write_text(template.replace('timeout "0"', 'timeout "1"'))
        timed = self.load("timed", NUMBERS, "--config", config)
        self.assert_error(self.serve(timed).query(SILENT, timeout=99), 503, "timeout of 1.0")
        server = self.serve(timed, "--timeout", 0.2)
        self.assert_error(server.query(SILENT, timeout=0), 503, "timeout of 0.2")
        self.assert_error(server.query(SILENT, timeout=0.1), 503, "timeout of 0.1")

    def test_a_query_releases_its_slot_when_its_client_disconnects(self):
        server = self.serve(self.image, "--threads", 1)
        for query in (SILENT, ENDLESS):
            with server.start_query(query) as client:
                if query == SILENT:
                    server.wait_until_busy()
                else:
                    client.recv(1)
                rejected = server.query("ASK {}", timeout=0.1)
                self.assert_error(rejected, 503, "busy")
                self.assertIn("Retry-After", rejected.headers)
                self.assertEqual(server.get(f"{server.endpoint}/size").text, "10000")
                server.start_query(SILENT).close()  # This client disconnects while it waits.
            self.assertEqual(server.query("ASK {}").status, 200)

    def test_a_deep_query_does_not_depend_on_the_stack_limit(self):
        server = self.serve(self.image, under=("sh", "-c", 'ulimit -s 256; exec "$@"', "sh"))
        deep = f"SELECT ?x {{ {'{' * 120} {':n7 :value ?x . ' * 900} {'}' * 120} }}"
        self.assertEqual(server.post(deep).rows(), [("7",)])

    def test_64_clients_and_greedy_queries_share_the_minimum_memory(self):
        server = self.serve(self.image, "--memory", "64M")
        groups = "SELECT (COUNT(*) AS ?n) { ?a :value ?x . ?b :value ?y } GROUP BY ?a ?b"
        copies = " ".join(f"(?text AS ?copy{n})" for n in range(1000))
        greedy = [
            (groups, 503),
            (f"SELECT {copies} {{ VALUES ?text {{ '{'x' * 100_000}' }} }}", 503),
            (f"ASK {{ FILTER(1 IN ({'1,' * 900_000} 1)) }}", 503),
            (f"ASK {{}} #{' ' * 15_000_000}", 413),
        ]

        def client(seed):
            if seed < len(greedy):
                query, status = greedy[seed]
                response = server.post(query)
                self.assertIn(response.status, (status, 413))
                return self.assertIn("--memory", response.text)
            for start in random.Random(seed).choices(range(4000), k=3):
                query = f"""SELECT ?name {{ ?s :value ?x ; :name ?name FILTER(?x >= {start}) }}
                    ORDER BY ?x LIMIT 1000"""
                expected = [(f"number {n}",) for n in range(start, start + 1000)]
                self.assertTrue(server.query(query).rows() == expected)

        with ThreadPoolExecutor(64) as pool:
            list(pool.map(client, range(64)))
        if not SANITIZED:
            self.assertLess(server.status_field("VmHWM"), 64 * 1024)

    def test_queries_that_fit_alone_also_fit_together(self):
        server = self.serve(self.image, "--memory", "64M")
        pairs = "?a :value ?x FILTER(?x < %d) ?b :value ?y"
        query = f"SELECT (COUNT(*) AS ?n) {{ SELECT DISTINCT ?a ?b {{ {pairs} }} }}"
        # A query of twice the size does not fit, so two concurrent ones would not either.
        self.assert_error(server.query(query % 100), 503, "--memory")
        with ThreadPoolExecutor(6) as pool:
            for response in pool.map(server.query, 12 * [query % 50]):
                self.assertEqual(response.rows(), [("250000",)])

    def test_shutdown_lets_quick_requests_finish_and_aborts_the_others(self):
        server = self.serve(self.image)
        idle, unread = server.socket(), server.start_query(ENDLESS)
        quick = server.socket(b"GET /protocol HTTP/1.1\r\n")
        slow = server.start_query(SILENT)
        server.wait_until_busy()
        server.process.terminate()
        self.assertEqual(read_all(idle), b"")
        quick.sendall(b"\r\n")
        self.assertRegex(read_all(quick), rb"(?s)^HTTP/1.1 200 .*Connection: close.*12$")
        self.assertRegex(read_all(slow), rb"(?s)^HTTP/1.1 503 .*The server is stopping")
        server.process.wait(60)
        self.assertFalse(read_all(unread).endswith(b"\r\n0\r\n\r\n"))
        server.stop()
        self.assertEqual(self.serve(self.image, "--port", server.port).get("/protocol").text, "12")


class Replacement(ServerTest):
    def test_each_query_sees_one_snapshot_and_a_replacement_is_visible_immediately(self):
        image = self.load("changing", version(1))
        server = self.serve(image)
        done = threading.Event()

        def watch():
            seen = set()
            while not done.wait(0.005):
                seen.update(server.query(SUM).rows())
            return seen

        with ThreadPoolExecutor(2) as pool:
            watchers = [pool.submit(watch) for _ in range(2)]
            try:
                for number in range(2, 7):
                    self.load("changing", version(number))
                    self.assertEqual(server.query(SUM).rows(), [(str(2000 * number), "2000")])
            finally:
                done.set()
            for watcher in watchers:
                snapshots = {(str(2000 * number), "2000") for number in range(1, 7)}
                self.assertLessEqual(watcher.result(), snapshots)
        self.assertEqual(server.log(), "")

    def test_a_running_query_retains_its_image_and_then_releases_it(self):
        server = self.serve(self.load("kept", NUMBERS))
        query = "SELECT ?x ?name { ?a :value ?x . ?b :name ?name } LIMIT 1000000"
        client = server.start_query(query, "1.0", format="csv")
        client.recv(1)
        self.load("kept", version(1))
        self.assertEqual(server.get(f"{server.endpoint}/size").text, "2000")
        self.assertEqual(read_all(client).count(b",number "), 1_000_000)
        handles = Path(f"/proc/{server.process.pid}/fd")
        wait_until(lambda: not any(".part (del" in os.path.realpath(h) for h in handles.iterdir()))

    def test_a_deleted_image_is_served_until_it_is_replaced(self):
        image = self.load("gone", version(1))
        server = self.serve(image)
        shutil.rmtree(image)
        for _ in range(2):
            self.assertEqual(server.query(SUM).rows(), [("2000", "2000")])
        self.assertEqual(server.log().count("continues to serve the previous image"), 1)
        self.load("gone", version(2))
        self.assertEqual(server.query(SUM).rows(), [("4000", "2000")])

    def test_damage_is_an_error_until_it_is_repaired(self):
        image = self.load("damaged", version(1))
        [part] = image.glob("dictionary-*.part")
        damaged = bytearray(part.read_bytes())
        damaged[20] ^= 1
        part.write_bytes(damaged)
        server = self.serve(image)
        self.assert_error(server.query(SUM), 500, part.name)
        self.assertIn(part.name, server.log())
        self.assertEqual(server.get("/repositories").status, 200)
        ingot("repair", image)
        self.assertEqual(server.query(SUM).rows(), [("2000", "2000")])


class Diagram(ServerTest):
    @unittest.skipUnless(shutil.which("dot"), "Graphviz is not installed")
    def test_it_is_drawn_once_for_each_version_of_the_image(self):
        # A `dot` that logs each call, and hangs while the file `hang` exists.
        log, hang, dot = (self.folder / name for name in ("log", "hang", "dot"))
        dot.write_text(
            f'#!/bin/sh\necho "$@" >> {log}\n[ -e {hang} ] && exec sleep 60\n'
            f'exec {shutil.which("dot")} "$@"\n'
        )
        dot.chmod(0o755)
        image = self.load("drawn", "<a:x> a <http://example.org/Bell> ; <a:p> 1 .")
        path = ("env", f"PATH={self.folder}:{os.environ['PATH']}")
        server = self.serve(image, "--memory", "96M", under=path)
        url = f"{server.endpoint}/diagram"
        with ThreadPoolExecutor(4) as pool:
            for response in pool.map(server.get, 4 * [url]):
                self.assertEqual(response.type, "image/svg+xml", response.text)
                self.assertIn("Bell", response.text)
        once = log.read_text()

        self.load("drawn", "<a:x> a <http://example.org/Anvil> ; <a:p> 1 .")
        self.assertIn("Anvil", server.get(url).text)
        self.assertEqual(log.read_text(), 2 * once)

        self.load("drawn", "<a:x> a <http://example.org/Ladle> .")
        hang.touch()
        self.assert_error(server.get(url, timeout=0.2), 503, "ingot structure")

    def test_missing_graphviz_and_insufficient_memory_are_reported(self):
        image = self.load("plain", "<a:x> a <a:y> .")
        server = self.serve(image, under=("env", "PATH=/nowhere"))
        self.assert_error(server.get(f"{server.endpoint}/diagram"), 500, "Graphviz")
        server = self.serve(image, "--memory", "64M")
        self.assert_error(server.get(f"{server.endpoint}/diagram"), 503, "--memory 96M")


if __name__ == "__main__":
    unittest.main()
