"""Clients that send or read slowly, or not at all, must not block other clients."""

import contextlib
import socket
import threading
import time
import unittest

from serving import ENDLESS, NUMBERS, SANITIZED, ServerTest, read_all, wait_until

POST = b"POST /repositories/numbers HTTP/1.1\r\nContent-Type: application/sparql-query\r\n"
STATEMENTS = b"GET /repositories/numbers/statements HTTP/1.1\r\nConnection: close\r\n\r\n"
LAST_CHUNK = b"\r\n0\r\n\r\n"
# Well below the 60 s after which any transfer is aborted.
MAX_DELAY_SECONDS = 15


class SlowClients(ServerTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        # With 16 MB of statements, which is more than the buffers of a socket hold.
        texts = "".join(f':n{n} :text "{"x" * 8000}" .\n' for n in range(2000))
        cls.image = cls.load("numbers", NUMBERS + texts)

    def close_later(self, client):
        self.addCleanup(client.close)
        return client

    def repeat(self, clients, step):
        """Calls `step` with each client 50 times a second, until the test ends."""
        done = threading.Event()

        def run():
            while not done.wait(0.02):
                for client in clients:
                    with contextlib.suppress(OSError):
                        step(client)

        for client in clients:
            client.setblocking(False)
        thread = threading.Thread(target=run)
        thread.start()
        self.addCleanup(thread.join)
        self.addCleanup(done.set)

    def assert_answered_soon(self, ask):
        start = time.monotonic()
        wait_until(lambda: ask().status == 200)
        self.assertLess(time.monotonic() - start, MAX_DELAY_SECONDS)

    def test_a_client_that_stops_reading_loses_its_slot_to_a_waiting_query(self):
        server = self.serve(self.image, "--threads", 1, "--timeout", 3)
        for start in (lambda: server.start_query(ENDLESS), lambda: server.socket(STATEMENTS)):
            client = start()
            client.recv(1)
            self.assertEqual(server.query("ASK {}").status, 200)
            self.assertRegex(
                read_all(client)[-200:], rb'"ERROR: the result is incomplete: .*\n\r\n$'
            )

    def test_clients_that_read_slowly_lose_their_slots_to_a_waiting_query(self):
        server = self.serve(self.image, "--threads", 2, "--timeout", 2)
        clients = [self.close_later(server.socket(STATEMENTS)) for _ in range(2)]
        for client in clients:
            client.recv(1)
        self.repeat(clients, lambda client: client.recv(4000))
        self.assert_answered_soon(lambda: server.query("ASK {}"))

    def test_a_client_may_pause_while_nobody_waits(self):
        server = self.serve(self.image, "--threads", 1, "--timeout", 0.2)
        client = server.socket(STATEMENTS)
        time.sleep(1)
        self.assertTrue(read_all(client).endswith(LAST_CHUNK))

    def test_more_stalled_readers_than_connections_do_not_block_a_query(self):
        server = self.serve(self.image, "--memory", "64M", "--timeout", 1)
        for _ in range(4 * server.report["max_connections"]):
            self.close_later(server.socket(STATEMENTS))
        self.assert_answered_soon(lambda: server.query("ASK {}"))
        if not SANITIZED:
            self.assertLess(server.status_field("VmHWM"), 64 * 1024)

    def test_half_sent_and_trickled_requests_do_not_block_a_query(self):
        # This allows 32 connections. At one second each, the queue would exceed MAX_DELAY_SECONDS.
        under = ("sh", "-c", 'ulimit -n 64; exec "$@"', "sh")
        for start, trickle in (
            (b"GET /prot", False),
            (b"GET /protocol HTTP/1.1\r\nA: ", True),
            (POST + b"Content-Length: 9000\r\n\r\nASK", True),
            (POST + b"Transfer-Encoding: chunked\r\n\r\n0\r\nA: ", False),
            (b"PUT /protocol HTTP/1.1\r\nContent-Length: 9000\r\n\r\n", True),
        ):
            with self.subTest(start):
                server = self.serve(self.image, under=under)
                clients = [self.close_later(server.socket(start)) for _ in range(640)]
                if trickle:
                    self.repeat(clients, lambda client: client.send(b"a", socket.MSG_NOSIGNAL))
                self.assert_answered_soon(lambda: server.query("ASK {}"))  # noqa: B023
            self.doCleanups()

    def test_a_request_may_arrive_slowly_while_nobody_waits(self):
        server = self.serve(self.image, "--timeout", 0.2)
        client = server.socket(b"GET /protocol HTTP/1.0\r\n")
        time.sleep(1.3)
        client.sendall(b"\r\n")
        self.assertTrue(read_all(client).endswith(b"12"))

    def test_a_half_sent_body_releases_its_memory_after_the_timeout(self):
        server = self.serve(self.image, "--memory", "64M", "--timeout", 1)
        query = b"ASK {} #".ljust(3_000_000)
        start = time.monotonic()
        client = server.socket(POST + b"Content-Length: 9000000\r\n\r\n" + b" " * 4_500_000)
        self.assertRegex(read_all(client), rb"^HTTP/1.1 408 ")
        self.assertLess(time.monotonic() - start, MAX_DELAY_SECONDS)
        self.assert_answered_soon(lambda: server.post(query))


if __name__ == "__main__":
    unittest.main()
