"""Makes the scenes, each once in a run."""
import gzip
import json
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from figures.programs import TOP, Failure, Json, Word, run

CAMERA_FILES = ("walk.json", "views.json")
# The plant's walk leaves the building after this many cameras.
INDOOR_CAMERAS = 180


@dataclass(frozen=True)
class Size:
    floors: int = 10
    large_units: int = 4
    site_units: int = 50
    rings: int = 100_000
    boxes: int = 1_000_000
    terrain_triangles: int = 2_000_000
    side_pixels: int = 1024
    card_pixels: tuple[str, ...] = ("1024x1024", "1920x1080", "3840x2160")
    # Of a walk's cameras, one in so many is played.
    camera_step: int = 1


QUICK = Size(floors=1, large_units=2, site_units=2, rings=200, boxes=20_000, terrain_triangles=20_000, side_pixels=96,
             card_pixels=("96x54",), camera_step=6)


@dataclass(frozen=True)
class Scene:
    title: str
    folder: Path
    camera_step: int = 1

    @property
    def model(self) -> Path:
        return self.folder / "model"

    @property
    def sources(self) -> list[Path]:
        return sorted(self.model.iterdir())

    @property
    def walk(self) -> list[Json]:
        return self.cameras("walk.json")[::self.camera_step]

    @property
    def indoor_walk(self) -> list[Json]:
        return self.cameras("walk.json")[:INDOOR_CAMERAS:self.camera_step]

    @property
    def stills(self) -> list[Json]:
        return self.cameras("views.json")

    @property
    def fov(self) -> float:
        return float(json.loads((self.folder / "walk.json").read_text()).get("fov", 60))

    def cameras(self, name: str) -> list[Json]:
        frames: list[Json] = json.loads((self.folder / name).read_text())["frames"]
        return frames

    def path_of(self, cameras: list[Json]) -> Path:
        """A camera file with the walk's field of view. The next call replaces it."""
        file = self.folder / "chosen.json"
        file.write_text(json.dumps(json.loads((self.folder / "walk.json").read_text()) | {"frames": cameras}))
        return file


def runs_of(cameras: list[Json], count: int, length: int) -> list[list[Json]]:
    """Evenly spaced stretches of a walk. Single cameras would not do, since culling builds on the frame before."""
    spacing = max(len(cameras) // count, length)
    return [cameras[first:first + length] for first in range((spacing - length) // 2, len(cameras), spacing)][:count]


def check_real_model(folder: Path) -> None:
    if not any(folder.glob("*.glb*")) or not all((folder / name).is_file() for name in CAMERA_FILES):
        raise Failure(f"{folder} is not a model: it needs .glb or .glb.gz files, walk.json and views.json")


class Scenes:
    def __init__(self, tools: Path, size: Size, work: Path) -> None:
        self.tools, self.size, self.work = tools, size, work

    def generated(self, title: str, name: str, program: list[Word], *arguments: object) -> Scene:
        folder = self.work / name
        if not folder.exists():
            print(f"  making {name}", file=sys.stderr)
            # A scene that a full disk has cut short must not be taken for a whole one.
            draft = folder.with_suffix(".draft")
            try:
                run(*program, draft, *map(str, arguments))
                draft.rename(folder)
            finally:
                shutil.rmtree(draft, ignore_errors=True)
        return Scene(title, folder, self.size.camera_step)

    def plant(self, title: str = "The plant", units: int = 1, layout: str = "instanced") -> Scene:
        name = f"plant-{units}-{layout}"
        return self.generated(title, name, [self.tools / "plantgen"], units, self.size.floors, layout)

    def plant_without(self, title: str, *disciplines: str) -> Scene:
        folder = self.work / "-".join(["plant-without", *disciplines])
        if not folder.exists():
            shutil.copytree(self.plant().folder, folder, ignore=shutil.ignore_patterns(
                *(f"*-{name}.glb" for name in disciplines)))
        return Scene(title, folder, self.size.camera_step)

    def cameras_of(self, other: Scene, title: str, name: str) -> Scene:
        """A scene with no sources."""
        shutil.copytree(other.folder, self.work / name, ignore=shutil.ignore_patterns("model"), dirs_exist_ok=True)
        return Scene(title, self.work / name, self.size.camera_step)

    def placements(self, title: str, name: str, count: int) -> Scene:
        # In a process of its own, since the kernel would count this one's peak as that of every program that it starts.
        return self.generated(title, name, [sys.executable, TOP / "bench/scenes/placements.py"], name, count)

    def terrain(self) -> Scene:
        return self.generated("The terrain", "terrain", [self.tools / "terraingen"], self.size.terrain_triangles)

    def real(self, title: str, source: Path) -> Scene:
        """A copy, unzipped, since the peers and the judge read nothing else."""
        scene = Scene(title, self.work / f"real-{title.encode().hex()}", self.size.camera_step)
        if not scene.folder.exists():
            scene.model.mkdir(parents=True)
            for file in [*(source / name for name in CAMERA_FILES), *source.glob("*.glb")]:
                shutil.copyfile(file, (scene.model if file.suffix == ".glb" else scene.folder) / file.name)
            for file in source.glob("*.glb.gz"):
                with gzip.open(file) as zipped, (scene.model / file.stem).open("wb") as unzipped:
                    shutil.copyfileobj(zipped, unzipped)
        return scene
