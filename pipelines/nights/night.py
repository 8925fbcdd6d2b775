"""Packs tonight's exports, publishes the store and writes a report. docs/overnight.md is the manual."""
import argparse
import fcntl
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from datetime import datetime, timezone
from pathlib import Path

from files import install, load
from outcome import LISTED_LOG_LINES, Outcome, outcome_of
from plan import Plan, anchor_file, hidden_by_failures, make_plan
from report import readable_date, write_report
from settings import ConfigError, Settings, read_settings
from terminal import PREFIX, say

SNAKEFILE = Path(__file__).resolve().with_name("Snakefile")
NIGHT_NAME = "%Y-%m-%dT%H%M%S.%fZ"
SLURM_PREFIXES = ("srun: ", "slurmstepd")
VERDICTS = {0: "published", 3: "published, with gaps", 1: "failed, and nothing was published"}


class NightError(Exception):
    """The message gives the cause and the remedy."""


def lock(folder: str) -> int:
    """Holds until every process that has the descriptor has ended."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    descriptor = os.open(Path(folder) / ".overnight-lock", os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError as error:
        raise NightError(f"{folder}: another run is using it; wait for that to end") from error
    return descriptor


def check_for_slurm(settings: Settings) -> None:
    # Snakemake writes these two into its job scripts without quoting them safely.
    for path, remedy in ((Path(settings.work).resolve(), "give another as work"), (SNAKEFILE, "move gangway's folder")):
        if sign := re.search(r"[^\w/.,+@=-]", str(path)):
            raise ConfigError(f"{path} holds {sign[0]!r}, which Snakemake cannot pass to Slurm; {remedy}")
    if not shutil.which("srun"):
        raise ConfigError("--slurm needs srun, which is not on PATH; run it on one of the cluster's login nodes")


def start_night(settings: Settings) -> Path:
    """Each night has a new folder, which no job that outlived an earlier one knows. What resumes is gangway's work."""
    nights = Path(settings.work).resolve() / "nights"
    for earlier in nights.glob("????-??-??T*Z"):
        shutil.rmtree(earlier, ignore_errors=True)
    folder = nights / datetime.now(timezone.utc).strftime(NIGHT_NAME)
    folder.mkdir(parents=True)
    return folder


