#!/usr/bin/env python3
"""Plays fast turns in every culling mode at a tiny budget, and fails if memory grows or a run comes to a stop.

With --walk, it plays that path again and again with every core kept busy, and fails on a crash or a stall."""
import argparse
import json
import math
import os
import random
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from figures.modes import LOCAL_MODES, MODES, served
from figures.programs import TOP, Failure, running

MIB = 1 << 20
POLL_SECONDS = 0.1
# A run that sleeps this long, and uses no processor time, waits for something that will never come.
STOPPED_SECONDS = 60
# The benchmark's own record of each frame, which it keeps twice over while its list grows.
RECORD_BYTES = 1024
SLACK_BYTES = 4 * MIB


def write_turns(file: Path, bounds: dict[str, list[float]], frames: int) -> None:
    """Turns by up to half a circle each frame, and jumps to another place in the model every tenth."""
    chance = random.Random(1)
    cameras = []
    heading = 0.0
    for frame in range(frames):
        if frame % 10 == 0:
            eye = [chance.uniform(low, high) for low, high in zip(bounds["min"], bounds["max"])]
        heading += chance.uniform(0.5, math.pi)
        ahead = [math.cos(heading), math.sin(heading), chance.uniform(-1, 0.3)]
        cameras.append({"eye": eye, "target": [at + step for at, step in zip(eye, ahead)]})
    file.write_text(json.dumps({"frames": cameras}))


