"""A reader written from docs/format.md alone lists the statements of the released images."""

import lzma
import unittest
from pathlib import Path

import xxhash
import zstandard

IMAGES = Path(__file__).resolve().parents[1] / "images"


class Bytes:
    def __init__(self, data):
        self.data, self.at = data, 0

    def take(self, count):
        self.at += count
        return self.data[self.at - count : self.at]

    def fixed(self, count):
        return int.from_bytes(self.take(count), "little")

    def varint(self):
        byte = self.fixed(1)
        return byte if byte < 128 else byte - 128 + (self.varint() << 7)

    def text(self):
        return self.take(self.varint())

    def list(self, item):
        return [item() for _ in range(self.varint())]

    def numbers(self, count):
        least, shift = (self.varint(), self.fixed(1)) if count else (0, 0)
        for start in range(0, count, 32):
            size, width = min(32, count - start), self.fixed(1)
            bits = self.fixed((size * width + 7) // 8)
            yield from (least + ((bits >> i * width) % 2**width << shift) for i in range(size))


def blocks(data, depth, items, offset, size, checksum):
    """The blocks below one reference, each with its number of items."""
    page, end = Bytes(data[offset : offset + size]), 0
    assert xxhash.xxh3_64_intdigest(page.data) == checksum
    if depth == 0:
        yield page, items
    while depth > 0 and page.at < size:
        page.varint(), page.text()
        below, start, length = page.varint(), end + page.varint(), page.varint()
        yield from blocks(data, depth - 1, below, start, length, page.fixed(8))
        end = start + length


def tables(image):
    data = (image / "manifest").read_bytes()
    assert data[:12] == b"INGOTIMG\1\0\0\0"
    assert xxhash.xxh3_64_intdigest(data[:-8]) == int.from_bytes(data[-8:], "little")
    body = Bytes(data[12:])

    def part():
        name, items, _, depth = body.text(), body.varint(), body.text(), body.varint()
        root = [body.varint() for _ in range(3)]
        return list(blocks((image / name.decode()).read_bytes(), depth, items, *root))

    def table():
        name, parts = body.text(), body.list(part)
        body.varint(), body.varint(), body.varint(), body.list(body.varint)
        return name, sum(parts, [])

    for _ in range(4):
        body.varint()
    for _ in ("prefixes", "settings"):
        body.list(lambda: (body.text(), body.text()))
    return dict(body.list(table))


def strings(block, count):
    body = Bytes(zstandard.decompress(block.data[1:])) if block.fixed(1) == 1 else block
    rests, string = Bytes(body.text()), b""
    for _ in range(count):
        string = string[: body.varint()] + rests.take(body.varint())
        yield string.decode()


def rows(block, count):
    assert block.fixed(1) == 0
    made = [[] for _ in range(count)]
    for _ in range(4):
        kind = block.fixed(1)
        if kind == 0:
            column = [block.varint()] * count
        else:
            gap, column = block.varint() if kind == 2 else 0, []
            continues = [i > 0 and made[i] == made[i - 1] for i in range(count)]
            whole = iter(list(block.numbers(continues.count(False))))
            deltas = iter(list(block.numbers(continues.count(True))))
            for goes_on in continues:
                column.append(column[-1] + next(deltas) if goes_on else next(whole))
            column = [value + gap if value >= 4 else value for value in column]
        made = [[*row, value] for row, value in zip(made, column, strict=True)]
    return made


def explicit_statements(image):
    found = tables(image)
    terms = [""] + [term for block in found[b"dictionary"] for term in strings(*block)]
    for p, s, o, last in (row for block in found[b"pso"] for row in rows(*block)):
        if last % 4 != 2:
            yield " ".join(filter(None, (terms[s], terms[p], terms[o], terms[last // 4], ".")))


class FormatDocument(unittest.TestCase):
    def test_it_is_enough_to_list_an_images_statements(self):
        images = sorted(path.parent for path in IMAGES.glob("*/*/manifest"))
        self.assertGreater(len(images), 2)
        for image in images:
            expected = lzma.open(image.with_suffix(".nq.xz")).read().decode()
            self.assertEqual("".join(f"{line}\n" for line in explicit_statements(image)), expected)


if __name__ == "__main__":
    unittest.main()
