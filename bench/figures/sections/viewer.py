"""The viewer in its window, while a million parts are searched, picked and hidden."""
import json
import os
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from figures.programs import Failure, Json, Word, private_display, run, running
from figures.scenes import Scene
from figures.section import Column, Section, rounded
from figures.workbench import Workbench, say

METHOD = """\
The viewer shows a million named boxes with properties, in a window of 1440×900 under Xvfb. The camera keeps moving
while xdotool types and clicks. The hiding is of half of the parts."""

WINDOW = "1440x900"
# xdotool's words for each stretch of the review.
REVIEW = {
    "Doing nothing else": ["sleep 2"] * 3,
    "Searching": ["key ctrl+f", "type --delay 150 valve-3", "key ctrl+a", "type --delay 150 service=steam",
                  "key Escape"],
    "Picking": [f"mousemove {x} 600 click 1" for x in range(500, 1100, 100)],
    "Hiding, undoing and redoing": ["key h", "key ctrl+f", "type service=steam", "key Return sleep 2", "key h",
                                    "key ctrl+z", "key ctrl+y"],
}
SAVE_AND_QUIT = ["key ctrl+s", "key Return", "key ctrl+q"]
PAUSE_SECONDS, QUIT_SECONDS = 1, 60


def review(bench: Workbench, scene: Scene, acts: list[str], scratch: Path) -> Json:
    views = scratch / "views.json"
    command: list[Word] = [bench.gangway, "view", bench.store_of(scene), "--bench", "--size", WINDOW,
                           "--path", scene.folder / "walk.json", "--views", views]
    # The viewer must neither follow nor change the user's own settings.
    environment = os.environ | {"XDG_STATE_HOME": str(scratch), "XDG_CONFIG_HOME": str(scratch)}
    with running(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment) as viewer:
        if not viewer.stderr or not any("Timing" in line for line in viewer.stderr):
            raise Failure("the viewer ended before its first frame")
        for words in ["search --onlyvisible --class gangway windowmove 0 0 windowfocus", *acts, *SAVE_AND_QUIT]:
            run("xdotool", *words.split())
            time.sleep(PAUSE_SECONDS)
        try:
            output, messages = viewer.communicate(timeout=QUIT_SECONDS)
        except subprocess.TimeoutExpired:
            raise Failure("the viewer did not quit when it was told to") from None
    # A saved view shows that the keys were acted on.
    if viewer.returncode != 0 or not views.exists():
        raise Failure(f"the viewer saved no view, or ended badly: {messages}")
    figures: Json = json.loads(output)
    return figures


def measure(bench: Workbench) -> Iterator[Json]:
    scene = bench.scenes.placements("The boxes", "boxes", bench.scenes.size.boxes)
    with private_display():
        for title, acts in REVIEW.items():
            say(title)
            with bench.scratch() as scratch:
                figures = review(bench, scene, acts, scratch)
            yield figures | {"activity": title}


SECTION = Section("viewer", "The viewer", METHOD, [
    Column("While moving", "activity"), Column("Median frame, ms", "ms_median", rounded),
    Column("Longest frame, ms", "ms_max", rounded),
    Column("Longest time outside drawing, ms", "interface_ms_max", rounded),
], measure)