def list_sources(settings: Settings, folder: Path) -> list[str]:
    command = [settings.gangway, "pack", *settings.sources, "--list", "--json", "--work", str(folder / "list")]
    if settings.recipe == "site":
        command += [f"--report={anchor_file(folder)}", f"--merged={Path(settings.out) / settings.name}.gway"]
    else:
        anchor_file(folder).write_text(json.dumps({"anchor": None}))
    done = subprocess.run([*command, *settings.pack_options], capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode not in (0, 3):
        raise NightError(done.stderr.strip() or f"gangway ended with status {done.returncode} as it listed the sources")
    sources: list[str] = json.loads(done.stdout)
    if not sources:
        raise NightError(f"{', '.join(settings.sources)}: there are no sources; check that the exports have arrived")
    return sources


def holds_sources(path: str) -> bool:
    """Whether it is a project file, or a folder that is not empty."""
    try:
        return os.path.isfile(path) if path.lower().endswith(".toml") else bool(os.listdir(path))
    except OSError:
        return False


def plan_night(settings: Settings, folder: Path, accepted: list[str]) -> Plan:
    known = Path(settings.work) / "sources.json"
    earlier = load(known)
    holders = [path for path in settings.sources if holds_sources(path)]
    # A share that is not mounted looks as if all its sources had been deleted, and no shard would be left to keep them.
    for path in settings.sources:
        if path in earlier.get("holders", []) and path not in holders:
            raise NightError(f"{path} has no sources any more; check that it is mounted, or take it out of the config")
    listed = list_sources(settings, folder)
    hidden = hidden_by_failures(listed, earlier.get("sources", []))
    (folder / known.name).write_text(json.dumps({"holders": holders, "sources": [*listed, *hidden]}))
    install(folder / known.name, known)
    plan = make_plan(settings, folder, listed, hidden, accepted)
    plan.save()
    return plan


def machine_mebibytes() -> int:
    """Within the limits of this process's cgroup and of those above it, which a container or a service may set."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for line in Path("/proc/self/cgroup").read_text().splitlines():
        _, controllers, group = line.split(":", 2)
        names = ["memory.limit_in_bytes"] if controllers else ["memory.max", "memory.high"]
        levels = (Path(group), *Path(group).parents)
        for file in (Path(f"/sys/fs/cgroup/{controllers}{level}/{name}") for level in levels for name in names):
            if file.exists() and (limit := file.read_text().strip()).isdigit():
                limits.append(int(limit))
    return min(limits) >> 20


def executor_options(settings: Settings, slurm: bool, jobs: int | None) -> list[str]:
    if not slurm:
        room = f"mem_mb={machine_mebibytes() * 9 // 10}"
        # In threads, a step starts no shell and no second Snakemake.
        return ["--cores", str(jobs or "all"), "--resources", room, "--force-use-threads"]
    # srun ends when its job does, however that ends, so nothing has to poll Slurm, and no accounting is needed.
    own = shlex.join(settings.slurm_options).replace("{", "{{").replace("}", "}}")
    submit = ("srun --quiet --input=none --ntasks=1 --job-name=gangway-{rule} --cpus-per-task={threads} "
              f"--mem={{resources.mem_mb}}M {own}")
    return ["--cluster-sync", submit, "--jobs", str(jobs or 100), "--latency-wait", "60", "--force-use-threads"]


def run_workflow(plan: Plan, options: list[str], locks: list[int]) -> list[str]:
    """Returns what went wrong, besides what the steps say themselves."""
    command = ["snakemake", "--snakefile", str(SNAKEFILE), "--nolock", "--keep-going",
               "--quiet", "all", "--scheduler", "greedy", "--retries", str(plan.settings.retries), *options]
    # A group of its own, so that a signal reaches the steps too, whether it came from a terminal or not.
    snakemake = subprocess.Popen(command, cwd=plan.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                 stderr=subprocess.STDOUT, errors="replace", pass_fds=locks, start_new_session=True)
    faults = []

    def stop(number: int, _frame: object) -> None:
        faults.append(f"It was stopped by {signal.Signals(number).name}. The same command carries on from here.")
        if snakemake.returncode is None:
            os.killpg(snakemake.pid, signal.SIGTERM)

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)
    log = Path(plan.folder) / "snakemake.log"
    # A job that Slurm refuses or kills cannot say so itself.
    from_slurm: dict[str, None] = {}
    assert snakemake.stdout
    with log.open("w", encoding="utf-8", buffering=1) as stream:
        for line in snakemake.stdout:
            stream.write(line)
            if line.startswith((PREFIX, *SLURM_PREFIXES)):
                sys.stderr.write(line)
            if line.startswith(SLURM_PREFIXES):
                from_slurm[line.strip()] = None
    if snakemake.wait() == 0 or faults:
        return faults[:1]
    return [*list(from_slurm)[-LISTED_LOG_LINES:], f"Not every job was done. Snakemake's messages are in {log}."]


def clean_up(plan: Plan) -> None:
    """Removes the work of shards that are gone, and of a merge or of cells that are no longer needed."""
    for shard in Path(plan.settings.work).glob("shards/" + "[0-9a-f]" * 16):
        if shard.name not in plan.shards:
            shutil.rmtree(shard, ignore_errors=True)
    if all(len(shards) == 1 for _, shards in plan.stores.values()):
        shutil.rmtree(plan.merge_work(), ignore_errors=True)
    if not plan.settings.cell_jobs:
        shutil.rmtree(plan.cells_work(), ignore_errors=True)


def print_troubles(outcome: Outcome) -> None:
    lines = [f"warning: {warning}" for warning in outcome.warnings]
    lines += [f"{source['source']} is gone, and its parts with it" for source in outcome.gone]
    lines += [f"{source['source']} is stale: {source['stale_cause']} (since {readable_date(source['stale_since'])})"
              for source in outcome.stale]
    lines += [f"left out {gap['source']}{'' if gap['part'] is None else ', part ' + gap['part']}: {gap['cause']}"
              for gap in outcome.omissions]
    lines += [f"the {job['step']} step failed for {job['subject']}: {job['log'][-1] if job['log'] else 'it was killed'}"
              for job in outcome.jobs if job["failed"]]
    for line in lines + outcome.faults:
        say(line)


def run_night(settings: Settings, slurm: bool, jobs: int | None, accepted: list[str]) -> int:
    start = time.monotonic()
    locks = [lock(folder) for folder in {os.path.realpath(settings.out), os.path.realpath(settings.work)}]
    folder = start_night(settings)
    try:
        plan = plan_night(settings, folder, accepted)
        faults = run_workflow(plan, executor_options(settings, slurm, jobs), locks)
    except NightError as error:
        plan, faults = make_plan(settings, folder, [], {}, []), [str(error)]
    outcome = outcome_of(plan, faults)
    if outcome.status != 1:
        clean_up(plan)
    print_troubles(outcome)
    report = write_report(plan, outcome, time.monotonic() - start)
    print(f"{settings.name}: {VERDICTS[outcome.status]}. The report is {report}")
    return outcome.status


def as_jobs_need_it(source: str, settings: Settings) -> str:
    """A name stays as it is. A path is made absolute, since the jobs run in another folder."""
    path = Path(source).resolve()
    is_export = path.exists() and any(path.is_relative_to(Path(top).resolve()) for top in settings.sources)
    return str(path) if is_export else source


def main() -> int:
    parser = argparse.ArgumentParser(prog="overnight", description=__doc__)
    parser.add_argument("config", type=Path, help="a TOML file, such as pipelines/nights/example.toml")
    parser.add_argument("--slurm", action="store_true", help="run the jobs on Slurm, and not on this machine")
    parser.add_argument("--jobs", type=int, metavar="N",
                        help="cores to use here (default: all), or jobs to have on Slurm at once (default: 100)")
    parser.add_argument("--accept", action="append", default=[], metavar="SOURCE",
                        help="take this source tonight although it has shrunk, is cut short or has lost a file")
    arguments = parser.parse_args()
    if arguments.jobs is not None and arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    try:
        settings = read_settings(arguments.config)
        if arguments.slurm:
            check_for_slurm(settings)
        accepted = [as_jobs_need_it(source, settings) for source in arguments.accept]
        return run_night(settings, arguments.slurm, arguments.jobs, accepted)
    except ConfigError as error:
        print(f"overnight: {arguments.config}: {error}", file=sys.stderr)
        return 2
    except NightError as error:
        print(f"overnight: {error}", file=sys.stderr)
    except OSError as error:
        print(f"overnight: {error}; check the folders' permissions and free space", file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(main())
