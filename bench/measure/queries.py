"""A dozen queries on the yardstick, in Ingot and in Oxigraph.

Each is timed twice: repeated on a store that is open, as in a server; and once from the opening of
the store, which for Ingot is the whole command.
"""

import importlib
import io
import shutil
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measure.bench import Bench
from measure.tables import at_least, print_table
from measure.timing import Failure, expect, timed

PREFIXES = """
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
    PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
    PREFIX dct: <http://purl.org/dc/terms/>
    PREFIX bib: <https://bibliography.example.org/schema#>
"""
# The constants, each the thousandth of its kind, so that none is a rare or a famous one.
CONSTANTS = {
    "$work": "SELECT DISTINCT ?x { ?x bib:cites/bib:cites ?y } ORDER BY ?x OFFSET 999 LIMIT 1",
    "$person": """SELECT ?x { ?w dct:creator ?x } GROUP BY ?x
        ORDER BY DESC(COUNT(*)) ?x OFFSET 999 LIMIT 1""",
    "$venue": """SELECT ?x { ?w bib:publishedIn ?x } GROUP BY ?x
        ORDER BY DESC(COUNT(*)) ?x OFFSET 999 LIMIT 1""",
}
QUERIES = {
    "lookup: one work": "SELECT * { $work ?p ?o }",
    "lookup: an author's titles": "SELECT * { ?w dct:creator $person ; dct:title ?t }",
    "star: a venue's works": """SELECT * { ?w bib:publishedIn $venue ; dct:title ?t ;
        dct:issued ?d ; bib:pages ?n OPTIONAL { ?w bib:doi ?doi } }""",
    "star: all datasets": """SELECT * { ?w a bib:Dataset ; dct:issued ?d ; bib:pages ?n ;
        bib:score ?s }""",
    "chain: cited authors": """SELECT DISTINCT ?name { ?w bib:publishedIn $venue ; bib:cites ?c .
        ?c dct:creator ?a . ?a rdfs:label ?name }""",
    "chain: count": """SELECT (COUNT(*) AS ?n) { ?w a bib:Thesis ; bib:cites ?c .
        ?c bib:publishedIn ?v }""",
    "range: a month": """SELECT * { ?w dct:issued ?d
        FILTER(?d >= "2001-03-01"^^xsd:date && ?d < "2001-04-01"^^xsd:date) }""",
    "text: REGEX": 'SELECT * { ?a rdfs:label ?name FILTER REGEX(?name, "^ber.*tion$") }',
    "GROUP BY: classes": "SELECT ?c (COUNT(*) AS ?n) { ?s a ?c } GROUP BY ?c",
    "GROUP BY: pages by year": """SELECT ?year (AVG(?n) AS ?pages) { ?w a bib:Book ;
        dct:issued ?d ; bib:pages ?n } GROUP BY (YEAR(?d) AS ?year)""",
    "ORDER BY with LIMIT": """SELECT * { ?a dct:modified ?m ; rdfs:label ?name }
        ORDER BY DESC(?m) LIMIT 10""",
    "path: all that a work builds on": "SELECT (COUNT(*) AS ?n) { $work bib:cites+ ?c }",
}
# A quick query is repeated within a round for about this long, on both sides.
WARM_SECONDS = 0.1


def with_constants(bench: Bench) -> dict[str, str]:
    """Returns the complete queries, with constants from the image."""
    texts = {name: PREFIXES + query for name, query in QUERIES.items()}
    command = (bench.ingot, "query", bench.image, "--format", "tsv")
    for constant, query in CONSTANTS.items():
        term = timed(*command, PREFIXES + query, keep_output=True).output.split()[-1]
        texts = {name: text.replace(constant, term) for name, text in texts.items()}
    return texts


def oxigraph_opener(source: Path) -> Callable[[], Any]:
    """The store is kept beside its input, since it takes minutes to load."""
    try:
        oxigraph = importlib.import_module("pyoxigraph")
    except ImportError as error:
        raise Failure("this suite needs Oxigraph: pip install pyoxigraph") from error
    folder = source.with_name(f"{source.name}.oxigraph-{oxigraph.__version__}")
    if not folder.exists():
        unfinished = folder.with_name(f"{folder.name}.unfinished")
        shutil.rmtree(unfinished, ignore_errors=True)
        store = oxigraph.Store(unfinished)
        store.bulk_load(path=source)
        store.optimize()
        del store
        unfinished.rename(folder)
    return lambda: oxigraph.Store.read_only(str(folder))


def time_oxigraph(open_store: Callable[[], Any], query: str) -> tuple[float, list[float], int]:
    """Returns the seconds to open the store, those of each run, and the number of results."""
    tsv = importlib.import_module("pyoxigraph").QueryResultsFormat.TSV
    start = time.perf_counter()
    store = open_store()
    opening = time.perf_counter() - start
    times: list[float] = []
    while sum(times) < WARM_SECONDS:
        output = io.BytesIO()
        start = time.perf_counter()
        store.query(query).serialize(output, tsv)
        times.append(time.perf_counter() - start)
    return opening, times, output.getvalue().count(b"\n") - 1


def milliseconds(value: float) -> str:
    return f"{value * 1000:,.2f} ms"


def report(title: str, times: dict[str, tuple[float, float]]) -> None:
    if not times:
        return
    ratios = {name: theirs / ours for name, (ours, theirs) in times.items()}
    rows = [[name, *map(milliseconds, times[name]), f"{ratios[name]:,.2f}", ""] for name in times]
    rows.append(
        ["Geometric mean", "", "", *at_least(statistics.geometric_mean(ratios.values()), 3)]
    )
    rows.append(["Worst", "", "", *at_least(min(ratios.values()), 0.5)])
    print_table(title, ["", "Ingot", "Oxigraph", "Times as fast", "Target"], rows)


def run(bench: Bench) -> None:
    """a dozen SPARQL queries, against Oxigraph (pip install pyoxigraph)"""
    source = bench.data.yardstick("nt", bench.statements)
    open_store = oxigraph_opener(source.path)
    if bench.generate_only:
        return
    bench.run_load(source)
    command = (bench.ingot, "query", bench.image, "--format", "tsv")

    # For each query, Ingot's seconds and Oxigraph's.
    warm: dict[str, tuple[float, float]] = {}
    cold: dict[str, tuple[float, float]] = {}
    for name, query in with_constants(bench).items():
        if not bench.wants(name):
            continue
        rounds = []
        for _ in range(bench.rounds):
            opening, times, results = time_oxigraph(open_store, query)
            program = bench.data.programs / "query_time"
            output = timed(program, bench.image, query, len(times), keep_output=True).output.split()
            expect(int(output[1]), results, f"results of {name}")
            whole = timed(*command, query).seconds
            rounds.append((float(output[0]), min(times), whole, opening + times[0]))
        best = [min(column) for column in zip(*rounds, strict=True)]
        warm[name], cold[name] = (best[0], best[1]), (best[2], best[3])
    report(f"Queries on an open store of {bench.statements:,} statements", warm)
    report("The same, from the opening of the store", cold)
