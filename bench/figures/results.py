"""Keeps each section's rows in a JSON file, with when and where they were measured."""
import json
import os
import platform
import re
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path

from figures.programs import Failure, Json, run
from figures.section import Section
from figures.workbench import Workbench

SIGNIFICANT_DIGITS = 4


@dataclass(frozen=True)
class Stamp:
    build: str
    machine: str
    date: str = ""


@dataclass(frozen=True)
class Batch:
    """The rows of one run, on one real model or, if `model` is empty, on the generated scenes."""
    model: str
    stamp: Stamp
    rows: list[Json]


def describe_build(gangway: Path) -> str:
    """By the checkout that the program lies in, if it lies in one."""
    try:
        commit = run("git", "-C", gangway.parent, "rev-parse", "--short", "HEAD").output.strip()
        changes = run("git", "-C", gangway.parent, "status", "--porcelain", "--untracked-files=no", "--",
                      ":/", ":(top,exclude)*.md", ":(top,exclude)bench/results").output
    except (Failure, FileNotFoundError):
        return run(gangway, "--version").output.strip()
    return f"commit {commit}" + (" and uncommitted changes" if changes else "")


def stamp_now(bench: Workbench, build: str) -> Stamp:
    named = re.search(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    machine = f"{len(os.sched_getaffinity(0))} cores of {named[1] if named else platform.machine()}"
    return Stamp(build, machine + (f", drawing with {bench.renderer}" if bench.renderer else ""), str(date.today()))


def batch_of(section: Section, model: str, stamp: Stamp, rows: list[Json]) -> Batch:
    """Keeps only what the section shows."""
    def short(value: object) -> object:
        return float(f"{value:.{SIGNIFICANT_DIGITS}g}") if isinstance(value, float) and value % 1 else value

    keys = [column.key for column in section.columns]
    return Batch(model, stamp, [{key: short(row[key]) for key in keys if key in row} for row in rows])


class Results:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def batches(self, name: str) -> list[Batch]:
        file = self.folder / f"{name}.json"
        try:
            stored = json.loads(file.read_text()) if file.exists() else []
            return [Batch(each["model"], Stamp(**each["stamp"]), each["rows"]) for each in stored]
        except (ValueError, KeyError, TypeError) as error:
            raise Failure(f"{file} holds no results ({error}); restore it, or delete it and measure again") from error

    def keep(self, name: str, batch: Batch) -> None:
        """In place of the earlier rows on the same model. Those on other models stay."""
        by_model = {each.model: each for each in [*self.batches(name), batch]}
        self.folder.mkdir(parents=True, exist_ok=True)
        text = json.dumps([asdict(by_model[model]) for model in sorted(by_model)], indent=1, ensure_ascii=False)
        # A line for each row.
        text = re.sub(r"\{\n[^{}]*\}", lambda found: re.sub(r"\n *", " ", found[0]), text)
        draft = self.folder / f"{name}.draft"
        draft.write_text(text + "\n")
        draft.replace(self.folder / f"{name}.json")
