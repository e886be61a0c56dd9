"""The page of `ingot serve`, in Chromium. With $INGOT_SCREENSHOTS, pictures go to that folder."""

import os
import re
import shutil
import sys
import threading
import unittest
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlencode
from xml.etree import ElementTree

from playwright.sync_api import expect, sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools/serve"))
from serving import FOUNDRY, NUMBERS, SAMPLE, SILENT, TIMEOUT_SECONDS, ServerTest  # noqa: E402

CHROMIUM = shutil.which("chromium")
MARKUP = "<img src=x onerror='document.title=1'><script>document.title=1</script>&amp;"
AWKWARD = f"""
    PREFIX : <http://example.org/>
    PREFIX js: <javascript:>
    <javascript:void(document.title=1)> a <http://example.org/a'b&lt;$&> ;
        :label "{MARKUP}" ;
        :link <data:text/html,hello> ;
        :long "{"word " * 200}end", "{"x" * 300}" ;
        :says <<( :a :b "שלום"@he--rtl )>> .
"""


class EmptyPage(BaseHTTPRequestHandler):
    def do_GET(self):
        self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Type: text/html\r\n\r\n<!doctype html>")


@unittest.skipUnless(CHROMIUM, "chromium is not installed")
class Page(ServerTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        texts = {"foundry": SAMPLE.read_text(encoding="utf-8"), "numbers": NUMBERS, "empty": ""}
        texts["<b>awkward #1"] = AWKWARD
        images = [cls.load(name, text) for name, text in texts.items()]
        cls.server = cls.serve_for_class(*images, "--threads", 1)
        playwright = sync_playwright().start()
        cls.addClassCleanup(playwright.stop)
        cls.browser = playwright.chromium.launch(executable_path=CHROMIUM)
        cls.addClassCleanup(cls.browser.close)
        expect.set_options(timeout=TIMEOUT_SECONDS * 1000)

    def setUp(self):
        self.page = self.browser.new_page(viewport={"width": 1280, "height": 800})
        self.addCleanup(self.page.close)
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(error.message))
        self.page.on("console", self.note_message)
        self.page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), self.note_outside_request)

    def tearDown(self):
        self.assertEqual(self.faults, [])

    def note_message(self, message):
        if not message.text.startswith("Failed to load resource"):
            self.faults.append(message.text)

    def note_outside_request(self, route):
        self.faults.append(route.request.url)
        route.abort()

    def open(self, repository, server=None, **state):
        url = f"{(server or self.server).url}/#{urlencode({'repository': repository, **state})}"
        self.page.goto("about:blank")
        self.page.goto(url)
        expect(self.page.locator("#view > *")).to_be_visible()
        self.settle()

    def settle(self):
        expect(self.page.get_by_text(re.compile("^(Loading|Running|Drawing).*…$"))).to_have_count(0)

    def run_query(self, query):
        self.page.get_by_label("SPARQL query").fill(query)
        self.page.keyboard.press("Control+Enter")

    def click(self, role, name):
        self.page.get_by_role(role, name=name, exact=True).first.click()

    def download(self, name):
        with self.page.expect_download() as started:
            self.click("link", name)
        return started.value.suggested_filename, Path(started.value.path()).read_text("utf-8")

    def test_the_repositories_and_their_counts(self):
        self.page.goto(self.server.url)
        listed = self.page.get_by_label("Repositories").get_by_role("link")
        expect(listed).to_have_count(4)
        expect(self.page.locator("h1")).to_have_text("foundry")
        expect(self.page.locator(".counts")).to_contain_text("named graphs2")
        listed.filter(has_text="10,000 statements").click()
        expect(self.page.locator("h1")).to_have_text("numbers")
        expect(self.page.get_by_role("status")).to_contain_text("100 rows")
        self.open("empty")
        expect(self.page.locator("#result")).to_contain_text("Nothing matches")
        self.open("other")
        expect(self.page.get_by_role("alert")).to_contain_text("no repository")

    def test_every_example_finds_something(self):
        for repository, count in (("foundry", 7), ("numbers", 2), ("<b>awkward #1", 6)):
            self.open(repository)
            examples = self.page.locator(".examples button")
            expect(examples).to_have_count(count)
            for example in examples.all():
                example.click()
                self.settle()
                with self.subTest(example.inner_text()):
                    self.assertGreater(self.page.locator("#result tbody tr").count(), 0)

    def test_from_a_result_to_descriptions_and_back(self):
        self.open("foundry")
        self.run_query("SELECT ?alloy ?constructor { ?alloy a :Alloy }")
        expect(self.page.locator("#result td")).to_have_text(["1", ":bellBronze", ""])
        self.page.locator("#result td a").click()
        expect(self.page.locator("#view h2")).to_have_text("bell bronze")
        expect(self.page.locator("#view h3")).to_have_text(["Properties", "Referred to by"])
        self.page.locator("a.blank").first.click()
        expect(self.page.locator("#view h2")).to_have_text("A blank node")
        expect(self.page.locator("#view")).to_contain_text(":percent")
        self.page.go_back()
        self.page.go_back()
        expect(self.page.locator("#result td")).to_have_text(["1", ":bellBronze", ""])
        self.open("foundry", resource=f"<{FOUNDRY}metals>")
        expect(self.page.locator("#view h3")).to_have_text(["In this graph"])
        self.click("link", "Open as a query")
        expect(self.page.locator("#result")).to_contain_text("Kupfer")

    def test_a_download_has_the_whole_result(self):
        self.open("numbers", query="SELECT ?x { ?s :value ?x } ORDER BY ?x")
        expect(self.page.get_by_role("status")).to_contain_text("The first 1,000 rows")
        name, text = self.download("CSV")
        self.assertEqual((name, text.split()), ("numbers.csv", ["x", *map(str, range(5000))]))
        self.open("foundry", query="# select\nPREFIX a: <b:#>\nDESCRIBE :tin")
        name, text = self.download("Turtle")
        self.assertEqual(name, "foundry.ttl")
        self.assertIn('"олово"@ru', text)
        self.open("numbers", view="contents")
        self.assertEqual(self.download("N-Quads")[1].count("\n"), 10_000)

    def test_inferred_statements_can_be_left_out(self):
        image = self.load("inferred", SAMPLE.read_text(encoding="utf-8"), "--ruleset", "rdfs")
        self.open("inferred", self.serve(image), query="ASK { :bellBronze a :Metal }")
        expect(self.page.locator(".counts")).to_contain_text("inferred")
        expect(self.page.locator(".answer")).to_have_text("true")
        self.page.get_by_label("Include inferred").uncheck()
        self.click("button", "Run")
        expect(self.page.locator(".answer")).to_have_text("false")

    def test_data_stays_text(self):
        self.open("<b>awkward #1")
        expect(self.page.locator("h1")).to_have_text("<b>awkward #1")
        expect(self.page.get_by_text(MARKUP, exact=True)).to_be_visible()
        self.click("button", "… show all")
        expect(self.page.locator("#result")).to_contain_text("word end")
        expect(self.page.get_by_text("שלום")).to_have_attribute("dir", "rtl")
        self.page.locator("#result a", has_text="document.title").first.click()
        expect(self.page.locator("#view h2")).to_have_text(MARKUP)
        expect(self.page.locator("main :is(img, script, b)")).to_have_count(0)
        for target in self.page.locator("a").evaluate_all("links => links.map(a => a.href)"):
            self.assertTrue(target.startswith(f"{self.server.url}/"), target)
        self.assertEqual(self.page.title(), "<b>awkward #1 · Ingot")

    @unittest.skipUnless(shutil.which("dot"), "Graphviz is not installed")
    def test_the_diagram_is_a_picture_with_names_as_text(self):
        self.open("<b>awkward #1", view="diagram")
        picture = self.page.get_by_alt_text("The class diagram")
        self.assertGreater(picture.evaluate("e => e.decode().then(() => e.naturalWidth)"), 50)
        self.click("button", "Full size")
        expect(self.page.locator(".fitted")).to_have_count(0)
        text = "".join(ElementTree.fromstring(self.download("SVG")[1]).itertext())
        self.assertIn("a'b&lt;$&", text)

    def test_a_missing_graphviz_is_explained(self):
        server = self.serve(self.folder / "foundry", under=("env", "PATH=/nowhere"))
        self.open("foundry", server, view="diagram")
        expect(self.page.get_by_role("alert")).to_contain_text("Graphviz")

    def test_errors_warnings_answers_and_plans(self):
        self.open("foundry")
        result = self.page.locator("#result")
        self.run_query("SELECT * { <b> }")
        expect(result.get_by_role("alert")).to_contain_text("query:1:12: error")
        self.run_query("ASK { FILTER(:größe(1) || true) }")
        expect(result.locator(".answer")).to_have_text("true")
        expect(result.locator(".notice")).to_contain_text("größe")
        self.page.get_by_label("SPARQL query").fill("ASK { ?s a :Metal }")
        self.click("button", "Explain")
        expect(result.locator("pre")).to_contain_text("scan pos")

    def test_a_result_that_is_cut_off_is_not_shown(self):
        server = self.serve(self.folder / "numbers", "--timeout", 1)
        some = f"SELECT * {{ ?s :value ?x BIND('{'x' * 500}' AS ?text) }} LIMIT 900"
        self.open("numbers", server, query=f"SELECT * {{ {{ {some} }} UNION {{ {SILENT} }} }}")
        expect(self.page.get_by_role("alert")).to_contain_text("incomplete")
        expect(self.page.locator("table")).to_have_count(0)

    def test_stop_frees_the_server(self):
        self.open("numbers")
        self.run_query(SILENT)
        self.server.wait_until_busy()
        self.assertEqual(self.server.query("ASK {}", timeout=0.1).status, 503)
        self.click("button", "Stop")
        expect(self.page.locator("#result")).to_have_text("Stopped.")
        self.assertEqual(self.server.query("ASK {}").status, 200)

    def test_a_page_of_another_origin_can_query_only_with_cors(self):
        site = ThreadingHTTPServer(("127.0.0.1", 0), EmptyPage)
        self.addCleanup(site.server_close)
        threading.Thread(target=site.serve_forever).start()
        self.addCleanup(site.shutdown)
        origin = f"http://127.0.0.1:{site.server_port}"
        self.page.goto(origin)
        ask = """url => fetch(url, {
            method: "POST", body: "ASK {}",
            headers: { "Content-Type": "application/sparql-query", Accept: "text/boolean" },
        }).then((response) => response.text(), () => "refused")"""
        allowing = self.serve(self.folder / "foundry", "--cors", origin)
        self.assertEqual(self.page.evaluate(ask, allowing.url + allowing.endpoint), "true")
        self.page.remove_listener("console", self.note_message)
        self.assertEqual(self.page.evaluate(ask, self.server.url + self.server.endpoint), "refused")

    def test_no_view_is_wider_than_the_window(self):
        views = {
            "query": ("<b>awkward #1", {}),
            "contents": ("foundry", {"view": "contents"}),
            "description": ("foundry", {"resource": f"<{FOUNDRY}harbourBell>"}),
        }
        for name, (repository, state) in views.items():
            self.open(repository, **state)
            expect(self.page.locator("#view .frame").first).to_be_visible()
            for width in (360, 1280):
                self.page.set_viewport_size({"width": width, "height": 800})
                self.assertEqual(self.page.locator("html").evaluate("e => e.scrollWidth"), width)
                if folder := os.environ.get("INGOT_SCREENSHOTS"):
                    self.page.screenshot(path=f"{folder}/{name}-{width}.png", full_page=True)


if __name__ == "__main__":
    unittest.main()
