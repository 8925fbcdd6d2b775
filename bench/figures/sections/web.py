"""The web viewer: its pictures, what it fetches, its memory, and its frames against three.js and xeokit."""
import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import fmean

from figures.browser import Browser, viewer_page
from figures.programs import Json, run
from figures.scenes import Scene
from figures.section import Column, Section, rounded
from figures.sections.scale import check_room_for_site, overview_of
from figures.workbench import Workbench, say

METHOD = """\
Each store is published, and opened in a new headless Chromium with the panels off. A megabyte here is 10⁶ bytes.

- **Pictures** are the scene's stills. The figure is the most blocks that `compare-frames` finds to differ from
  `render`'s.
- **The link** is a static host of our own, with HTTP/1.1 and no compression. All responses share 20 Mbit/s, and each
  request and each new connection takes 50 ms. Bytes count the program and the headers. The first picture shows the
  whole model. The view inside the plant is the one of three that fetches most, from opening the page until it is
  refined.
- **Memory** is the proportional set size of Chromium's renderer and GPU processes, less that with a blank page. The
  site's tour is its walk, a view of the whole, and every eighth camera of that walk in each further plant of its
  first row. Growth is the peak of the last third of those further plants, less the peak before. DevTools
  records nothing, since it would keep the responses in the tab.
- **A frame** is timed in the page, from giving it a camera until the picture is refined and finished. The first is
  not counted. The peers hold the whole model in memory, draw it at full detail with no antialiasing, and cull back
  faces. three.js draws neighbouring copies of a mesh as instances, in its cheapest lit material, and culls by the
  frustum. xeokit loads XKT files with no edges, and culls with its `ViewCullPlugin`. The peers are slow, so they are
  given evenly spaced cameras, which costs them nothing. gangway is timed on those both within the whole walk and
  alone, where each is a jump that it must load for."""

LINK = {"bitsPerSecond": 20e6, "roundTripMs": 50}
ERROR_AT_MS = 2000
MEGABYTE = 1e6
# The first of the plant's stills are indoors.
INDOOR_STILLS = 3
PEER_CAMERAS = 12
TOUR_STEP = 8


def row(scene: Scene, figure: str, value: float) -> Json:
    return {"scene": scene.title, "figure": figure} | ({"value": value} if math.isfinite(value) else {})


def signed(value: float) -> str:
    return f"-{rounded(-value)}" if value < 0 else rounded(value)


def pictures(browser: Browser, scene: Scene) -> Iterator[Json]:
    bench, site = browser.bench, browser.published(scene)
    say(f"{scene.title}: pictures")
    with bench.scratch() as native, bench.scratch() as web:
        bench.draw("render", bench.store_of(scene), scene.path_of(scene.stills), "--out", native)
        browser.drive("walk", site, viewer_page(), cameras=with_fov(scene, scene.stills), out=web)
        verdicts = run(bench.tools / "compare-frames", web, native).json_lines
    yield row(scene, "Difference from `render`, %", max(each["different"] for each in verdicts))


def with_fov(scene: Scene, cameras: list[Json]) -> list[Json]:
    return [{"fov": scene.fov} | camera for camera in cameras]


def first_picture(browser: Browser, scene: Scene) -> Iterator[Json]:
    trial = partial(browser.drive, "first", browser.published(scene), viewer_page(), link=LINK, atMs=ERROR_AT_MS)
    name = f"{scene.title}: first picture"
    # There may be no picture yet when its error is asked for, and then the figure is blank.
    first = browser.bench.medians({name: lambda: {"error_pixels": math.inf} | trial()})[name]
    yield row(scene, "First picture, MB", first["bytes"] / MEGABYTE)
    yield row(scene, "First picture, s", first["seconds"])
    yield row(scene, f"Error after {ERROR_AT_MS / 1000:g} s, pixels", first["error_pixels"])


def refining(browser: Browser, scene: Scene) -> Iterator[Json]:
    say(f"{scene.title}: refining views")
    worst = max((browser.drive("refine", browser.published(scene), viewer_page(camera), link=LINK)
                 for camera in scene.stills[:INDOOR_STILLS]), key=lambda figures: int(figures["bytes"]))
    yield row(scene, "Refining a view inside, MB", worst["bytes"] / MEGABYTE)
    yield row(scene, "Refining that view, s", worst["seconds"])


