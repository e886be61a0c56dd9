"""A shop's SQLite database through one R2RML mapping, by Ingot and by Morph-KGC."""

import contextlib
import json
import os
import sqlite3
import subprocess
import sys
from pathlib import Path

from measure.bench import Bench
from measure.tables import at_least, megabytes, print_table, seconds
from measure.timing import Failure, Job, Run, best_in_turns, expect, timed

MIN_SPEEDUP = 5
MEMORY_MEGABYTES = 256

# A customer makes 5 statements, a product 4 and an order 6, two of them by joins.
CUSTOMERS, PRODUCTS, ORDERS = 12, 10, 150
STATEMENTS = 5 * CUSTOMERS + 4 * PRODUCTS + 6 * ORDERS

# Multiplying by large primes scatters the values, and is the same in every version of SQLite.
SCRIPT = """
CREATE TABLE customer (id INTEGER PRIMARY KEY, name TEXT, email TEXT, city TEXT, joined DATE);
CREATE TABLE product (id INTEGER PRIMARY KEY, code TEXT, title TEXT, cents INTEGER, kind TEXT);
CREATE TABLE purchase (id INTEGER PRIMARY KEY, customer INTEGER REFERENCES customer,
  product INTEGER REFERENCES product, quantity INTEGER, day DATE, note TEXT);
CREATE TEMP VIEW n AS WITH RECURSIVE c (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c)
  SELECT i, i * 2654435761 % 4294967291 AS r FROM c;
INSERT INTO customer SELECT i, printf('Customer %x', r), printf('c%d@example.org', r),
  'City ' || (r % 5000), date('2010-01-01', (r % 5000) || ' days') FROM n LIMIT {customers};
INSERT INTO product SELECT i, printf('P-%08x', r), printf('Product %d, size %d', i, r % 50),
  r % 100000, 'kind ' || (r % 200) FROM n LIMIT {products};
INSERT INTO purchase SELECT i, 1 + r % {customers}, 1 + r / 7 % {products}, 1 + r % 20,
  date('2020-01-01', (r % 1500) || ' days'), printf('Parcel %x for gate %d', r, i % 97)
  FROM n LIMIT {orders};
"""

MAPPING = """
@prefix rr: <http://www.w3.org/ns/r2rml#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix : <http://example.org/shop#> .

:Customers rr:logicalTable [ rr:tableName "customer" ] ;
  rr:subjectMap [ rr:template "http://example.org/customer/{id}" ; rr:class :Customer ] ;
  rr:predicateObjectMap
    [ rr:predicate :name ; rr:objectMap [ rr:column "name" ] ],
    [ rr:predicate :email ; rr:objectMap [ rr:column "email" ] ],
    [ rr:predicate :city ; rr:objectMap [ rr:template "http://example.org/city/{city}" ] ],
    [ rr:predicate :joined ; rr:objectMap [ rr:column "joined" ; rr:datatype xsd:date ] ] .

:Products rr:logicalTable [ rr:tableName "product" ] ;
  rr:subjectMap [ rr:template "http://example.org/product/{code}" ; rr:class :Product ] ;
  rr:predicateObjectMap
    [ rr:predicate :title ; rr:objectMap [ rr:column "title" ; rr:language "en" ] ],
    [ rr:predicate :cents ; rr:objectMap [ rr:column "cents" ; rr:datatype xsd:integer ] ],
    [ rr:predicate :kind ; rr:objectMap [ rr:template "http://example.org/kind/{kind}" ] ] .

:Orders rr:logicalTable [ rr:tableName "purchase" ] ;
  rr:subjectMap [ rr:template "http://example.org/order/{id}" ; rr:class :Order ] ;
  rr:predicateObjectMap
    [ rr:predicate :quantity ; rr:objectMap [ rr:column "quantity" ; rr:datatype xsd:integer ] ],
    [ rr:predicate :day ; rr:objectMap [ rr:column "day" ; rr:datatype xsd:date ] ],
    [ rr:predicate :note ; rr:objectMap [ rr:column "note" ] ],
    [ rr:predicate :customer ; rr:objectMap [ rr:parentTriplesMap :Customers ;
      rr:joinCondition [ rr:child "customer" ; rr:parent "id" ] ] ],
    [ rr:predicate :product ; rr:objectMap [ rr:parentTriplesMap :Products ;
      rr:joinCondition [ rr:child "product" ; rr:parent "id" ] ] ] .
"""


