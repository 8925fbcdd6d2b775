#!/usr/bin/env python3
"""Compares the culling modes, local and remote, and prints the tables of docs/culling.md.

MODEL is a folder that plantgen wrote, with walk.json and views.json, and STORE is that folder packed. For the
row of `cells`, it needs cells along the walk.
Servers are started on loopback. A goal that is missed is marked; only a program that fails makes this fail.
"""
import argparse
import json
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from math import nan
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from typing import Any

Json = dict[str, Any]
Word = str | Path

TOP = Path(__file__).resolve().parents[2]
TABLES = ("times", "exact", "truth", "bytes", "references", "missing", "scale", "stereo")
SLOWING = 8


@dataclass(frozen=True)
class Mode:
    cull: str
    servers: int = 0
    flags: tuple[str, ...] = ()

    def __str__(self) -> str:
        name = " ".join([self.cull, *self.flags]).removeprefix("auto ")
        return f"`{name}`" + ["", ", one server", ", two servers"][self.servers]


REMOTE = [Mode("hzb", 1), Mode("cpu", 1), Mode("switch", 2)]
MODES = [Mode("frustum"), Mode("hzb"), Mode("cpu"), Mode("switch"), Mode("hom"), *REMOTE]
CELLS = Mode("cells")
LABELS = [Mode("ids"), Mode("histogram")]
POINTS = Mode("auto", flags=("--reproject",))
ALL_MODES = [*MODES, CELLS, *LABELS, POINTS]
# The walk leaves the plant after this many cameras.
INDOOR_CAMERAS = 181


def json_lines(command: Sequence[Word]) -> list[Json]:
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return [json.loads(line) for line in output.splitlines() if line.startswith("{")]


def slowed(frames: list[Json], times: int) -> list[Json]:
    def between(a: Json, b: Json, share: float) -> Json:
        return a | {key: [p + (q - p) * share for p, q in zip(a[key], b[key])] for key in ("eye", "target")}

    return [between(a, b, step / times) for a, b in zip(frames, frames[1:]) for step in range(times)] + frames[-1:]


def print_table(title: str, heads: Sequence[str], rows: Iterator[Sequence[object]]) -> None:
    print(f"\n## {title}\n\n| " + " | ".join(heads) + " |\n| --- |" + " ---: |" * (len(heads) - 1))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


