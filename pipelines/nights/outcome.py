"""Gathers what became of a night from the files that its steps left, however far they got."""
import json
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from changes import shared_out
from files import load
from plan import Json, Plan
from steps import INCOMPLETE, LISTED_CHANGES, steps_of

# Of each status. gangway takes as many pictures.
LISTED_CLASHES = 30
LISTED_LOG_LINES = 20


@dataclass
class Outcome:
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    stores: list[Json] = field(default_factory=list)
    sources: list[Json] = field(default_factory=list)
    jobs: list[Json] = field(default_factory=list)
    # How many files of each extension are in no format that gangway reads.
    other_files: dict[str, int] = field(default_factory=dict)
    change_counts: Counter[str] = field(default_factory=Counter)
    changed_sources: list[Json] = field(default_factory=list)
    changed_items: int = 0
    listed_items: list[Json] = field(default_factory=list)
    # The largest, each with a "picture".
    pictured_items: list[Json] = field(default_factory=list)
    # The IFC sources that were moved to line up, by their anchor.
    lined_up: dict[str, list[str]] = field(default_factory=dict)
    change_files: list[Path] = field(default_factory=list)
    # By status. None unless clashes were tested.
    clash_counts: Counter[str] | None = None
    # The first that are new or resolved, each with a "picture" or None.
    clashes: list[Json] = field(default_factory=list)
    untested: list[str] = field(default_factory=list)
    clashes_failed: bool = False
    web_failed: bool = False

    @property
    def stale(self) -> list[Json]:
        return [source for source in self.sources if source["status"] == "stale"]

    @property
    def gone(self) -> list[Json]:
        return [source for source in self.changed_sources if source["status"] == "removed"]

    @property
    def omissions(self) -> list[Json]:
        return [{"source": source["source"], **omission} for source in self.sources for omission in source["omitted"]]

    @property
    def status(self) -> int:
        published = [store["published"] for store in self.stores]
        if not any(published):
            return 1
        gaps = self.stale or self.omissions or self.clashes_failed or self.web_failed
        return 0 if all(published) and not gaps else INCOMPLETE


def lines_of(file: Path) -> list[str]:
    return file.read_text(encoding="utf-8", errors="replace").splitlines() if file.exists() else []


def gather_jobs(plan: Plan, outcome: Outcome) -> None:
    sources: dict[str, Json] = {}
    for step in steps_of(plan):
        result, tries = load(step.file(".json")), lines_of(step.file(".tries"))
        failed = bool(tries) and not result
        outcome.jobs.append({"step": step.name(), "subject": step.subject(), "tries": tries, "failed": failed,
                             "seconds": result.get("seconds"),
                             "log": lines_of(step.file(".log"))[-LISTED_LOG_LINES:] if failed else []})
        if "fault" in result:
            outcome.warnings.append(f"The {step.name()} step failed for {step.subject()}: {result['fault']}")
        report = result.get("report") or load(step.file(".report"))
        outcome.warnings += report.get("warnings", [])
        outcome.other_files |= report.get("other_files", {})
        for source in report.get("sources", []):
            # Packing has the last word on a source, but converting is what read it.
            first = sources.get(source["source"], source)
            sources[source["source"]] = {**source, "seconds": first["seconds"], "reused": first.get("reused")}
    outcome.sources = [sources[name] for name in sorted(sources)]
    for source in outcome.sources:
        outcome.warnings += [f"{source['source']}: {warning}" for warning in source["warnings"]]
        if "Map anchor" in source["facts"]:
            outcome.lined_up.setdefault(source["facts"]["Map anchor"], []).append(source["source"])


def gather_changes(plan: Plan, store: str, outcome: Outcome) -> None:
    outcome.change_files.append(plan.file("diff", store, ".jsonl"))
    with outcome.change_files[-1].open("rb") as lines:
        for change in map(json.loads, lines):
            if change["kind"] == "total":
                outcome.change_counts.update(change["counts"])
            elif change["kind"] == "source":
                outcome.changed_sources.append(change)
    result = load(plan.file("diff", store))
    outcome.changed_items += result.get("items", 0)
    outcome.listed_items += result.get("listed", [])
    pictures = sorted(plan.file("diff", store, "").glob("*.png"))
    outcome.pictured_items += [item | {"picture": file} for item, file in zip(result.get("pictured", []), pictures)]


def gather_clashes(plan: Plan, store: str, outcome: Outcome) -> None:
    result = load(plan.file("clash", store))
    if not result.get("tested"):
        outcome.clashes_failed = True
        return
    outcome.untested = list(dict.fromkeys(result["untested"]))
    outcome.clash_counts = Counter()
    with plan.file("clash", store, ".jsonl").open("rb") as lines:
        for clash in map(json.loads, lines):
            outcome.clash_counts[clash["status"]] += 1
            if clash["status"] in ("new", "resolved") and outcome.clash_counts[clash["status"]] <= LISTED_CLASHES:
                picture = plan.file("clash", store, "") / f"{clash['id']}.png"
                outcome.clashes.append(clash | {"picture": picture if picture.exists() else None})


def gather_stores(plan: Plan, outcome: Outcome) -> None:
    for store, (path, _) in plan.stores.items():
        published = load(plan.file("publish", store)).get("published")
        if published is False:
            outcome.faults.append(f"{path} was not written, because none of its sources could be read.")
        compared = bool(load(plan.file("diff", store)).get("compared"))
        if compared:
            gather_changes(plan, store, outcome)
        if published and plan.settings.clash_rules:
            gather_clashes(plan, store, outcome)
        if published and plan.settings.web_folder:
            outcome.web_failed = not load(plan.file("web", store)).get("current")
        info = load(plan.file("verify", store)).get("info")
        for strays in info["strays"] if info else []:
            outcome.warnings += [f"{strays['source']}: {warning}" for warning in strays["warnings"]]
        outcome.stores.append({"path": path, "published": bool(published), "compared": compared,
                               "exists": plan.published_store(store).exists(),
                               # One with no parts holds only omissions, and is never published.
                               "info": info if info and info["parts"] else None,
                               "pictures": sorted(plan.file("thumbnails", store, "").glob("*.png"))})
    if plan.settings.recipe == "batch" and plan.stores:
        out = Path(plan.settings.out)
        found = {file for file in out.glob("stores/**/*.gway") if not file.parent.name.endswith(".gway.earlier")}
        for file in sorted(found - set(map(plan.published_store, plan.stores))):
            outcome.warnings.append(f"{file.relative_to(out)} has no export any more. It stays until you delete it.")


def outcome_of(plan: Plan, faults: list[str]) -> Outcome:
    outcome = Outcome(faults)
    gather_jobs(plan, outcome)
    gather_stores(plan, outcome)
    outcome.listed_items = shared_out(outcome.listed_items, LISTED_CHANGES)
    outcome.warnings = list(dict.fromkeys(outcome.warnings))
    return outcome
