"""The jobs of a night. Each runs gangway with no shell between, and can be run again after it was killed."""
import json
import os
import re
import socket
import subprocess
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from cameras import DIRECTIONS, FOV_DEGREES, camera_from, cameras_around
from changes import bounds_of, is_geometric, shared_out, with_surroundings
from files import install, load
from plan import Json, Plan, anchor_file
from terminal import say

INCOMPLETE = 3
# A batch may have thousands of stores, and the report holds a picture of each.
THUMBNAIL_SIZES = {"site": (720, 450), "batch": (320, 200)}
# The rest are in the file of changes.
LISTED_CHANGES = 500
PICTURED_CHANGES = 6
# A store's first bytes hash all the rest.
STORE_HEADER_BYTES = 48
KEPT_NAME = "%Y-%m-%dT%H%M%SZ.gway"


class Refused(Exception):
    """gangway ran to its end, and failed with this message."""


class Step(ABC):
    """Leaves JOB.json when it is done. Each try adds a line to JOB.tries, and its messages to JOB.log."""

    def __init__(self, plan: Plan, job: str) -> None:
        self.plan, self.settings, self.job = plan, plan.settings, job

    @classmethod
    def name(cls) -> str:
        return cls.__name__.lower()

    def file(self, suffix: str) -> Path:
        return self.plan.file(self.name(), self.job, suffix)

    def subject(self) -> str:
        return self.plan.stores[self.job][0]

    @abstractmethod
    def work(self) -> Json:
        ...

    def run(self) -> None:
        self.file(".json").parent.mkdir(exist_ok=True)
        slurm_job = os.environ.get("SLURM_JOB_ID")
        self.append(".tries", socket.gethostname() + (f", Slurm job {slurm_job}" if slurm_job else ""))
        start = time.monotonic()
        try:
            result = self.work()
        except (OSError, subprocess.CalledProcessError) as error:
            self.append(".log", str(error))
            raise
        seconds = time.monotonic() - start
        self.file(".draft").write_text(json.dumps({**result, "seconds": seconds}))
        self.file(".draft").replace(self.file(".json"))
        say(f"{self.name()} {self.subject()}: {seconds:.1f} s")

    def append(self, suffix: str, line: str) -> None:
        with self.file(suffix).open("a", encoding="utf-8", errors="replace") as stream:
            print(line, file=stream)

    def gangway(self, *arguments: str | Path, output: IO[bytes] | int = subprocess.PIPE) -> bytes:
        with self.file(".log").open("ab+") as log:
            start = log.tell()
            done = subprocess.run([self.settings.gangway, *arguments], stdin=subprocess.DEVNULL, stdout=output,
                                  stderr=log)
            if done.returncode in (1, 2):
                log.seek(start)
                raise Refused(log.read().decode(errors="replace").strip().rpartition("\n")[2])
        if done.returncode not in (0, INCOMPLETE):
            raise subprocess.CalledProcessError(done.returncode, f"gangway {arguments[0]}")
        return done.stdout

    def limits(self) -> list[str]:
        return [f"--memory={self.settings.memory_mebibytes}M", f"--threads={self.settings.threads}"]

    def is_empty(self, store: str) -> bool:
        return not load(self.plan.file("verify", store))["info"]["parts"]


class Pack(Step):
    def subject(self) -> str:
        first, *others = self.sources()
        return f"{first} and {len(others):,} more" if others else first

    def shard(self) -> str:
        return self.job

    def sources(self) -> list[str]:
        return self.plan.shards[self.job]

    def flags(self) -> list[str]:
        return ["--keep-last-good" if self.settings.keep_last_good else "--no-keep-last-good",
                *(f"--accept={source}" for source in self.plan.accepted),
                f"--merged={self.plan.published_store_of(self.shard())}",
                f"--anchor-from={anchor_file(self.plan.folder)}"]

    def work(self) -> Json:
        self.plan.shard_work(self.shard()).mkdir(parents=True, exist_ok=True)
        self.gangway("pack", *self.settings.sources, *(f"--only={source}" for source in self.sources()),
                     "-o", self.plan.shard_store(self.shard()), "--report", self.file(".report"),
                     "--work", self.plan.shard_work(self.shard()),
                     *self.limits(), *self.flags(), *self.settings.pack_options)
        return {"report": load(self.file(".report"))}


class Convert(Pack):
    def shard(self) -> str:
        return self.plan.conversions[self.job][0]

    def sources(self) -> list[str]:
        return self.plan.conversions[self.job][1]

    def flags(self) -> list[str]:
        return [*super().flags(), "--convert-only"]


