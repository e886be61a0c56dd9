"""Runs programs and takes their time and memory."""

import os
import shlex
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any


class Failure(Exception):
    """A program failed or gave a wrong result, so its time would mean nothing."""


@dataclass
class Run:
    seconds: float
    peak_bytes: int
    output: str = ""
    report: dict[str, Any] = field(default_factory=dict)


Job = Callable[[], Run]


def expect(actual: object, expected: object, what: str) -> None:
    if actual != expected:
        raise Failure(f"{what}: got {actual}, expected {expected}")


def wait_for_peak(process: subprocess.Popen[bytes]) -> int:
    """Waits for the process, and returns its peak resident memory in bytes."""
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_maxrss * 1024


def timed(*words: object, keep_output: bool = False) -> Run:
    command = [str(word) for word in words]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.monotonic()
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output if keep_output else subprocess.DEVNULL,
            stderr=errors,
        )
        peak_bytes = wait_for_peak(process)
        seconds = time.monotonic() - start
        if process.returncode != 0:
            errors.seek(0)
            message = errors.read()[-2000:].decode(errors="replace")
            raise Failure(f"exit {process.returncode} from {shlex.join(command)}\n{message}")
        output.seek(0)
        return Run(seconds, peak_bytes, output.read().decode(errors="replace"))


def best_in_turns(jobs: Mapping[str, Job], rounds: int) -> dict[str, Run]:
    """Each job's fastest run. They take turns, so that all meet the same noise."""
    os.sync()
    runs = [{name: job() for name, job in jobs.items()} for _ in range(rounds)]
    return {name: min((turn[name] for turn in runs), key=lambda run: run.seconds) for name in jobs}
