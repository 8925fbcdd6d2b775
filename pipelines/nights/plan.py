"""What one night does. Users' names stay in the plan: the steps and their files go by number or by hash."""
import hashlib
import json
import re
from collections import defaultdict
from dataclasses import asdict, dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from settings import Settings

Json = dict[str, Any]


@dataclass(frozen=True)
class Plan:
    settings: Settings
    # The night's own folder, in the work folder.
    folder: str
    # The sources of each shard. A shard's id is the same every night, and names its lasting work folder.
    shards: dict[str, list[str]]
    # The shard and the sources of each job that converts.
    conversions: dict[str, tuple[str, list[str]]]
    # The path in `out` and the shards of each store to publish.
    stores: dict[str, tuple[str, list[str]]]
    # The sources to take as they are, on this night alone.
    accepted: list[str]

    def file(self, step: str, job: str, suffix: str = ".json") -> Path:
        return Path(self.folder) / step / (job + suffix)

    def shard_work(self, shard: str) -> Path:
        return Path(self.settings.work) / "shards" / shard

    def shard_store(self, shard: str) -> Path:
        """It is the same every night, by which gangway knows whose work it may replace."""
        return self.shard_work(shard) / "shard.gway"

    def merge_work(self) -> Path:
        return Path(self.settings.work) / "shards/merged"

    def cells_work(self) -> Path:
        return Path(self.settings.work) / "cells"

    def cell_shares(self, store: str) -> list[str]:
        """The jobs that make a store's cells."""
        return [f"{store}-{share}" for share in range(1, self.settings.cell_jobs + 1)]

    def new_store(self, store: str) -> Path:
        shards = self.stores[store][1]
        return self.merge_work() / "site.gway" if len(shards) > 1 else self.shard_store(shards[0])

    def published_store(self, store: str) -> Path:
        return Path(self.settings.out) / self.stores[store][0]

    def published_store_of(self, shard: str) -> Path:
        return next(self.published_store(store) for store, (_, shards) in self.stores.items() if shard in shards)

    def save(self) -> None:
        (Path(self.folder) / "plan.json").write_text(json.dumps(asdict(self), indent=1))


def anchor_file(folder: Path | str) -> Path:
    """It gives the frame that IFC sources line up in, which is chosen once for all shards."""
    return Path(folder) / "anchor.json"


def load_plan(folder: Path) -> Plan:
    fields = json.loads((folder / "plan.json").read_text())
    fields["settings"] = Settings(**fields["settings"])
    return Plan(**fields)


def own_store(source: str) -> str:
    """A project file can name sources outside its folder, and their stores must still lie in `out`."""
    parts = source.replace("%", "%25").split("/")
    return "/".join(["stores", *({"": "%", ".": "%2E", "..": "%2E%2E"}.get(part, part) for part in parts)]) + ".gway"


def hidden_by_failures(listed: list[str], earlier: list[str]) -> dict[str, str]:
    """An archive, folder or glob that fails is listed in place of its sources. This maps each of those to it."""
    names = set(listed)
    globs = [name for name in listed if re.search(r"[*?]", name)]
    hidden = {}
    for source in sorted(set(earlier) - names):
        above = [source[:slash.start()] for slash in re.finditer("/", source)]
        causes = [name for name in above if name in names]
        causes += [name for name in globs if fnmatchcase(source.casefold(), name.casefold())]
        if causes:
            hidden[source] = causes[0]
    return hidden


def make_plan(settings: Settings, folder: Path, listed: list[str], hidden: dict[str, str], accepted: list[str]) -> Plan:
    """A hidden source stays in its shard, whose work folder has its last good geometry."""
    batch = settings.recipe == "batch"
    failed = set(hidden.values())
    members: dict[str, dict[str, str]] = defaultdict(dict)
    for source, name in sorted(({name: name for name in listed if name not in failed} | hidden).items()):
        match = re.search(settings.shard_by, source)
        key = source if batch else match[0] if match else ""
        members[hashlib.sha256(key.encode()).hexdigest()[:16]][source] = name
    shards = {shard: sorted(set(names.values())) for shard, names in members.items()}

    size = settings.sources_per_job
    groups = [(shard, names[at:at + size]) for shard, names in shards.items() for at in range(0, len(names), size)]
    if batch:
        stores = [(own_store(source), [shard]) for shard, names in members.items() for source in names]
    else:
        stores = [(f"{settings.name}.gway", list(shards))] if shards else []
    return Plan(settings, str(folder), shards,
                {str(number): group for number, group in enumerate(groups, 1)},
                {str(number): store for number, store in enumerate(stores, 1)}, accepted)