class Merge(Step):
    def work(self) -> Json:
        self.plan.merge_work().mkdir(exist_ok=True)
        self.gangway("merge", *map(self.plan.shard_store, self.plan.stores[self.job][1]),
                     "-o", self.plan.new_store(self.job), "--work", self.plan.merge_work(), *self.limits())
        return {}


class Verify(Step):
    def work(self) -> Json:
        self.gangway("verify", self.plan.new_store(self.job))
        return {"info": json.loads(self.gangway("info", self.plan.new_store(self.job), "--json", "--strays"))}


class Diff(Step):
    def work(self) -> Json:
        old = self.plan.published_store(self.job)
        if not old.exists() or self.is_empty(self.job):
            return {}
        try:
            with self.file(".jsonl").open("wb") as changes:
                self.gangway("diff", old, self.plan.new_store(self.job), "--json", "--work", self.plan.folder,
                             f"--memory={self.settings.memory_mebibytes // 2}M", output=changes)
        except Refused as error:
            # A store that is damaged, or of an older format, must not stand in the way of its replacement.
            return {"fault": str(error)}
        result: Json = {"compared": True}
        try:
            result |= self.list_items(old)
            if self.settings.recipe == "site" and result["pictured"]:
                self.take_pictures(old, result["pictured"])
        except (Refused, subprocess.CalledProcessError) as error:
            result["fault"] = str(error)
        return result

    def list_items(self, old: Path) -> Json:
        with self.file(".items").open("wb") as lines:
            self.gangway("diff", old, self.plan.new_store(self.job), "--by=item", "--json", "--work", self.plan.folder,
                         f"--memory={self.settings.memory_mebibytes // 4}M", output=lines)

        def items() -> Iterator[Json]:
            with self.file(".items").open("rb") as lines:
                yield from (change for change in map(json.loads, lines) if change["kind"] == "item")

        largest = shared_out((item for item in items() if is_geometric(item) and bounds_of(item)), PICTURED_CHANGES)
        return {"listed": shared_out(items(), LISTED_CHANGES), "items": sum(1 for _ in items()),
                "pictured": largest}

    def take_pictures(self, old: Path, items: list[Json]) -> None:
        width, height = THUMBNAIL_SIZES["site"]
        boxes = [with_surroundings(bounds) for bounds in map(bounds_of, items) if bounds]
        frames = [camera_from(DIRECTIONS[0], box, width / height) for box in boxes]
        self.file(".cameras").write_text(json.dumps({"fov": FOV_DEGREES, "frames": frames}))
        self.gangway("render", self.plan.new_store(self.job), "--since", old, "--see-through", "--out", self.file(""),
                     "--size", f"{width}x{height}", "--path", self.file(".cameras"), "--polish=all",
                     f"--memory={self.settings.memory_mebibytes // 2}M")


class Thumbnails(Step):
    def work(self) -> Json:
        bounds = load(self.plan.file("verify", self.job))["info"]["bulk"]
        if not bounds:
            return {}
        width, height = THUMBNAIL_SIZES[self.settings.recipe]
        cameras = cameras_around(bounds, width / height, 1 if self.settings.recipe == "batch" else 3)
        self.file(".cameras").write_text(json.dumps(cameras))
        try:
            self.gangway("render", self.plan.new_store(self.job), "--out", self.file(""), "--polish=all",
                         "--size", f"{width}x{height}",
                         "--path", self.settings.cameras or self.file(".cameras"),
                         f"--memory={self.settings.memory_mebibytes // 2}M")
        except Refused as error:
            # A fault here costs the pictures, and not the store.
            return {"fault": str(error)}
        return {}


class Cells(Step):
    """Adds what the shares have made to the store. A store is of use without them, so a refusal only warns."""

    def store(self) -> str:
        return self.job

    def subject(self) -> str:
        return self.plan.stores[self.store()][0]

    def flags(self) -> list[str]:
        return []

    def work(self) -> Json:
        if self.is_empty(self.store()):
            return {}
        self.plan.cells_work().mkdir(exist_ok=True)
        try:
            made: Json = json.loads(self.gangway(
                "cells", self.plan.new_store(self.store()), "--json", "--work", self.plan.cells_work(),
                *(f"--path={path}" for path in self.settings.cell_paths),
                *self.limits(), *self.flags(), *self.settings.cell_options))
        except Refused as error:
            return {"fault": str(error)}
        if "cells" in made:
            self.gangway("verify", self.plan.new_store(self.store()))
        left_out = len(made.get("left_out", []))
        warning = f"{self.subject()} lacks {left_out:,} of its {made['placed']:,} cells, for being over the budget"
        return {"report": {"warnings": [warning]}} if left_out else {}


