"""Each step runs gangway, a peer or a judge, and returns its figures. A program that fails raises."""
import json
import math
import os
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from plan import Drawing, Walk

Json = dict[str, Any]
Command = list[str | Path]

# Lies beside each set of pictures.
CAMERAS = "cameras.json"


def load(file: str | Path) -> Json:
    figures: Json = json.loads(Path(file).read_text())
    return figures


def save(file: str | Path, figures: Json) -> None:
    Path(file).write_text(json.dumps(figures, indent=1) + "\n")


def output_of(command: Command) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def json_lines(command: Command) -> list[Json]:
    return [json.loads(line) for line in output_of(command).splitlines() if line.startswith("{")]


def each_nth(cameras: Json, every: int) -> Json:
    return {**cameras, "frames": cameras["frames"][::every]}


def cameras_around(bounds: Json) -> Json:
    """Four views of a model: from far, from near, and from just inside its box."""
    middle = [(low + high) / 2 for low, high in zip(bounds["min"], bounds["max"])]
    diagonal = math.dist(bounds["min"], bounds["max"])
    offsets = [(1.2, -1.5, 0.8), (-0.5, -0.6, 0.3), (0.1, 0.55, 0.1), (0.22, 0.12, 0.08)]
    eyes = [[centre + share * diagonal for centre, share in zip(middle, offset)] for offset in offsets]
    return {"fov": 60, "frames": [{"eye": eye, "target": middle} for eye in eyes]}


def time_commands(commands: list[Command]) -> Json:
    """Wall time for all of them, one after another, and the memory of the largest single process."""
    start = time.perf_counter()
    peak_kibibytes = 0
    for command in commands:
        with subprocess.Popen(command) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            raise subprocess.CalledProcessError(process.returncode, command)
        peak_kibibytes = max(peak_kibibytes, usage.ru_maxrss)
    return {"seconds": time.perf_counter() - start, "peak_bytes": peak_kibibytes << 10}


def bytes_in(folder: str) -> int:
    return sum(file.stat().st_size for file in Path(folder).iterdir() if file.is_file())


def warm_up(model: Path) -> None:
    """Reads the sources once, so that whichever packer runs first does not pay for the disk."""
    for file in model.iterdir():
        with file.open("rb") as stream:
            while stream.read(1 << 24):
                pass


def time_gltfpack(model: Path, scratch: Path) -> Json:
    warm_up(model)
    with TemporaryDirectory(dir=scratch) as out:
        flags = ["-cc", "-kn", "-vp", "16"]
        files = sorted(model.glob("*.glb"))
        figures = time_commands([["gltfpack", *flags, "-i", file, "-o", Path(out) / file.name] for file in files])
        return {**figures, "bytes": bytes_in(out)}


def time_pack(gangway: Path, model: Path, scratch: Path) -> Json:
    warm_up(model)
    with TemporaryDirectory(dir=scratch) as out:
        store = Path(out) / "flat.gway"
        figures = time_commands([[gangway, "pack", model, "-o", store]])
        return {**figures, "bytes": store.stat().st_size}


def osgwalk(program: Path, model: Path, walk: Path) -> Json:
    display: Command = ["xvfb-run", "--auto-servernum", "--server-args", "-screen 0 1280x1100x24"]
    return json_lines([*display, program, model, walk, "--queries", "1"])[-1]


def bench(gangway: Path, store: Path, cameras: Path, walk: Walk) -> Json:
    with TemporaryDirectory() as scratch:
        path = Path(scratch) / CAMERAS
        save(path, each_nth(load(cameras), walk.every))
        command: Command = [gangway, "bench", store, "--path", path, "--json", *walk.drawing.flags(), *walk.flags]
        figures: Json = json.loads(output_of(command))
        return figures


def render(gangway: Path, store: Path, cameras: Json, drawing: Drawing, out: Path) -> Json:
    out.mkdir(parents=True, exist_ok=True)
    save(out / CAMERAS, cameras)
    command: Command = [gangway, "render", store, "--path", out / CAMERAS, "--out", out, "--depth", "--json"]
    frames = json_lines([*command, *drawing.flags()])
    return {"triangles_max": max(frame["triangles"] for frame in frames), "frames": frames}


def save_walk(gangway: Path, store: Path, cameras: Path, drawing: Drawing, every: int, out: Path) -> Json:
    """Plays the whole walk, so that each picture is as it was shown in motion, and keeps each Nth, renumbered."""
    out.mkdir(parents=True, exist_ok=True)
    kept = each_nth(load(cameras), every)
    save(out / CAMERAS, kept)
    with TemporaryDirectory(dir=out) as played:
        figures = bench(gangway, store, cameras, Walk(drawing, ("--wait", "--depth", "--out", played)))
        for index in range(len(kept["frames"])):
            for name in ("frame-{:04}.png", "depth-{:04}.pfm"):
                (Path(played) / name.format(index * every)).rename(out / name.format(index))
    # Its times are left out: other jobs may have been running.
    return {key: figures[key] for key in ("triangles_mean", "triangles_max", "cache_bytes_peak")} | {"every": every}


def refcast(program: Path, model: Path, pictures: Path, error_pixels: float) -> Json:
    *frames, worst = json_lines([program, model, pictures / CAMERAS, pictures, f"{error_pixels:g}"])
    return {**worst, "frames": frames}


def compare_frames(program: Path, pictures: Path, reference: Path) -> Json:
    *frames, worst = json_lines([program, pictures, reference])
    return {**worst, "frames": frames}