class Comparison:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options = options
        self.scratch = scratch
        self.cameras: Json = json.loads((options.model / "walk.json").read_text())
        frames = self.cameras["frames"]
        step = options.run * options.sample
        runs = [frames[first:first + options.run] for first in range((step - options.run) // 2, len(frames), step)]
        self.runs: list[list[Json]] = [frames] if options.sample == 1 else runs
        self.walk = [frame for run in self.runs for frame in run]

    def chosen(self, modes: list[Mode]) -> list[Mode]:
        return [mode for mode in modes if not self.options.cull or mode.cull in self.options.cull]

    def path_of(self, frames: list[Json]) -> Path:
        path = self.scratch / "cameras.json"
        path.write_text(json.dumps(self.cameras | {"frames": frames}))
        return path

    @contextmanager
    def server(self) -> Iterator[str]:
        command = [self.options.gangway, "serve", self.options.store, "--listen", "127.0.0.1:0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                line = process.stdout.readline() if process.stdout else ""
                if not line:
                    raise subprocess.CalledProcessError(process.wait(), command)
                yield line.split()[-1]
            finally:
                process.terminate()

    def run(self, command: str, mode: Mode, path: Path, *flags: Word, store: Path | None = None) -> list[Json]:
        with ExitStack() as stack:
            remote = [word for _ in range(mode.servers) for word in ("--remote", stack.enter_context(self.server()))]
            words = [command, store or self.options.store, "--path", path, "--cull", mode.cull, "--json", *remote,
                     *mode.flags, *flags]
            lines = json_lines([self.options.gangway, *words])
        if mode.servers and any(line.get("fallback_frames") for line in lines):
            sys.exit(f"{mode}: some frames were culled locally, so the figures would not be the servers'")
        return lines

    def bench(self, mode: Mode, frames: list[Json], *flags: Word) -> Json:
        return self.run("bench", mode, self.path_of(frames), "--wait", *flags)[0]

    def times(self) -> None:
        keys = ("ms_mean", "latency_ms", "select_ms", "occluders_ms", "cull_ms", "draw_ms", "triangles_mean")

        def row(mode: Mode) -> list[object]:
            figures = self.bench(mode, self.walk)
            return [mode, *(f"{figures[key]:,.0f}" for key in keys)]

        heads = ["Mode", "Frame", "Latency", "Select", "Occluders", "Cull", "Draw", "Triangles"]
        print_table("Milliseconds at 1 px", heads, map(row, self.chosen(ALL_MODES)))

    def exact(self) -> None:
        found: dict[Mode, Json] = {}

        def row(mode: Mode) -> list[object]:
            figures = found[mode] = self.bench(mode, self.walk, "--error", "5", "--exact")
            missed = figures["missed_triangles"]
            return [mode, f"{figures['triangles_mean']:,.0f}", f"{figures['exact_triangles_mean']:,.0f}",
                    f"{figures['triangles_over_exact']:.1f}", f"{figures['objects_over_exact']:.2f}",
                    "not counted" if missed is None else missed]

        heads = ["Mode", "Triangles drawn", "Visible", "Triangles, times exact", "Objects, times exact", "Missed"]
        print_table("Against exact visibility at 5 px", heads, map(row, self.chosen(MODES + LABELS)))
        if (switch := found.get(Mode("switch"))) and (hzb := found.get(Mode("hzb"))):
            print(f"\n`switch` draws at most 12 times the visible: {verdict(switch['triangles_over_exact'] <= 12)}.")
            print(f"It draws no more than `hzb`: {verdict(switch['triangles_mean'] <= hzb['triangles_mean'])}.")

    def refcast(self, pictures: Sequence[tuple[Json, Path]], error: str) -> list[Json]:
        """Judges depth images, each after its camera, and deletes them."""
        with TemporaryDirectory(dir=self.scratch) as name:
            for number, (_, file) in enumerate(pictures):
                file.replace(Path(name) / f"depth-{number:04}.pfm")
            cameras = self.path_of([camera for camera, _ in pictures])
            return json_lines([self.options.refcast, self.options.model / "model", cameras, name, error])[:-1]

    def judge_walk(self, mode: Mode, error: str, *flags: Word) -> tuple[Json, dict[int, Json]]:
        """The walk's figures, and the verdicts on some of its pictures as they were shown, by their place in it."""
        with TemporaryDirectory(dir=self.scratch) as out:
            path = self.path_of(self.walk)
            figures = self.run("bench", mode, path, "--error", error, "--out", out, "--depth", *flags)
            kept = range(self.options.judge_every // 2, len(self.walk), self.options.judge_every)
            verdicts = self.refcast([(self.walk[i], Path(out) / f"depth-{i:04}.pfm") for i in kept], error)
        return figures[0], dict(zip(kept, verdicts))

    def truth(self) -> None:
        limits = {"missing": 0.5, "extra": 0.5, "leak": 0.1}

        def row(name: str, frames: list[Json]) -> list[object]:
            worst = {key: max(frame[key] for frame in frames) for key in limits}
            return [name, len(frames), *(f"{value:g}" for value in worst.values()),
                    verdict(all(worst[key] <= limit for key, limit in limits.items()))]

        def rows() -> Iterator[list[object]]:
            views = self.options.model / "views.json"
            for mode in self.chosen([Mode("switch"), Mode("hom"), *REMOTE, *LABELS, POINTS]):
                with TemporaryDirectory(dir=self.scratch) as out:
                    self.run("render", mode, views, "--out", out, "--depth")
                    stills = zip(json.loads(views.read_text())["frames"], sorted(Path(out).glob("*.pfm")))
                    yield row(f"Stills, {mode}", self.refcast(list(stills), "1"))
                if mode in MODES:
                    yield row(f"Walk, {mode}", list(self.judge_walk(mode, "1", "--wait")[1].values()))

        heads = ["", "Pictures", "Missing %", "Extra %", "Leak %", "True"]
        print_table("Against the source at 1 px, the worst picture", heads, rows())

    def references(self) -> None:
        def rows() -> Iterator[list[object]]:
            for error in ("0", "1"):
                # No frame of this mode depends on the one before.
                frustum = self.bench(Mode("frustum"), self.walk[::4], "--error", error)["ms_mean"]
                yield ["`frustum`", error, f"{frustum:.0f}", "", "", "", "", ""]
                for mode in self.chosen(LABELS):
                    figures = self.bench(mode, self.walk, "--error", error)
                    keys = ("reference_ms", "reference_age_ms", "triangles_mean", "fallback_frames")
                    yield [mode, error, f"{figures['ms_mean']:.0f}", f"{frustum / figures['ms_mean']:.1f}",
                           *(f"{figures[key]:,.0f}" for key in keys)]

        heads = ["Mode", "Error", "Frame ms", "Times faster", "Reference ms", "Its age ms", "Triangles", "Fallbacks"]
        print_table("The display's speed with references", heads, rows())

    def missing(self) -> None:
        def row(mode: Mode, error: str, *flags: str) -> list[object]:
            figures, verdicts = self.judge_walk(mode, error, *flags)
            shares = [each["missing"] for each in verdicts.values()]
            indoors = [each["missing"] for i, each in verdicts.items()
                       if self.cameras["frames"].index(self.walk[i]) < INDOOR_CAMERAS]
            return [mode, error, f"`{' '.join(flags)}`", f"{fmean(shares):.2f}", f"{fmean(indoors or [nan]):.2f}",
                    f"{max(shares):.2f}", f"{figures.get('reference_age_ms', nan):.0f}"]

        def rows() -> Iterator[list[object]]:
            for mode in self.chosen([*LABELS, POINTS]):
                error = "1" if mode == POINTS else "0"
                yield row(mode, error, "--wait")
                yield row(mode, error, "--wait", "--predict", "0")
                if error != "1":
                    yield row(mode, "1", "--wait")
                yield row(mode, "1", "--rate", "30")
            if not self.options.cull or "cpu" in self.options.cull:
                yield row(Mode("cpu"), "1", "--rate", "30")

        heads = ["Mode", "Error", "Played with", "Mean %", "Indoors %", "Worst %", "Age ms"]
        print_table("Missing from frames as shown", heads, rows())

    def scale(self) -> None:
        def row(store: Path) -> list[object]:
            figures = self.run("bench", POINTS, self.path_of(self.cameras_beside(store)), "--wait", store=store)[0]
            return [store.name, *(f"{figures[key]:.0f}" for key in ("ms_mean", "reference_ms", "reference_age_ms"))]

        heads = ["Store", "Frame ms", "Reference ms", "Its age ms"]
        print_table("`--reproject` on other plants", heads, map(row, self.options.other or []))

    @staticmethod
    def cameras_beside(store: Path) -> list[Json]:
        frames: list[Json] = json.loads((store.with_suffix("") / "walk.json").read_text())["frames"]
        return frames

    def stereo(self) -> None:
        def row(mode: Mode) -> list[object]:
            one = self.bench(mode, self.walk)["ms_mean"]
            pair = self.bench(mode, self.walk, "--stereo", "--size", "2048x1024")["ms_mean"]
            return [mode, f"{one:.0f}", f"{pair:.0f}", f"{pair / one:.2f}"]

        modes = [mode for mode in MODES if not mode.servers] + LABELS + [POINTS]
        print_table("Stereo", ["Mode", "One eye ms", "The pair ms", "Ratio"], map(row, self.chosen(modes)))

    def bytes(self) -> None:
        def row(mode: Mode, times: int) -> list[object]:
            figures = self.bench(mode, [frame for run in self.runs for frame in slowed(run, times)])
            changes, whole, both = (figures[key] / figures["frames"]
                                    for key in ("change_bytes", "whole_list_bytes", "network_bytes"))
            return [mode, f"{times} times slower" if times > 1 else "Full", f"{changes:,.0f}", f"{whole:,.0f}",
                    f"{changes / whole:.1%}", f"{both:,.0f}", verdict(changes <= 0.07 * whole) if times > 1 else ""]

        heads = ["Mode", "Speed", "Changes", "Whole lists", "Share", "Both ways", "At most 7%"]
        rows = (row(mode, times) for mode in self.chosen(REMOTE) for times in (SLOWING, 1))
        print_table("Bytes a frame at 1 px", heads, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model", metavar="MODEL", type=Path)
    parser.add_argument("store", metavar="STORE", type=Path)
    parser.add_argument("--table", action="append", choices=TABLES,
                        help="print just this one; may be repeated. `exact`, `truth` and `bytes` need no quiet machine")
    parser.add_argument("--cull", action="append", choices=sorted({mode.cull for mode in ALL_MODES}),
                        help="measure just this method, with auto for --reproject; may be repeated")
    parser.add_argument("--sample", metavar="N", type=int, default=1,
                        help="play one in N of the walk's runs of cameras, since most modes depend on the frame before")
    parser.add_argument("--run", metavar="CAMERAS", type=int, default=10, help="the length of those runs")
    parser.add_argument("--judge-every", metavar="N", type=int, default=10, help="judge one in N pictures of the walk")
    parser.add_argument("--other", metavar="NAME.gway", type=Path, action="append",
                        help="for `scale`, another plant's store, beside its folder NAME; may be repeated")
    parser.add_argument("--gangway", type=Path, default=TOP / "build/bin/gangway")
    parser.add_argument("--refcast", type=Path, default=TOP / "build/tools/refcast", help="to judge pictures")
    options = parser.parse_args()
    tables = options.table or TABLES
    if min(options.sample, options.run, options.judge_every) < 1:
        parser.error("--sample, --run and --judge-every must be 1 or more")
    judges = [options.refcast] if {"truth", "missing"} & set(tables) else []
    for file in [options.model / "walk.json", options.store, options.gangway, *judges]:
        if not file.is_file():
            parser.error(f"{file} is missing; docs/culling.md says how to make it")
    with TemporaryDirectory() as scratch:
        comparison = Comparison(options, Path(scratch))
        try:
            for table in tables:
                getattr(comparison, table)()
        except subprocess.CalledProcessError as error:
            sys.exit(f"{error.cmd[0]} {error.cmd[1]} failed with status {error.returncode}")


if __name__ == "__main__":
    main()