def look_at(pid: int) -> tuple[bool, int, int]:
    """Whether a process sleeps, its processor time in ticks, and the bytes that it holds."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    _, resident, shared = map(int, Path(f"/proc/{pid}/statm").read_text().split()[:3])
    return fields[0] == "S", int(fields[11]) + int(fields[12]), (resident - shared) * os.sysconf("SC_PAGE_SIZE")


def watch(process: subprocess.Popen[bytes]) -> dict[int, int] | None:
    """Its memory at each reading of its processor time, or None if it came to a stop."""
    held: dict[int, int] = {}
    idle_polls = 0
    while process.poll() is None:
        sleeps, ticks, size = look_at(process.pid)
        idle_polls = idle_polls + 1 if sleeps and ticks in held else 0
        held[ticks] = size
        if idle_polls * POLL_SECONDS > STOPPED_SECONDS:
            process.kill()
            return None
        time.sleep(POLL_SECONDS)
    return held


def soak(command: list[str], frames: int) -> tuple[bool, str]:
    """Whether a run passes, and what was seen."""
    with TemporaryFile() as out, TemporaryFile() as err, subprocess.Popen(command, stdout=out, stderr=err) as process:
        held = watch(process)
        out.seek(0)
        err.seek(0)
        if held is None:
            return False, "it came to a stop"
        if process.returncode != 0:
            return False, f"status {process.returncode}: {err.read().decode(errors='replace').strip()}"
        figures = json.load(out)
    end = max(held)
    first = max(size for ticks, size in held.items() if ticks <= end / 2 or ticks == min(held))
    whole = max(held.values())
    seen = (f"{figures['frames']} frames in {end / os.sysconf('SC_CLK_TCK'):.0f} processor seconds, "
            f"{first / MIB:.1f} MiB by half way and {whole / MIB:.1f} by the end, "
            f"{figures['read_bytes'] / MIB:.0f} MiB read through a cache of {figures['cache_bytes_peak'] / MIB:.1f}")
    if "cells" in command:
        seen += f", {figures['cell_frames']} frames from cells"
    if figures["read_bytes"] < figures["cache_bytes_peak"]:
        return False, f"{seen}: too little was evicted to show anything; change --memory"
    return figures["frames"] == frames and whole - first <= SLACK_BYTES + frames * RECORD_BYTES // 2, seen


def follow_pictures(process: subprocess.Popen[bytes], folder: Path, stall_seconds: float) -> tuple[int, float]:
    """How many pictures a run made, and the longest wait for one or for its end. A run that stalls is killed."""
    pictures = 0
    longest = 0.0
    latest = time.monotonic()
    while True:
        ended = process.poll() is not None
        longest = max(longest, time.monotonic() - latest)
        for file in [*folder.glob("frame-*"), *folder.glob("depth-*")]:
            pictures += file.suffix == ".png"
            latest = time.monotonic()
            file.unlink()
        if ended or longest > stall_seconds:
            process.kill()
            return pictures, longest
        time.sleep(POLL_SECONDS)


def walk(command: list[str], runs: int, stall_seconds: float) -> tuple[bool, str]:
    """Whether every run passes, and what was seen."""
    longest = 0.0
    pictures = fallbacks = 0
    for run in range(1, runs + 1):
        with TemporaryDirectory() as folder, TemporaryFile() as out, TemporaryFile() as err:
            with subprocess.Popen([*command, "--wait", "--depth", "--out", folder], stdout=out, stderr=err) as process:
                pictures, waited = follow_pictures(process, Path(folder), stall_seconds)
            out.seek(0)
            err.seek(0)
            where = f"run {run}, after {pictures} pictures"
            if waited > stall_seconds:
                return False, f"{where}: it stalled for over {stall_seconds:g} s"
            if process.returncode != 0:
                return False, f"{where}: status {process.returncode}: {err.read().decode(errors='replace').strip()}"
            figures = json.load(out)
        if pictures != figures["frames"]:
            return False, f"{where}: it played {figures['frames']} frames"
        longest = max(longest, waited)
        fallbacks += figures["fallback_frames"]
    return True, f"{runs} x {pictures} frames, {fallbacks} of them fallbacks, the longest wait {longest:.1f} s"


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("store", help="such as the plant.gway that `gangway demo` makes")
    parser.add_argument("--gangway", default=str(TOP / "build/bin/gangway"))
    parser.add_argument("--memory", help="default: 2M, or 1G with --walk")
    parser.add_argument("--size", help="default: 96x64, or 256x256 with --walk")
    parser.add_argument("--modes", nargs="+", choices=MODES, help="default: the local ones, or all with --walk")
    turns = parser.add_argument_group("turns")
    turns.add_argument("--frames", type=int, default=10_000)
    turns.add_argument("--height", type=float, help="keep the eye at this Z, such as that of a floor's cells")
    walks = parser.add_argument_group("walks")
    walks.add_argument("--walk", type=Path, metavar="CAMERAS", help="play this camera file")
    walks.add_argument("--runs", type=int, default=10, help="how often in each mode (default 10)")
    walks.add_argument("--every", type=int, default=1, metavar="N", help="play only every Nth camera")
    walks.add_argument("--stall", type=float, default=30, metavar="SECONDS", help="the longest wait for a picture")
    walks.add_argument("--busy", type=int, default=len(os.sched_getaffinity(0)), metavar="N",
                       help="how many processes spin meanwhile (default: one for each core)")
    given = parser.parse_args()
    given.memory = given.memory or ("1G" if given.walk else "2M")
    given.size = given.size or ("256x256" if given.walk else "96x64")
    given.modes = given.modes or list(MODES if given.walk else LOCAL_MODES)
    return given


def write_path(file: Path, given: argparse.Namespace) -> None:
    if given.walk:
        cameras = json.loads(given.walk.read_bytes())
        file.write_text(json.dumps(cameras | {"frames": cameras["frames"][::given.every]}))
        return
    bounds = json.loads(subprocess.check_output([given.gangway, "info", given.store, "--json"]))["bounds"]
    if given.height is not None:
        bounds["min"][2] = bounds["max"][2] = given.height
    write_turns(file, bounds, given.frames)


def try_mode(mode: str, path: Path, given: argparse.Namespace) -> tuple[bool, str]:
    try:
        with served(given.gangway, given.store, MODES[mode]) as flags:
            command = [given.gangway, "bench", given.store, "--path", str(path), "--memory", given.memory,
                       "--size", given.size, "--json", *flags]
            return walk(command, given.runs, given.stall) if given.walk else soak(command, given.frames)
    except Failure as failure:
        return False, str(failure)


def main() -> int:
    given = parse()
    failed = False
    with TemporaryDirectory() as folder, ExitStack() as stack:
        path = Path(folder) / "cameras.json"
        write_path(path, given)
        # It ends with this script, however that ends.
        spin = f"import os\nwhile os.getppid() == {os.getpid()}: pass"
        for _ in range(given.busy if given.walk else 0):
            stack.enter_context(running([sys.executable, "-c", spin]))
        for mode in given.modes:
            passed, seen = try_mode(mode, path, given)
            print(f"{mode}: {'' if passed else 'FAILED: '}{seen}", flush=True)
            failed = failed or not passed
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
