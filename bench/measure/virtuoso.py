"""Runs a Virtuoso server of its own for one load, listening on loopback only."""

import re
import socket
import subprocess
import time
from pathlib import Path

from measure.timing import Failure, Run, timed, wait_for_peak

START_SECONDS = 120
# A buffer is 8 KB, so it may cache 2.6 GB: more than 10 million statements take.
SETTINGS = """\
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
TransactionFile = virtuoso.trx
[Parameters]
ServerPort = {address}
DisableUnixSocket = 1
DirsAllowed = {folder}
NumberOfBuffers = 340000
MaxDirtyBuffers = 250000
CheckpointInterval = 0
"""


def free_address() -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


def execute(address: str, statements: str) -> Run:
    # A new database has this user and password. The client exits with 0 whatever happens.
    run = timed("isql-vt", address, "dba", "dba", f"exec={statements}", keep_output=True)
    if "*** Error" in run.output:
        raise Failure(f"Virtuoso: {run.output}")
    return run


def wait_until_online(server: subprocess.Popen[bytes], log: Path) -> None:
    deadline = time.monotonic() + START_SECONDS
    while "Server online" not in (text := log.read_text(errors="replace")):
        if server.poll() is not None or time.monotonic() > deadline:
            raise Failure(f"Virtuoso did not start: {text[-1000:]}")
        time.sleep(0.1)


def load(source: Path, store: Path) -> Run:
    """The time is that of loading and a checkpoint, without starting the server."""
    address, log = free_address(), store / "output.log"
    (store / "virtuoso.ini").write_text(SETTINGS.format(address=address, folder=source.parent))
    with log.open("wb") as output:
        command = ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]
        server = subprocess.Popen(command, cwd=store, stdout=output, stderr=output)
    try:
        wait_until_online(server, log)
        quoted = str(source).replace("\\", "\\\\").replace("'", "''")
        run = execute(address, f"ld_add('{quoted}', 'urn:bench'); rdf_loader_run(); checkpoint;")
        query = "select count(*) from DB.DBA.LOAD_LIST where ll_state = 2 and ll_error is null;"
        if not re.search(r"^1\s*$", execute(address, query).output, re.MULTILINE):
            raise Failure(f"Virtuoso did not load {source}")
    finally:
        server.kill()
        peak_bytes = wait_for_peak(server) if server.returncode is None else 0
    return Run(run.seconds, peak_bytes)