class Share(Cells):
    def store(self) -> str:
        return self.job.partition("-")[0]

    def flags(self) -> list[str]:
        return [f"--share={self.job.partition('-')[2]}/{self.settings.cell_jobs}"]


class Publish(Step):
    def work(self) -> Json:
        if self.is_empty(self.job):
            return {"published": False}
        new, old = self.plan.new_store(self.job), self.plan.published_store(self.job)
        warnings = []
        try:
            self.keep(old, new)
        except OSError as error:
            warnings.append(f"The last store could not be kept: {error}")
        if old.with_name(old.name + ".views.json").exists():
            try:
                self.gangway("views", old, "--add-evidence")
            except Refused as error:
                warnings.append(f"Older saved views may not find their parts again: {error}")
        dates, old_dates = (store.with_name(store.name + ".stale.json") for store in (new, old))
        if dates.exists():
            install(dates, old_dates)
        install(new, old)
        if not dates.exists():
            old_dates.unlink(missing_ok=True)
        return {"published": True, "report": {"warnings": warnings}}

    def keep(self, old: Path, new: Path) -> None:
        """Keeps the store that is about to be replaced, under the time when it was made, unless it is the same."""
        folder = old.with_name(old.name + ".earlier")
        if self.settings.keep_stores and old.exists():
            with old.open("rb") as before, new.open("rb") as after:
                if before.read(STORE_HEADER_BYTES) != after.read(STORE_HEADER_BYTES):
                    install(old, folder / time.strftime(KEPT_NAME, time.gmtime(old.stat().st_mtime)))
        for file in sorted(folder.glob("????-??-??T??????Z.gway"), reverse=True)[self.settings.keep_stores:]:
            file.unlink()


class Clash(Step):
    """Tracks the store once it is published, so that no clash is resolved by one that never was."""

    OUTPUTS = ("html", "csv", "bcf")

    def work(self) -> Json:
        if self.is_empty(self.job):
            return {}
        files = {kind: self.file(f".{kind}") for kind in self.OUTPUTS}
        try:
            with self.file(".jsonl").open("wb") as clashes:
                self.gangway("clash", self.plan.published_store(self.job), "--track", "--json", *self.limits(),
                             "--rules", self.settings.clash_rules, "--pictures-to", self.file(""),
                             *(f"--{kind}={file}" for kind, file in files.items()), output=clashes)
        except Refused as error:
            return {"fault": str(error)}
        for kind, file in files.items():
            install(file, Path(self.settings.out) / f"clashes.{kind}")
        said = self.file(".log").read_text(encoding="utf-8", errors="replace")
        return {"tested": True, "untested": re.findall("^gangway: not tested: (.*)", said, re.MULTILINE),
                "report": {"warnings": re.findall("^gangway: warning: (.*)", said, re.MULTILINE)}}


class Web(Step):
    """Comes last, so that the site has tonight's clashes, and so that a fault here costs nothing else."""

    def work(self) -> Json:
        if self.is_empty(self.job):
            return {}
        try:
            self.gangway("publish", self.plan.published_store(self.job), "--out", self.settings.web_folder)
        except Refused as error:
            return {"fault": str(error)}
        return {"current": True}


def steps_of(plan: Plan) -> list[Step]:
    merged = [store for store, (_, shards) in plan.stores.items() if len(shards) > 1]
    with_cells = list(plan.stores) if plan.settings.cell_jobs else []
    for_each_store: list[type[Step]] = [Verify, Diff, Thumbnails]
    return [*(Convert(plan, job) for job in plan.conversions),
            *(Pack(plan, job) for job in plan.shards),
            *(Merge(plan, job) for job in merged),
            *(kind(plan, job) for kind in for_each_store for job in plan.stores),
            *(Share(plan, job) for store in with_cells for job in plan.cell_shares(store)),
            *(Cells(plan, job) for job in with_cells),
            *(Publish(plan, job) for job in plan.stores),
            *(Clash(plan, job) for job in plan.stores if plan.settings.clash_rules),
            *(Web(plan, job) for job in plan.stores if plan.settings.web_folder)]
