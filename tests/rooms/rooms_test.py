"""Holds the code to the rooms that docs/architecture.md draws."""
import graphlib
import os
import re
import subprocess
import unittest
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GANGWAY_BUILD", ROOT / "build"))

GL = "OpenGL"
METHODS = [f"librender/methods/{folder.name}" for folder in (ROOT / "librender/methods").iterdir()
           if folder.name != "common"]

# Each room may use those named, and all that they may.
USES = {
    "libbase": [],
    "formats": ["libbase"],
    "libidentity": ["formats"],
    "libpack": ["libidentity"],
    "libshare": ["libpack"],
    "libpage": ["formats"],
    "libquery": ["libidentity"],
    "librender/frame": ["libpage", "libquery"],
    "librender/raster": ["librender/frame"],
    "librender/gl": ["librender/raster", GL],
    "librender/methods/common": ["librender/frame"],
    **{method: ["librender/gl", "librender/methods/common"] for method in METHODS},
    "librender/serve": METHODS,
    "librender": METHODS,
    "viewer/session": ["libquery"],
    "viewer/snapshot": ["viewer/session", "librender"],
    "viewer/desktop": ["viewer/snapshot"],
    "viewer/web": ["viewer/session", "librender/raster"],
    "libgangway": ["librender/frame"],
    "demo": ["formats"],
    "cmd": ["libshare", "librender/serve", "viewer/desktop", "demo"],
    "packaging": ["cmd"],
    GL: [],
}

GL_NAMES = re.compile(r"glad|EGL|glfw|imgui|\bGL/gl\.h|\blib(GL|GLX|OpenGL|X11)\.|OpenGL::", re.IGNORECASE)
WITHOUT_GL = ["tests/frame_tests", "tests/raster_tests", "tests/query_tests", "tests/page_tests", "tests/review_test",
              "lib/libgangway.so"]


def room_of(path):
    return max((room for room in USES if Path(path).is_relative_to(room)), key=len, default=None)


def allowed(room):
    return {room}.union(*map(allowed, USES[room]))


def trespasses(uses):
    """Those of (who, its room, what, that one's room) that are not allowed."""
    return [f"{who} uses {what}" for who, room, what, other in uses if other and other not in allowed(room)]


def cycle_in(edges):
    graph = defaultdict(set)
    for user, used in edges:
        if user != used:
            graph[user].add(used)
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def includes():
    for top in {room.split("/")[0] for room in USES} - {GL}:
        for file in [*(ROOT / top).rglob("*.h"), *(ROOT / top).rglob("*.cpp")]:
            if "node_modules" in file.parts:
                continue
            for header in re.findall(r'^#include [<"](.*)[>"]', file.read_text(), re.MULTILINE):
                yield file.relative_to(ROOT), header


def links():
    """A target is in each room that it compiles files of."""
    rows = [line.split("\t") for line in (BUILD / "tests/rooms/targets.tsv").read_text().splitlines()]
    rooms = {name: {room_of(os.path.relpath(Path(folder, file), ROOT)) for file in files.split(";")
                    if file.endswith(".cpp")} - {None} for name, folder, files, _ in rows}
    for name, _, _, libraries in rows:
        for room in rooms[name]:
            for library in libraries.split(";"):
                for other in {GL} if GL_NAMES.search(Path(library).name) else rooms.get(library, ()):
                    yield name, room, library, other


class Rooms(unittest.TestCase):
    def test_a_room_includes_only_what_it_may_use(self):
        uses = [(file, room_of(file), header, room_of(header) or (GL if GL_NAMES.search(header) else None))
                for file, header in includes()]
        self.assertIn(GL, {use[3] for use in uses})
        self.assertEqual(trespasses(uses), [])

    def test_a_room_links_only_what_it_may_use(self):
        uses = list(links())
        self.assertEqual({use[1] for use in uses}, set(USES) - {GL})
        self.assertEqual(trespasses(uses), [])

    def test_no_folders_include_each_other_in_a_cycle(self):
        edges = {(str(file.parent), str(Path(header).parent)) for file, header in includes() if room_of(header)}
        self.assertIsNone(cycle_in(edges))

    def test_the_frame_and_the_queries_load_no_gl(self):
        def loaded(program):
            said = subprocess.run(["ldd", BUILD / program], check=True, capture_output=True, text=True).stdout
            return [line.split()[0] for line in said.splitlines() if GL_NAMES.search(line.split()[0])]

        self.assertNotEqual(loaded("bin/gangway"), [])
        for program in WITHOUT_GL:
            self.assertEqual(loaded(program), [], program)

    def test_the_checks_can_fail(self):
        self.assertEqual(len(trespasses([("a", "librender/frame", "b", GL), ("a", METHODS[0], "b", METHODS[1]),
                                         ("a", "libquery", "b", "libpack"), ("a", "cmd", "b", "libbase")])), 3)
        self.assertIsNotNone(cycle_in([("a", "b"), ("b", "c"), ("c", "a")]))


if __name__ == "__main__":
    unittest.main()
