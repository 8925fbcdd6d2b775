"""Opens published stores and the peers' pages in Chromium, with the programs of bench/peers/web."""
import json
import shutil
from pathlib import Path
from urllib.parse import urlencode

from figures.programs import TOP, Failure, Json, run
from figures.scenes import Scene
from figures.workbench import Workbench, say

# convert2xkt holds a whole source in memory.
CONVERTER_HEAP = "--max-old-space-size=8192"
FLAGS = ["--use-gl=angle", "--use-angle=gl-egl", "--ignore-gpu-blocklist", "--enable-gpu", "--disable-quic"]


class Browser:
    def __init__(self, bench: Workbench) -> None:
        """It installs the peers, unless that has been done in this run."""
        self.bench, self.folder = bench, bench.scenes.work / "web"
        self.chromium = shutil.which("chromium")
        if not self.chromium or not shutil.which("npm"):
            raise Failure("it needs `chromium`, Node.js and `npm`")
        if not self.folder.exists():
            say("installing the peers")
            shutil.copytree(TOP / "bench/peers/web", self.folder)
            run("npm", "install", "--prefix", self.folder, "--ignore-scripts", "--no-audit", "--no-fund")

    def drive(self, job: str, folder: Path, page: str, **given: object) -> Json:
        """Each job has a new browser, and so an empty cache. Their programs say what they take and give."""
        file = self.folder / "job.json"
        file.write_text(json.dumps({"job": job, "chromium": self.chromium, "folder": folder, "page": page,
                                    "flags": FLAGS, "side": self.bench.scenes.size.side_pixels} | given, default=str))
        if job == "memory":
            return run("node", self.folder / "memory.mjs", file).json
        figures = run("node", self.folder / "drive.mjs", file).json
        self.bench.renderer = f"Chromium on {figures['renderer']}"
        return figures

    def published(self, scene: Scene) -> Path:
        site = self.folder / f"site-{scene.folder.name}"
        if not site.exists():
            store = self.bench.store_of(scene)
            say(f"{scene.title}: publishing")
            run(self.bench.gangway, "publish", store, "--out", site)
        return site

    def three_page(self, scene: Scene) -> str:
        (self.folder / scene.folder.name).symlink_to(scene.model)
        return peer_page("three.html", scene, [f"{scene.folder.name}/{source.name}" for source in scene.sources])

    def xeokit_page(self, scene: Scene) -> str:
        say(f"{scene.title}: converting to XKT")
        for source in scene.sources:
            run("node", CONVERTER_HEAP, self.folder / "node_modules/@xeokit/xeokit-convert/convert2xkt.js",
                "--source", source, "--output", self.folder / f"{source.stem}.xkt", "--disablenormals",
                "--disabletextures", "--maxIndicesForEdge", "0")
        return peer_page("xeokit.html", scene, [f"{source.stem}.xkt" for source in scene.sources])


def peer_page(page: str, scene: Scene, models: list[str]) -> str:
    return f"{page}?{urlencode({'fov': scene.fov, 'model': models}, doseq=True)}"


def viewer_page(camera: Json | None = None) -> str:
    """With no camera, it shows the whole model."""
    place = "".join(f"&{key}={','.join(map(str, camera[key]))}" for key in ("eye", "target")) if camera else ""
    return f"index.html#panels=0{place}"
