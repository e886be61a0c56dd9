"""Runs Debian's Apache Jena (scripts/setup loaders)."""

import zipfile
from pathlib import Path

from measure.timing import Run, timed

JARS = Path("/usr/share/java")
LIBRARIES = """
    jena-arq jena-base jena-cmds jena-core jena-dboe-base jena-dboe-index jena-dboe-storage
    jena-dboe-trans-data jena-dboe-transaction jena-iri jena-rdfconnection jena-shacl jena-shex
    jena-tdb jena-tdb2 commons-cli commons-codec commons-compress commons-csv commons-io
    commons-lang3 dexx.collection gson guava httpclient httpclient-cache httpcore
    jackson-annotations jackson-core jackson-databind jakarta.json-api jcl-over-slf4j jsonld-java
    protobuf slf4j-api slf4j-nop thrift titanium-json-ld
""".split()


def is_installed() -> bool:
    return (JARS / "jena-tdb2.jar").exists()


def version() -> str:
    return max(JARS.glob("jena-tdb2-*.jar")).stem.removeprefix("jena-tdb2-")


def java(scratch: Path, *arguments: object) -> Run:
    """Runs a class or a source file with Jena on the class path."""
    # Debian's build looks for these messages outside the package that holds them.
    messages, shaded = scratch / "jena-messages", "org/apache/jena/ext/"
    with zipfile.ZipFile(JARS / "jena-core.jar") as jar:
        for name in jar.namelist():
            if name.startswith(shaded + "xerces/") and name.endswith(".properties"):
                path = messages / name.removeprefix(shaded)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(jar.read(name))
    classes = ":".join([str(messages), *(f"{JARS / name}.jar" for name in LIBRARIES)])
    return timed("java", "-cp", classes, *arguments, keep_output=True)


def load(source: Path, database: Path, *options: str) -> Run:
    return java(database.parent, "tdb2.tdbloader", "--loc", database, *options, source)
