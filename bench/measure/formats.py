"""The syntaxes of which one thread parses a file."""

from measure.bench import Bench
from measure.tables import at_least, megabytes, print_table, seconds
from measure.timing import best_in_turns, timed

SUFFIXES = {"RDF/XML": "rdf", "TriX": "trix", "BinaryRDF": "brf", "JSON-LD": "jsonld"}
RAPPER = "rapper -c"


def run(bench: Bench) -> None:
    """RDF/XML against rapper -c, and TriX, BinaryRDF and JSON-LD"""
    turtle = bench.data.yardstick("ttl", bench.statements)
    sources = {
        name: bench.data.converted(turtle, suffix, bench.ingot)
        for name, suffix in SUFFIXES.items()
        if bench.wants(name)
    }
    if bench.generate_only:
        return

    jobs = {name: bench.load(source) for name, source in sources.items()}
    if xml := sources.get("RDF/XML"):
        jobs[RAPPER] = lambda: timed("rapper", "-q", "-c", "-i", "rdfxml", xml.path)
    best = best_in_turns(jobs, bench.rounds)

    table = []
    for name, source in sources.items():
        time, against = best[name].seconds, ["", "", ""]
        if source is xml:
            against = [seconds(best[RAPPER].seconds), *at_least(best[RAPPER].seconds / time, 2)]
        size, memory = megabytes(source.path.stat().st_size), megabytes(best[name].peak_bytes)
        table.append([name, size, seconds(time), *against, memory])
    print_table(
        f"{bench.statements:,} statements, {bench.threads} threads, best of {bench.rounds}",
        ["", "File", "Load", RAPPER, "Times as fast", "Target", "Memory"],
        table,
    )
