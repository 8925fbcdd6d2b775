"""Judges and times the plant with its architecture and structure hidden.

MODEL is a folder that plantgen wrote, and STORE is its `model` folder packed.
A goal that is missed is marked; only a program that fails makes this fail.
"""
import argparse
import hashlib
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from goals import TRUE_TO_SOURCE, Goal
from report import WALK_COLUMNS, goal_row, table
from steps import CAMERAS, Command, Json, json_lines, load, refcast, save

TOP = Path(__file__).resolve().parents[2]
HIDDEN = ("*-architecture.glb", "*-structure.glb")
HIDE = [word for glob in HIDDEN for word in ("--hide", glob)]
CONSERVATIVE_MODES = ("none", "frustum", "hzb", "cpu", "switch")
BUDGET = "256M"
MOST_SLOWING = 3
# In motion, one camera in so many is judged, after the few that lead up to it.
JUDGE_EVERY = 40
LEAD_CAMERAS = 3


class Jury:
    """Judges depth images in one run of refcast. Most modes give the same bytes, which are judged once."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir()
        self.folder = folder
        self.cameras: list[Json] = []
        self.numbers: dict[tuple[str, bytes], int] = {}
        self.sets: dict[str, list[int]] = {}

    def add(self, title: str, camera: Json, image: Path) -> None:
        key = (str(camera), hashlib.sha256(image.read_bytes()).digest())
        if key not in self.numbers:
            self.numbers[key] = len(self.cameras)
            image.rename(self.folder / f"depth-{len(self.cameras):04}.pfm")
            self.cameras.append(camera)
        self.sets.setdefault(title, []).append(self.numbers[key])

    def goals(self, program: Path, model: Path, fov: float) -> Iterator[Goal]:
        save(self.folder / CAMERAS, {"fov": fov, "frames": self.cameras})
        verdicts = refcast(program, model, self.folder, 1)["frames"]
        for title, numbers in self.sets.items():
            for fault, limit in TRUE_TO_SOURCE.items():
                yield Goal(f"{title}: {fault}", max(verdicts[number][fault] for number in numbers), limit, "%")


def truth(options: argparse.Namespace, scratch: Path) -> Iterator[Goal]:
    remaining = scratch / "remaining"
    remaining.mkdir()
    for source in (options.model / "model").iterdir():
        if not any(source.match(glob) for glob in HIDDEN):
            (remaining / source.name).symlink_to(source.resolve())

    stills, walk = (load(options.model / name) for name in ("views.json", "walk.json"))
    ends = range(JUDGE_EVERY // 2, len(walk["frames"]), JUDGE_EVERY)
    runs = [camera for end in ends for camera in walk["frames"][end - LEAD_CAMERAS:end + 1]]
    jury = Jury(scratch / "judged")

    def draw(title: str, command: Command, cameras: list[Json], every: int) -> None:
        with TemporaryDirectory(dir=scratch) as name:
            out = Path(name)
            save(out / CAMERAS, {"fov": walk["fov"], "frames": cameras})
            flags: Command = ["--path", out / CAMERAS, "--out", out, "--depth", *HIDE]
            json_lines([options.gangway, *command, options.store, *flags])
            for number in range(every - 1, len(cameras), every):
                jury.add(title, cameras[number], out / f"depth-{number:04}.pfm")

    for mode in options.cull or CONSERVATIVE_MODES:
        draw(f"Stills, `{mode}`", ["render", "--cull", mode], stills["frames"], 1)
        draw(f"In motion, `{mode}`", ["bench", "--wait", "--cull", mode], runs, LEAD_CAMERAS + 1)
    return jury.goals(options.refcast, remaining, walk["fov"])


def times(options: argparse.Namespace) -> Iterator[Goal]:
    columns = {**WALK_COLUMNS, "Unrefined": "unrefined_frames"}
    for mode in options.cull or ["auto"]:
        command: Command = [options.gangway, "bench", options.store, "--path", options.model / "walk.json",
                            "--wait", "--json", "--memory", BUDGET, "--cull", mode]
        whole, hidden = json_lines(command)[0], json_lines([*command, *HIDE])[0]
        rows = [[title, *(figures[key] for key in columns.values())]
                for title, figures in (("Nothing hidden", whole), ("Hidden", hidden))]
        print(table(f"The walk, `--cull {mode} --memory {BUDGET}`", ["", *columns], rows), flush=True)
        yield Goal(f"The walk, `{mode}`: times as long", hidden["ms_mean"] / whole["ms_mean"], MOST_SLOWING)


def main() -> None:
    parser = argparse.ArgumentParser("hidden", description=__doc__)
    parser.add_argument("model", metavar="MODEL", type=Path)
    parser.add_argument("store", metavar="STORE", type=Path)
    parser.add_argument("--only", choices=("truth", "times"), help="only `times` needs a quiet machine")
    parser.add_argument("--cull", action="append", choices=CONSERVATIVE_MODES,
                        help="may be repeated; by default all are judged, and `auto` is timed")
    parser.add_argument("--gangway", type=Path, default=TOP / "build/bin/gangway")
    parser.add_argument("--refcast", type=Path, default=TOP / "build/tools/refcast")
    options = parser.parse_args()
    judged = options.only != "times"
    for file in [options.model / "walk.json", options.store, options.gangway, *[options.refcast] * judged]:
        if not file.is_file():
            parser.error(f"{file} is missing; docs/drawing.md says how to make it")

    try:
        goals = list(times(options)) if options.only != "truth" else []
        if judged:
            with TemporaryDirectory() as scratch:
                goals += truth(options, Path(scratch))
    except subprocess.CalledProcessError as error:
        sys.exit(f"hidden: {error.cmd[0]} failed with status {error.returncode}")
    print(table("Goals", ["Figure", "Measured", "Goal", ""], map(goal_row, goals)), end="")


if __name__ == "__main__":
    main()
