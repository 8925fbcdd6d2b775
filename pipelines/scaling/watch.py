"""Runs a program, and measures its time and the memory of all its processes together."""
import os
import subprocess
import time
from dataclasses import dataclass
from glob import glob
from pathlib import Path
from tempfile import TemporaryFile

from steps import Command

SAMPLE_SECONDS = 0.01
PAGE_BYTES = os.sysconf("SC_PAGE_SIZE")


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_bytes: int
    output: str


def words_of(file: str) -> list[str]:
    """None, if its process or thread has just ended."""
    try:
        with open(file) as stream:
            return stream.read().split()
    except (FileNotFoundError, ProcessLookupError):
        return []


def resident_bytes(process: int, parent_pages: str = "") -> int:
    """Of a process and all below it. Mapped files count, and a library counts once for each process."""
    pages, resident, *_ = words_of(f"/proc/{process}/statm") or ["0", "0"]
    children = [child for listing in glob(f"/proc/{process}/task/*/children") for child in words_of(listing)]
    # Between fork and exec, a child shows its parent's memory as its own.
    own = 0 if pages == parent_pages else int(resident) * PAGE_BYTES
    return own + sum(resident_bytes(int(child), pages) for child in children)


def watch(command: Command) -> Usage:
    """The peak is the largest sum that was sampled, or the kernel's exact peak of one process if that is more."""
    if not Path(f"/proc/self/task/{os.getpid()}/children").exists():
        raise OSError("this kernel does not list a process's children, so their memory cannot be measured")
    start = time.perf_counter()
    peak_bytes = 0
    with TemporaryFile("w+") as output, subprocess.Popen(command, stdout=output) as process:
        try:
            while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
                peak_bytes = max(peak_bytes, resident_bytes(process.pid))
                time.sleep(SAMPLE_SECONDS)
        except KeyboardInterrupt:
            process.terminate()
            process.wait()
            raise
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(ended[1])
        if process.returncode != 0:
            raise subprocess.CalledProcessError(process.returncode, list(map(str, command)))
        output.seek(0)
        return Usage(seconds, max(peak_bytes, ended[2].ru_maxrss << 10), output.read())
