"""Connections, the limits on a request, and access checks."""

import http.client
import re
import socket
import time
import unittest

from serving import ENDLESS, NUMBERS, Response, ServerTest, ingot, read_all

PROTOCOL = b"GET /protocol HTTP/1.1\r\nHost: localhost\r\n"
POST = b"POST /repositories/numbers HTTP/1.1\r\nContent-Type: application/sparql-query\r\n"
CHUNKED = b"Transfer-Encoding: chunked\r\n"


class NumbersTest(ServerTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.image = cls.load("numbers", NUMBERS)
        cls.server = cls.serve_for_class(cls.image, "--memory", "1G")


class Connections(NumbersTest):
    def statuses(self, sent):
        client = self.server.socket(sent)
        client.shutdown(socket.SHUT_WR)
        return [int(status) for status in re.findall(rb"HTTP/1.1 (\d+) ", read_all(client))]

    def test_one_connection_serves_short_long_and_rejected_requests(self):
        connection = self.server.connect()
        self.addCleanup(connection.close)
        connection.connect()
        first = connection.sock
        statements = f"{self.server.endpoint}/statements"
        for method, path, status, lines in 5 * [
            ("GET", statements, 200, 10_000),
            ("HEAD", statements, 200, 0),
            ("GET", "/nothing", 404, 1),
            ("POST", self.server.endpoint, 400, 1),
            ("OPTIONS", self.server.endpoint, 204, 0),
        ]:
            connection.request(method, path)
            response = Response(connection.getresponse())
            self.assertEqual((response.status, response.body.count(b"\n")), (status, lines))
        self.assertIs(connection.sock, first)

    def test_requests_may_be_pipelined_and_chunked(self):
        chunks = POST + CHUNKED + b"Expect: 100-continue\r\n\r\n3\r\nASK\r\n2\r\n{}\r\n0\r\n\r\n"
        sent = PROTOCOL + b"\r\n" + chunks + b"\r\nGET /nothing HTTP/1.1\n\n"
        self.assertEqual(self.statuses(sent), [200, 100, 200, 404])

    def test_trailers_and_chunk_extensions_are_ignored_however_they_are_split(self):
        chunks = b"3;a=b\r\nASK\r\n2\r\n{}\r\n0;c\r\nHost: example.org\r\nAccept: a/b\r\n\r\n"
        empty = b"POST /protocol HTTP/1.1\r\n" + CHUNKED + b"\r\n0\r\n\r\n"
        sent = POST + CHUNKED + b"\r\n" + chunks + empty + PROTOCOL + b"Connection: close\r\n\r\n"
        for size in (len(sent), 7, 2, 1):
            client = self.server.socket()
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for at in range(0, len(sent), size):
                client.sendall(sent[at : at + size])
                time.sleep(0.002)
            self.assertRegex(read_all(client), rb"(?s)^HTTP/1.1 200 .*true.* 405 .* 200 .*12$")

    def test_a_request_may_reach_each_limit(self):
        url = b"GET /protocol?" + b"a" * (2**20 - 23) + b" HTTP/1.1\r\n"
        for sent in (
            url + (b"A: " + b"a" * 8189 + b"\r\n") * 4 + b"\r\n",
            PROTOCOL + b"A: a\r\n" * 99 + b"\r\n",
            POST + b"Content-Length: %d\r\n\r\n" % 2**24 + b"ASK {} #".ljust(2**24),
        ):
            with self.subTest(sent[:120]):
                self.assertEqual(self.statuses(sent), [200])

    def test_an_unread_body_is_never_parsed_as_a_request(self):
        inner = PROTOCOL + b"\r\n"
        for start, status in ((b"PUT /protocol", 405), (b"GET /protocol", 200), (b"NO /", 400)):
            head = start + b" HTTP/1.1\r\nContent-Length: %d\r\n\r\n" % len(inner)
            self.assertEqual(self.statuses(head + inner), [status])

    def test_oversized_and_malformed_requests_are_rejected(self):
        megabyte = b"100000\r\n" + b" " * 2**20 + b"\r\n"
        for sent, status in (
            (b"GET /?" + b"a" * 2**20 + b" HTTP/1.1\r\n\r\n", 414),
            (b"GET /" + b"a" * 9000 + b" HTTP/1.1\r\n\r\n", 414),
            (PROTOCOL + b"A: " + b"a" * 40_000 + b"\r\n\r\n", 431),
            (PROTOCOL + b"A: a\r\n" * 101 + b"\r\n", 431),
            (PROTOCOL + b"A: " + b"a" * 8190 + b"\r\n\r\n", 431),
            (PROTOCOL + (b"A: " + b"a" * 8000 + b"\r\n") * 5 + b"\r\n", 431),
            (POST + CHUNKED + b"\r\n0\r\n" + b"A: a\r\n" * 2000 + b"\r\n", 431),
            (POST + b"Content-Length: %d\r\n\r\n" % (2**24 + 1), 413),
            (POST + b"Content-Length: 99999999999999999999999\r\n\r\n", 413),
            (POST + CHUNKED + b"\r\n" + megabyte * 17, 413),
            (POST + b"Content-Length: -1\r\n\r\n", 400),
            (POST + b"Content-Length: 5\r\n" + CHUNKED + b"\r\n0\r\n\r\n", 400),
            (POST + b"Content-Length: 9\r\n\r\nASK {}", 400),
            (POST + CHUNKED + b"\r\nxyz\r\n", 400),
            (POST + b"Content-Encoding: gzip\r\nContent-Length: 1\r\n\r\nx", 415),
            (POST + b"Transfer-Encoding: gzip\r\n\r\n" + PROTOCOL + b"\r\n", 400),
            (POST + b"Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n", 400),
            (POST + b"Content-Length: 6\r\nContent-Length: 5\r\n\r\nASK {}", 400),
            (POST + b"Content-Length : 6\r\n\r\nASK {}", 400),
            (PROTOCOL + b"A: a\r\n " + b"a" * 5000 + b"\r\n\r\n", 400),
            (POST + CHUNKED + b"\r\n0\r\nA: a\r\n " + b"a" * 5000 + b"\r\n\r\n", 400),
            (b"hello\r\n\r\n", 400),
            (b"GET /protocol HTT", 400),
        ):
            with self.subTest(sent[:120]):
                self.assertEqual(self.statuses(sent), [status])

    def test_range_and_accept_encoding_headers_are_ignored(self):
        headers = {"Range": "bytes=" + "0-0," * 1900 + "1-1", "Accept-Encoding": "br"}
        response = self.server.request("GET", "/protocol", headers=headers)
        self.assertEqual((response.status, response.body), (200, b"12"))

    def test_a_failure_in_mid_stream_does_not_look_like_success(self):
        with self.assertRaises(http.client.IncompleteRead) as cut:
            self.server.query(ENDLESS, "text/csv", timeout=0.3)
        last = cut.exception.partial[-200:].splitlines()[-1]
        self.assertRegex(last, rb'^"ERROR: the result is incomplete: .*timeout')

    def test_an_http_1_0_client_sees_a_failure_as_a_connection_reset(self):
        complete = read_all(self.server.start_query("SELECT * { ?s ?p ?o }", "1.0", format="csv"))
        self.assertEqual(complete.partition(b"\r\n\r\n")[2].count(b"\n"), 10_001)
        with self.assertRaises(ConnectionResetError):
            read_all(self.server.start_query(ENDLESS, "1.0", timeout=0.3))

    def test_idle_connections_are_closed_when_other_clients_wait(self):
        server = self.serve(self.image, "--memory", "64M")
        self.assertGreater(server.report["max_connections"], 64)
        for _ in range(server.report["max_connections"]):
            self.addCleanup(server.socket().close)
        connection = server.connect()
        self.addCleanup(connection.close)
        connection.timeout = 10  # Less than the normal idle timeout.
        connection.request("GET", "/protocol")
        self.assertEqual(Response(connection.getresponse()).text, "12")


class Access(NumbersTest):
    @staticmethod
    def ask(server, method="GET", **headers):
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        return server.request(method, "/repositories", headers=named)

    def test_on_loopback_only_loopback_host_names_are_accepted(self):
        self.assertTrue(self.server.report["url"].startswith("http://127.0.0.1:"))
        for host in ("localhost", "LocalHost:80", "127.0.0.1:1", "[::1]:7200", "[::1]"):
            self.assertEqual(self.ask(self.server, Host=host).status, 200, host)
        for host in ("example.org", "localhost.example.org", "127.0.0.1.example.org:7200"):
            self.assert_error(self.ask(self.server, Host=host), 403, "--allow-host")

    def test_the_host_of_an_absolute_url_replaces_the_header(self):
        def get(url, host):
            return self.server.request("GET", url, headers={"Host": host})

        [row] = get("HTTP://localhost:81/repositories?format=json", "example.org").rows()
        self.assertEqual(row[0], "http://localhost:81/repositories/numbers")
        self.assertEqual(get("http://localhost?a=/b", "localhost").type, "text/html")
        self.assert_error(get("http://example.org/protocol", "localhost"), 403, "--allow-host")
        for url in ("http:///protocol", "http:/protocol", "http://example.org@localhost/protocol"):
            self.assert_error(get(url, "localhost"), 400, "must have a host")

    def test_other_names_can_be_allowed(self):
        named = self.serve(self.image, "--allow-host", "Data.example.org")
        [row] = self.ask(named, Host="data.example.org:81").rows()
        self.assertEqual(row[0], "http://data.example.org:81/repositories/numbers")
        self.assertEqual(self.ask(named, Host="example.org").status, 403)

    def test_on_other_addresses_any_name_is_accepted_and_the_user_is_warned(self):
        server = self.serve(self.image, "--bind", "0.0.0.0")
        self.assertEqual(len(self.ask(server, Host='a"> <b').rows()), 1)
        self.assertIn("without a password", server.log())

    def test_cross_site_requests_are_rejected_unless_allowed(self):
        page = {"Origin": "https://a.example", "Sec_Fetch_Site": "cross-site"}
        rejected = self.ask(self.server, **page)
        self.assert_error(rejected, 403, "--cors")
        self.assertNotIn("Access-Control-Allow-Origin", rejected.headers)
        link = self.ask(self.server, Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document")
        self.assertEqual(link.status, 200)

        server = self.serve(self.image, "--cors", "https://A.example:443/")
        for method, status in (("GET", 200), ("OPTIONS", 204), ("PUT", 405)):
            response = self.ask(server, method, **page)
            self.assertEqual(response.status, status)
            self.assertEqual(response.headers["Access-Control-Allow-Origin"], "https://a.example")
        other = self.ask(server, Origin="https://a.example.org")
        self.assertNotIn("Access-Control-Allow-Origin", other.headers)
        everyone = self.ask(self.serve(self.image, "--cors", "*"), **page)
        self.assertEqual(everyone.headers["Access-Control-Allow-Origin"], "*")

    def test_start_up_errors_name_their_cause(self):
        for arguments, status, words in (
            (["--port", self.server.port], 1, "Use a different --port"),
            (["--port", 65536], 2, "from 0 to 65535"),
            (["--cors", "example.org"], 2, "an origin such as"),
            (["--allow-host", "http://example.org/"], 2, "a name such as"),
            ([self.folder / "missing"], 1, "no such image"),
        ):
            self.assertIn(words, ingot("serve", self.image, *arguments, status=status).stderr)


if __name__ == "__main__":
    unittest.main()
