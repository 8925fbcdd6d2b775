"""The walk against the clock, and in little memory."""
from collections.abc import Iterator
from functools import partial

from figures.programs import Json
from figures.section import Column, Section, mebibytes, rounded, whole
from figures.workbench import Workbench

METHOD = """\
This is the plant's walk. With `--rate 30` it follows the clock, never waits for detail, and skips cameras when it is
late. A frame is unrefined if it was shown with more than the allowed error, after the first second."""

PLAYS = ("--wait", "--rate 30", "--wait --memory 64M")


def measure(bench: Workbench) -> Iterator[Json]:
    scene = bench.scenes.plant()
    trials = {f"`{flags}`": partial(bench.walk, scene, scene.walk, *flags.split()) for flags in PLAYS}
    for flags, figures in bench.medians(trials).items():
        yield figures | {"flags": flags}


SECTION = Section("paging", "Paging", METHOD, [
    Column("Played with", "flags"), Column("Frames", "frames", whole), Column("Unrefined", "unrefined_frames", whole),
    Column("Mean frame, ms", "ms_mean", rounded), Column("First frame, ms", "first_frame_ms", rounded),
    Column("Geometry held, MiB", "cache_bytes_peak", mebibytes), Column("Read, MiB", "read_bytes", mebibytes),
], measure)