def shop(cache: Path, scale: int) -> Path:
    path = cache / f"shop-{scale * STATEMENTS}.db"
    if not path.exists():
        partial = path.with_suffix(".partial")
        partial.unlink(missing_ok=True)
        counts = {"customers": CUSTOMERS, "products": PRODUCTS, "orders": ORDERS}
        with contextlib.closing(sqlite3.connect(partial)) as database:
            database.executescript(SCRIPT.format(**{k: n * scale for k, n in counts.items()}))
        partial.rename(path)
    return path


def morph_python() -> tuple[str, str]:
    """The Python that has Morph-KGC, and its version of that."""
    python = os.environ.get("MORPH_KGC_PYTHON", sys.executable)
    script = "import importlib.metadata as m; print(m.version('morph-kgc'))"
    done = subprocess.run([python, "-c", script], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise Failure("this suite needs Morph-KGC: pip install morph-kgc, or set MORPH_KGC_PYTHON")
    return python, done.stdout.strip()


def morph_job(bench: Bench, python: str, database: Path, mapping: Path, output: Path) -> Job:
    configuration = bench.scratch / "morph.ini"
    configuration.write_text(
        f"[CONFIGURATION]\noutput_file = {output}\nnumber_of_processes = {bench.threads}\n"
        f"[shop]\nmappings = {mapping}\ndb_url = sqlite:///{database}\n"
    )
    return lambda: timed(python, "-m", "morph_kgc", configuration)


def run(bench: Bench) -> None:
    """R2RML on SQLite, against Morph-KGC (pip install morph-kgc)"""
    scale = max(bench.statements // STATEMENTS, 1)
    database = shop(bench.data.cache, scale)
    if bench.generate_only:
        return
    python, version = morph_python()
    mapping, triples = bench.scratch / "shop.ttl", bench.scratch / "shop.nt"
    mapping.write_text(MAPPING)
    work = ("--quiet", "--threads", bench.threads)

    def ingot() -> Run:
        bench.remove_image()
        words = ("map", "-o", bench.image, "--database", database, "--mapping", mapping, "--json")
        done = timed(bench.ingot, *words, *work, f"--memory={MEMORY_MEGABYTES}M", keep_output=True)
        expect(json.loads(done.output)["statements"], scale * STATEMENTS, "statements")
        return done

    morph = morph_job(bench, python, database, mapping, triples)
    ours, theirs = best_in_turns({"ours": ingot, "theirs": morph}, bench.rounds).values()
    # Both must have made the same statements.
    timed(bench.ingot, "load", "-o", bench.scratch / "theirs", triples, *work)
    timed(bench.ingot, "diff", bench.image, bench.scratch / "theirs", *work)

    missed = "" if ours.peak_bytes <= MEMORY_MEGABYTES << 20 else ", missed"
    rows = [
        [f"Ingot to an image, --memory {MEMORY_MEGABYTES}M", seconds(ours.seconds)]
        + [megabytes(ours.peak_bytes) + missed]
        + at_least(theirs.seconds / ours.seconds, MIN_SPEEDUP),
        [f"Morph-KGC {version} to N-Triples", seconds(theirs.seconds)]
        + [megabytes(theirs.peak_bytes), "", ""],
    ]
    title = f"{scale * STATEMENTS:,} statements from SQLite, {bench.threads} threads or processes"
    heads = ["Program", "Time", "Memory of the largest process", "Times as fast", "Target"]
    print_table(f"{title}, best of {bench.rounds}", heads, rows)
