#!/usr/bin/env python3
"""Makes viewpoint cells along the indoor part of a plant's walk, and prints the tables of docs/cells.md.

MODEL is a folder that plantgen wrote, and STORE is that folder packed. The store is copied, and not changed.
A goal that is missed is marked; only a program that fails makes this fail.
"""
import argparse
import json
import shutil
import subprocess
import sys
from collections.abc import Iterator
from math import hypot
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from compare_modes import TOP, Json, Word, json_lines, print_table, verdict

TABLES = ("making", "walk", "truth", "prefetch", "techniques", "floor")
INDOOR_CAMERAS = 180
BUDGET = 200_000
ASIDE_METRES = 0.5
STOREY_METRES = 5
ENDLESS = 1_000_000_000


def shifted(frames: list[Json], metres: float) -> list[Json]:
    """To the left of the way that the walk goes."""
    east, north, _ = (end - start for start, end in zip(frames[0]["eye"], frames[-1]["eye"]))
    shift = [-north * metres / hypot(east, north), east * metres / hypot(east, north), 0]
    return [{key: [a + b for a, b in zip(frame[key], shift)] for key in ("eye", "target")} for frame in frames]


class Measurement:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch = options, scratch
        self.cameras: Json = json.loads((options.model / "walk.json").read_text())
        self.indoors: list[Json] = self.cameras["frames"][:INDOOR_CAMERAS]
        self.walks = {"As it is": self.indoors, "Half a metre aside": shifted(self.indoors, ASIDE_METRES)}
        self.stores = [scratch / f"{number}.gway" for number in range(1 + len(options.other))]
        self.made: list[Json] = []
        for given, store in zip([options.store, *options.other], self.stores):
            shutil.copyfile(given, store)
            work = ["--work", options.work] if options.work else []
            self.made.append(self.gangway("cells", store, "--path", self.path_of(self.indoors), *work))

    def gangway(self, *words: Word) -> Json:
        return json_lines([self.options.gangway, *words, "--json"])[0]

    def path_of(self, frames: list[Json]) -> Path:
        path = self.scratch / "cameras.json"
        path.write_text(json.dumps(self.cameras | {"frames": frames}))
        return path

    def bench(self, frames: list[Json], *flags: Word, cull: str = "cells", store: Path | None = None) -> Json:
        return self.gangway("bench", store or self.stores[0], "--path", self.path_of(frames), "--cull", cull, *flags)

    def name_of(self, store: Path) -> str:
        return f"{self.gangway('info', store)['triangles'] / 1e6:.0f}M"

    def making_row(self, name: str, made: Json, store: Path) -> list[object]:
        frame_ms = self.bench(self.indoors, "--wait", cull="auto", store=store)["ms_mean"]
        frames = 1000 * made["seconds"] / made["cells"] / frame_ms
        return [name, made["cells"], f"{made['seconds']:.0f}", f"{frame_ms:.0f}",
                "reused" if made["reused"] else f"{frames:.0f}", f"{made['bytes'] / made['cells'] / 1000:.0f}",
                f"{made['cell_bytes_max'] / 1000:.0f}", f"{made['cull_box_mean']:.0f}", f"{made['error_mean']:.1f}",
                verdict(frames <= 100 and made["cell_bytes_max"] <= 1_000_000 and not made["left_out"])]

    def print_making(self, title: str, rows: Iterator[list[object]]) -> None:
        print_table(title, ["", "Cells", "Seconds", "Ordinary frame ms", "A cell, in frames", "kB", "Largest",
                            "Cull box m", "LOD scale px", "100 frames, 1 MB"], rows)

    def making(self) -> None:
        self.print_making("Making cells along the walk", (self.making_row(self.name_of(store), made, store)
                                                          for store, made in zip(self.stores, self.made)))

    def floor(self) -> None:
        store = self.scratch / "floor.gway"
        shutil.copyfile(self.options.store, store)
        height = self.indoors[0]["eye"][2]
        corners = [-ENDLESS, -ENDLESS, height - STOREY_METRES / 4, ENDLESS, ENDLESS, height + STOREY_METRES / 4]
        made = self.gangway("cells", store, "--within=" + ",".join(map(str, corners)))
        self.print_making("The walk's whole floor", iter([self.making_row(self.name_of(store), made, store)]))
        print(f"\n{self.bench(self.indoors, '--wait', store=store)['cell_frames']} frames of the walk are from these.")

    def walk(self) -> None:
        def rows() -> Iterator[list[object]]:
            for name, frames in self.walks.items():
                first_ms = 0.0
                for store in self.stores:
                    figures = self.bench(frames, "--wait", store=store)
                    pooled = self.bench(frames, "--wait", "--near-cull", "frustum", store=store)
                    first_ms = first_ms or figures["ms_mean"]
                    share, ratio = figures["cell_frames"] / len(frames), figures["ms_mean"] / first_ms
                    most = max(figures["cell_triangles_max"], pooled["cell_triangles_max"])
                    yield [name, self.name_of(store), f"{share:.0%}", f"{figures['ms_mean']:.1f}", f"{ratio:.2f}",
                           f"{figures['cell_triangles_max']:,}", f"{pooled['cell_triangles_max']:,}",
                           verdict(share >= 0.95 and most <= BUDGET and ratio <= 1.2)]

        print_table("The walk from cells", ["", "Model", "From cells", "Frame ms", "Ratio", "Most triangles",
                                            "Without occlusion", "Goals"], rows())

    def judge(self, frames: list[Json], error: str, *flags: Word, cull: str) -> tuple[Json, list[Json]]:
        with TemporaryDirectory(dir=self.scratch) as out, TemporaryDirectory(dir=self.scratch) as judged:
            figures = self.bench(frames, "--wait", "--out", out, "--depth", *flags, cull=cull)
            kept = range(self.options.judge_every // 2, len(frames), self.options.judge_every)
            for number, camera in enumerate(kept):
                Path(out, f"depth-{camera:04}.pfm").replace(Path(judged, f"depth-{number:04}.pfm"))
            path = self.path_of([frames[camera] for camera in kept])
            return figures, json_lines([self.options.refcast, self.options.model / "model", path, judged, error])[:-1]

    def truth(self) -> None:
        def rows() -> Iterator[list[object]]:
            for name, frames in self.walks.items():
                verdicts = self.judge(frames, "4", cull="cells")[1]
                missing, extra = ([each[key] for each in verdicts] for key in ("missing", "extra"))
                figures = [fmean(missing), max(missing), fmean(extra), max(extra)]
                yield [name, len(verdicts), *(f"{figure:.2f}" for figure in figures),
                       verdict(fmean(missing) <= 0.5 and fmean(extra) <= 2)]

        print_table("Frames from cells against the source, at 4 px",
                    ["", "Pictures", "Missing %", "Worst", "Extra %", "Worst", "0.5% and 2%"], rows())
        figures, verdicts = self.judge(self.indoors, "1", cull="hom")
        worst = {key: max(each[key] for each in verdicts) for key in ("missing", "extra", "leak")}
        share = figures["triangles_mean"] / self.bench(self.indoors[::4], "--wait", cull="frustum")["triangles_mean"]
        true = worst["missing"] <= 0.5 and worst["extra"] <= 0.5 and worst["leak"] <= 0.1
        print(f"\n`hom` at 1 px, in percent at worst: {worst}, {verdict(true)}.")
        print(f"It draws {share:.1%} of `frustum`'s triangles: {verdict(share <= 0.6)}.")

    def prefetch(self) -> None:
        def row(name: str, frames: list[Json]) -> list[object]:
            whole = self.bench(frames, "--wait", "--memory", "64G")["cache_bytes_peak"]
            figures = self.bench(frames, "--rate", "30", "--memory", f"{whole // 4 >> 10}K")
            loaded, crossings = figures["cell_crossings_loaded"], figures["cell_crossings"]
            return [name, whole >> 20, whole // 4 >> 20, figures["cache_bytes_peak"] >> 20, f"{loaded} of {crossings}",
                    f"{figures['cell_frames']} of {figures['frames']}", verdict(loaded >= 0.95 * crossings)]

        print_table("Prefetching, at 30 cameras a second", ["", "The path's data MiB", "Budget", "Peak",
                                                            "Crossings loaded", "Frames from cells", "95%"],
                    (row(name, frames) for name, frames in self.walks.items()))

    def techniques(self) -> None:
        views = self.indoors[::INDOOR_CAMERAS // 10]
        source = self.gangway("info", self.stores[0])["triangles"]
        steps = {"View frustum": ("frustum", "--error", "0"), "Levels of detail at 1 px": ("frustum",),
                 "The cell: its visible set, LOD scale and depth meshes": ("cells", "--near-cull", "frustum"),
                 "Occlusion maps": ("cells", "--near-cull", "hom", "--hom-above", "0")}

        def rows() -> Iterator[list[object]]:
            left = source
            yield ["The model", "", f"{left:,}"]
            for name, (cull, *flags) in steps.items():
                frames = self.indoors if cull == "cells" else views
                before, left = left, round(self.bench(frames, "--wait", *flags, cull=cull)["triangles_mean"])
                yield [name, f"{1 - left / before:.0%}", f"{left:,}"]

        print_table("What each technique removes", ["", "Removes", "Leaves"], rows())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model", metavar="MODEL", type=Path)
    parser.add_argument("store", metavar="STORE", type=Path)
    parser.add_argument("--other", metavar="STORE", type=Path, action="append", default=[],
                        help="a larger plant with the same walk, from plantgen --units; may be repeated")
    parser.add_argument("--table", action="append", choices=TABLES, help="print just this one; may be repeated")
    parser.add_argument("--judge-every", metavar="N", type=int, default=10, help="judge one in N pictures of the walk")
    parser.add_argument("--work", metavar="DIR", type=Path, help="keep the cells here, for another run")
    parser.add_argument("--gangway", type=Path, default=TOP / "build/bin/gangway")
    parser.add_argument("--refcast", type=Path, default=TOP / "build/tools/refcast", help="to judge pictures")
    options = parser.parse_args()
    tables = options.table or TABLES
    if options.judge_every < 1:
        parser.error("--judge-every must be 1 or more")
    judges = [options.refcast] if "truth" in tables else []
    for file in [options.model / "walk.json", options.store, *options.other, options.gangway, *judges]:
        if not file.is_file():
            parser.error(f"{file} is missing; pipelines/README.md says how to make it")
    with TemporaryDirectory() as scratch:
        try:
            measurement = Measurement(options, Path(scratch))
            for table in tables:
                getattr(measurement, table)()
        except subprocess.CalledProcessError as error:
            sys.exit(f"{error.cmd[0]} {error.cmd[1]} failed with status {error.returncode}")


if __name__ == "__main__":
    main()
