#!/usr/bin/env python3
"""Plays fast turns in every culling mode at a tiny budget, and fails if memory grows or a run comes to a stop."""
import argparse
import json
import math
import os
import random
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

CULLS = ("none", "frustum", "hzb", "cpu", "switch", "hom", "cells", "ids", "histogram")
MODES = {name: ["--cull", name] for name in CULLS} | {"reproject": ["--reproject"], "stereo": ["--stereo"]}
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


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("store", help="such as the plant.gway that `gangway demo` makes")
    parser.add_argument("--gangway", default=str(Path(__file__).resolve().parents[1] / "build/bin/gangway"))
    parser.add_argument("--frames", type=int, default=10_000)
    parser.add_argument("--memory", default="2M")
    parser.add_argument("--size", default="96x64")
    parser.add_argument("--height", type=float, help="keep the eye at this Z, such as that of a floor's cells")
    parser.add_argument("--modes", nargs="+", choices=MODES, default=list(MODES))
    given = parser.parse_args()

    bounds = json.loads(subprocess.check_output([given.gangway, "info", given.store, "--json"]))["bounds"]
    if given.height is not None:
        bounds["min"][2] = bounds["max"][2] = given.height
    failed = False
    with TemporaryDirectory() as folder:
        path = Path(folder) / "turns.json"
        write_turns(path, bounds, given.frames)
        bench = [given.gangway, "bench", given.store, "--path", str(path), "--memory", given.memory]
        for mode in given.modes:
            passed, seen = soak([*bench, "--size", given.size, "--json", *MODES[mode]], given.frames)
            print(f"{mode}: {'' if passed else 'FAILED: '}{seen}", flush=True)
            failed = failed or not passed
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
