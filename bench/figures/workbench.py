"""The steps that sections share: packing, walking and judging, with one build of gangway."""
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from figures.programs import Json, Word, run
from figures.scenes import Scene, Scenes

FAULTS = ("missing", "extra", "leak")
READ_BYTES = 1 << 20


def say(progress: str) -> None:
    print(f"  {progress}", file=sys.stderr)


def settle(scene: Scene) -> None:
    """Neither writing the sources nor first reading them is to be charged to the program that is timed next."""
    os.sync()
    for file in scene.sources:
        with file.open("rb") as stream:
            while stream.read(READ_BYTES):
                pass


def take_turns(trials: Mapping[str, Callable[[], Json]], rounds: int) -> dict[str, list[Json]]:
    """Each trial's figures in each round. Every other round is in reverse, so that a drift favours none of them."""
    found: dict[str, list[Json]] = {name: [] for name in trials}
    for number in range(rounds):
        for name in list(trials)[::-1 if number % 2 else 1]:
            say(name if rounds == 1 else f"{name}, round {number + 1} of {rounds}")
            found[name].append(trials[name]())
    return found


def worst_of(verdicts: list[Json]) -> Json:
    return {"pictures": len(verdicts)} | {fault: max(each[fault] for each in verdicts) for fault in FAULTS}


@dataclass
class Workbench:
    gangway: Path
    tools: Path
    scenes: Scenes
    rounds: int = 1
    every_camera: bool = False
    # Folders of real IFC files, by name.
    ifc_projects: dict[str, Path] = field(default_factory=dict)
    # The first release's program, if a section needs it.
    release: Path | None = None
    # A store of the site that was packed earlier.
    site_store: Path | None = None
    # GL's device, once something has been drawn.
    renderer: str = ""
    stores: dict[Path, Path] = field(default_factory=dict)
    warmed_modes: set[tuple[Word, ...]] = field(default_factory=set)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        with TemporaryDirectory(dir=self.scenes.work) as name:
            yield Path(name)

    def medians(self, trials: Mapping[str, Callable[[], Json]]) -> dict[str, Json]:
        """The trials take turns, and each number is the median of its rounds."""
        return {name: {key: median(each[key] for each in rounds) if isinstance(value, (int, float)) else value
                       for key, value in rounds[0].items()}
                for name, rounds in take_turns(trials, self.rounds).items()}

    def info(self, store: Path) -> Json:
        return run(self.gangway, "info", store, "--json").json

    def make_store(self, store: Path, *arguments: Word) -> Json:
        """Times `pack` or `merge`."""
        job = run(self.gangway, *arguments, "-o", store)
        info = self.info(store)
        return {"seconds": job.seconds, "processor_seconds": job.processor_seconds, "peak_bytes": job.peak_bytes,
                "bytes": info["bytes"], "parts": info["parts"], "triangles": info["triangles"]}

    def pack_afresh(self, scene: Scene, store: Path, *flags: Word) -> Json:
        store.unlink(missing_ok=True)
        settle(scene)
        return self.make_store(store, "pack", scene.model, *flags)

    def store_of(self, scene: Scene) -> Path:
        """It is packed once in a run, and must not be altered."""
        if scene.folder not in self.stores:
            say(f"{scene.title}: packing")
            store = scene.folder.with_suffix(".gway")
            self.pack_afresh(scene, store)
            self.stores[scene.folder] = store
        return self.stores[scene.folder]

    def draw(self, command: str, store: Path, path: Path, *flags: Word) -> Json:
        """Runs `bench` or `render`."""
        side = self.scenes.size.side_pixels
        size = [] if "--size" in flags else ["--size", f"{side}x{side}"]
        drawn = run(self.gangway, command, store, "--path", path, "--json", *size, *flags)
        self.renderer = drawn.json.get("renderer", self.renderer)
        return drawn.json | {"peak_bytes": drawn.peak_bytes}

    def walk(self, scene: Scene, cameras: list[Json], *flags: Word, store: Path | None = None) -> Json:
        store = store or self.store_of(scene)
        # The driver keeps compiled shaders on disk, and no timed walk should be the one to pay for them.
        mode = tuple(flag for flag in flags if not str(flag).startswith("--remote="))
        if mode not in self.warmed_modes:
            self.warmed_modes.add(mode)
            self.draw("bench", store, scene.path_of(cameras[:2]), *flags)
        return self.draw("bench", store, scene.path_of(cameras), *flags)

    def save_shown(self, scene: Scene, cameras: list[Json], kept: range, out: Path, *flags: Word,
                   store: Path | None = None, first: int = 0) -> list[Json]:
        """Plays the cameras, and saves the depth images of some as they were shown. Returns those cameras.

        The images are numbered from `first`."""
        out.mkdir(exist_ok=True)
        with self.scratch() as played:
            self.draw("bench", store or self.store_of(scene), scene.path_of(cameras), "--wait", "--depth",
                      "--out", played, *flags)
            for number, index in enumerate(kept, first):
                (played / f"depth-{index:04}.pfm").rename(out / f"depth-{number:04}.pfm")
        return [cameras[index] for index in kept]

    def judge(self, scene: Scene, cameras: list[Json], errors: Mapping[Path, float]) -> list[list[Json]]:
        """For each folder of depth images, with the error that it was drawn to, refcast's verdict on each camera."""
        say(f"{scene.title}: judging {len(cameras)} cameras")
        pairs = [str(word) for pair in errors.items() for word in pair]
        verdicts = run(self.tools / "refcast", scene.model, scene.path_of(cameras), *pairs).json_lines
        return [[each for each in verdicts if each["folder"] == number] for number in range(len(errors))]
