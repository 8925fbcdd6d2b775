"""Generates, packs and walks models, each once, and notes what every run took."""
import json
import os
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from steps import Command, Json, output_of, warm_up
from watch import Usage, watch

MEBIBYTE = 1 << 20
LARGE_CAP, WALK_BUDGET = "4G", "512M"


@dataclass(frozen=True)
class Scale:
    floors: int = 10
    flat_units: int = 4
    site_units: int = 50
    placements: int = 100_000
    kills: int = 50
    picture: str = "1024x1024"


TOY = Scale(floors=1, flat_units=1, site_units=2, placements=500, kills=3, picture="64x64")


@dataclass(frozen=True)
class Packed:
    store: Path
    usage: Usage
    info: Json


class Workbench:
    def __init__(self, gangway: Path, plantgen: Path, scale: Scale, folder: Path, kept: Path | None) -> None:
        """`folder` lasts for this run, and `kept` beyond it."""
        self.gangway, self.plantgen, self.scale, self.folder, self.kept = gangway, plantgen, scale, folder, kept
        self.packs: dict[str, Json] = {}
        self.walks: dict[str, Json] = {}
        self.tried_site = False

    def generate(self, folder: Path, units: int = 1, layout: str = "instanced", floors: int | None = None) -> Path:
        """Returns the folder of sources, which must not be altered. The cameras lie beside it."""
        floors = floors or self.scale.floors
        name = f"units-{units}-floors-{floors}-{layout}"
        folder = (self.kept or folder) / name
        if not (folder / "counts.json").exists():
            print(f"scale: generating {name}", file=sys.stderr)
            counts = output_of([self.plantgen, folder, "--units", str(units), "--floors", str(floors),
                                "--layout", layout])
            (folder / "counts.json").write_text(counts)
        # Neither writing the sources nor first reading them is to be charged to the pack that follows.
        os.sync()
        warm_up(folder / "model")
        return folder / "model"

    def make(self, title: str, arguments: Command, store: Path) -> Packed:
        """Runs `pack` or `merge`."""
        print(f"scale: {title}", file=sys.stderr)
        usage = watch([self.gangway, *arguments, "-o", store])
        info = json.loads(output_of([self.gangway, "info", store, "--json"]))
        self.packs[title] = {"seconds": usage.seconds, "peak_mebibytes": usage.peak_bytes / MEBIBYTE,
                             "parts": info["parts"], "triangles": info["triangles"],
                             "store_mebibytes": info["bytes"] / MEBIBYTE}
        return Packed(store, usage, info)

    def draw(self, command: str, store: Path, *options: str | Path) -> Json:
        usage = watch([self.gangway, command, store, "--json", "--memory", WALK_BUDGET, "--size", self.scale.picture,
                       *options])
        return {**json.loads(usage.output), "peak_mebibytes": usage.peak_bytes / MEBIBYTE}

    def walk(self, title: str, store: Path, cameras: Path) -> Json:
        print(f"scale: walking {title}", file=sys.stderr)
        self.walks[title] = self.draw("bench", store, "--wait", "--path", cameras)
        return self.walks[title]

    @property
    def site_store(self) -> Path:
        return (self.kept or self.folder) / f"site-{self.scale.site_units}.gway"

    @cached_property
    def plant_model(self) -> Path:
        return self.generate(self.folder)

    @cached_property
    def plant(self) -> Packed:
        return self.make(f"The plant, `--memory {LARGE_CAP}`", ["pack", self.plant_model, "--memory", LARGE_CAP],
                         self.folder / "plant.gway")

    @cached_property
    def plant_walk(self) -> Json:
        # A first picture fills the driver's cache of shaders, so that no walk pays for that alone.
        self.draw("render", self.plant.store, "--out", self.folder / "pictures")
        return self.walk("The plant", self.plant.store, self.plant_model.parent / "walk.json")
