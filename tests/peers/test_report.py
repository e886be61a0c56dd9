"""The HTML report of ingot structure, in a browser."""

import shutil
import sys
import unittest
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools/analysis"))
from graphs import ImageTest  # noqa: E402

DATA = """PREFIX : <http://e/>
:tom a :Cat ; :owner :ann ; :likes :stray . :ann a :Person, "<img src=x onerror=alert(1)>" .
:stray :name "</script><script>alert(2)</script>" ."""


class ReportTest(ImageTest):
    def test_a_click_shows_a_class_and_nothing_else_happens(self):
        self.load_text(DATA)
        self.ingot("structure", "image", "-o", "report.html")
        address = (self.folder / "report.html").as_uri()
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            surprises, requests = [], set()
            page.on("dialog", lambda dialog: (surprises.append(dialog.message), dialog.dismiss()))
            page.on("pageerror", lambda error: surprises.append(error))
            page.on("request", lambda request: requests.add(request.url))
            page.goto(address)
            shown = page.locator("section:visible")
            shown.get_by_label("Filter").fill("cat")
            expect(shown.locator("td:visible").first).to_have_text("Cat")
            expect(shown.locator("tr:visible")).to_have_count(2)

            page.locator(".node", has_text="likes").click()
            expect(shown.locator("h2")).to_have_text("Cat")
            expect(page.locator(".node.chosen")).to_contain_text("Cat")
            expect(page.locator(".edge.chosen")).to_have_count(2)
            shown.get_by_role("link", name="Person").click()
            expect(shown).to_contain_text("Links to it")
            page.get_by_role("link", name="Errors").click()
            expect(shown).to_contain_text("</script><script>alert(2)</script>")

            width = page.locator(".node").first.bounding_box()["width"]
            page.get_by_label("Zoom in").click()
            self.assertGreater(page.locator(".node").first.bounding_box()["width"], 1.4 * width)
            self.assertEqual((surprises, requests), ([], {address}))


if __name__ == "__main__":
    unittest.main()