def memory(browser: Browser, site: Scene, plant: Scene) -> Iterator[Json]:
    bench, folder = browser.bench, browser.published(site)
    say(f"{site.title}: memory")
    whole, one = (bench.info(bench.store_of(scene))["bounds"] for scene in (site, plant))
    # Plants fill a square, and the first row runs from the origin toward less X.
    further = math.ceil(math.sqrt(bench.scenes.size.site_units)) - 1
    spacing = (whole["min"][0] - one["min"][0]) / further
    laps = [{key: [point[0] + spacing * lap, *point[1:]] for key, point in camera.items()}
            for lap in range(1, further + 1) for camera in site.walk[::TOUR_STEP]]
    tour = with_fov(site, [*site.walk, overview_of(whole), *laps])
    sizes = browser.drive("memory", folder, viewer_page(site.walk[0]), cameras=tour)["tab_bytes"]
    last = len(laps) // 3
    growth = max(sizes[-last:]) - max(sizes[:-last])
    yield row(site, "The tab's peak memory, MB", max(sizes) / MEGABYTE)
    yield row(site, "Its growth at the end of the tour, MB", growth / MEGABYTE)


def mean_frames(browser: Browser, folder: Path, page: str, cameras: list[Json], chosen: slice = slice(1, None)) -> Json:
    times = browser.drive("walk", folder, page, cameras=cameras)["frame_ms"]
    return {"ms_mean": fmean(times[1:]), "ms_chosen": fmean(times[chosen])}


def frames(browser: Browser, scene: Scene) -> Iterator[Json]:
    bench, walk = browser.bench, with_fov(scene, scene.walk)
    step = 1 if bench.every_camera else max(len(walk) // PEER_CAMERAS, 1)
    chosen = slice(max(step // 2, 1), None, step)
    sample = [walk[0], *walk[chosen]]
    ours = partial(mean_frames, browser, browser.published(scene), viewer_page(walk[0]))
    found = bench.medians({
        "native": lambda: bench.walk(scene, scene.walk, "--wait"),
        "walking": partial(ours, walk, chosen),
        "jumping": partial(ours, sample),
        "three.js": partial(mean_frames, browser, browser.folder, browser.three_page(scene), sample),
        "xeokit": partial(mean_frames, browser, browser.folder, browser.xeokit_page(scene), sample)})
    mean = {name: figures["ms_mean"] for name, figures in found.items()}
    better = min(mean["three.js"], mean["xeokit"])
    for peer in ("three.js", "xeokit"):
        yield row(scene, f"Mean frame of {len(sample) - 1} cameras: {peer}, ms", mean[peer])
    yield row(scene, "The same: gangway, as it walks past them, ms", found["walking"]["ms_chosen"])
    yield row(scene, "The better peer's over that", better / found["walking"]["ms_chosen"])
    yield row(scene, "The same: gangway, as it jumps between them, ms", mean["jumping"])
    yield row(scene, "The better peer's over that", better / mean["jumping"])
    yield row(scene, "Mean frame of the whole walk, ms", mean["walking"])
    yield row(scene, "The same with `gangway bench --wait`, ms", mean["native"])
    yield row(scene, "The browser's over that", mean["walking"] / mean["native"])


def measure(bench: Workbench) -> Iterator[Json]:
    browser = Browser(bench)
    plant = bench.scenes.plant()
    yield from pictures(browser, plant)
    yield from first_picture(browser, plant)
    yield from refining(browser, plant)
    yield from frames(browser, plant)
    if bench.site_store:
        # Its cameras are the plant's, so its sources are not needed.
        site = bench.scenes.cameras_of(plant, "The site", "packed-site")
        bench.stores[site.folder] = bench.site_store
    else:
        check_room_for_site(bench)
        site = bench.scenes.plant("The site", units=bench.scenes.size.site_units)
    yield from first_picture(browser, site)
    yield from memory(browser, site, plant)


def measure_real(bench: Workbench, scene: Scene) -> Iterator[Json]:
    yield from pictures(Browser(bench), scene)


SECTION = Section("web", "In a browser", METHOD, [
    Column("Scene", "scene"), Column("Figure", "figure"), Column("Measured", "value", signed),
], measure, measure_real)
