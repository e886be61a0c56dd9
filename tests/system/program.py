"""What the tests of the real program share. $INGOT names it; the default is build/ingot."""

import os
import random
import subprocess
from pathlib import Path

INGOT = os.environ.get("INGOT", str(Path(__file__).resolve().parents[2] / "build/ingot"))


def turtle(statements, seed=0):
    chance = random.Random(seed)
    lines = [f"@prefix : <http://example.org/{seed}/> ."]
    for n in range(statements // 4):
        text = chance.randbytes(12).hex()
        link = chance.randrange(statements)
        lines.append(f':s{n} :p{n % 17} :s{link} ; :q """{text} .\n""", [ :r {n} ] .')
    return "\n".join(lines).encode()


def ingot(*arguments, under=()):
    command = [*under, INGOT, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, timeout=300)


def content(image):
    return {path.name: path.read_bytes() for path in image.iterdir()}
