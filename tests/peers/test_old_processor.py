"""Vector code is chosen at run time, so the program also runs where there is none to choose."""

import os
import platform
import subprocess
import tempfile
import unittest
from pathlib import Path

INGOT = os.environ["INGOT"]
# The first x86-64 processors: no AVX2, and not even SSE4 or POPCNT.
EMULATED = ["qemu-x86_64", "-cpu", "Opteron_G1"]
QUERY = "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o . ?o a ?class } GROUP BY ?p ORDER BY ?p"


@unittest.skipUnless(platform.machine() == "x86_64", "only x86-64 is emulated")
class OldProcessor(unittest.TestCase):
    def test_it_gives_the_same_image_and_answers(self):
        lines = [
            f':s{n} a :C{n % 7} ; :p{n % 5} :s{n * n % 9973}, "é {n}" .' for n in range(20_000)
        ]
        outcomes = []
        with tempfile.TemporaryDirectory() as folder:
            data = Path(folder, "data.ttl")
            data.write_text("@prefix : <http://example.org/> .\n" + "\n".join(lines))
            for ingot in ([INGOT], [*EMULATED, INGOT]):
                image = Path(folder, str(len(outcomes)))
                commands = [
                    ["load", "-o", image, data, "--chunk", "9k", "--ruleset", "rdfs"],
                    ["export", image, "--format", "ttl"],
                    ["query", image, QUERY],
                ]
                outputs = [subprocess.check_output([*ingot, *command]) for command in commands]
                outcomes.append([(image / "manifest").read_bytes(), *outputs[1:]])
        self.assertTrue(outcomes[0] == outcomes[1])


if __name__ == "__main__":
    unittest.main()
