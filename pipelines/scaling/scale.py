"""Measures how gangway scales, and prints Markdown tables. pipelines/README.md says what each row does."""
import argparse
import shutil
import signal
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from goals import Goal
from report import goal_row, machine, table
from rows import FLOOR_BYTES, ROWS
from steps import Json, save
from workbench import TOY, WALK_BUDGET, Scale, Workbench

ROOT = Path(__file__).resolve().parents[2]
PACK_COLUMNS = {"Triangles": "triangles", "Parts": "parts", "Seconds": "seconds", "Peak MiB": "peak_mebibytes",
                "Store MiB": "store_mebibytes"}
WALK_COLUMNS = {"Mean ms": "ms_mean", "Worst ms": "ms_max", "First frame ms": "first_frame_ms",
                "Most triangles": "triangles_max", "Unrefined frames": "unrefined_frames", "Peak MiB": "peak_mebibytes"}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scale", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)} (default: all)")
    parser.add_argument("--toy", action="store_true", help="try it on small models, for which the goals are not set")
    parser.add_argument("--out", type=Path, default=ROOT / "build/scale", help="for the models and the results")
    parser.add_argument("--keep", action="store_true", help="keep the models and the site's store for later runs")
    parser.add_argument("--gangway", type=Path, help="the program to measure (default: build it)")
    parser.add_argument("--plantgen", type=Path, help="the generator (default: build it from --tools)")
    parser.add_argument("--tools", type=Path, default=ROOT.parent / "shared/tools", help="the measuring tools' sources")
    arguments = parser.parse_args()
    for row in arguments.rows:
        if row not in ROWS:
            parser.error(f"there is no row {row!r}; the rows are {', '.join(ROWS)}")
    if not arguments.plantgen and not (arguments.tools / "build").is_file():
        parser.error(f"{arguments.tools} does not hold the measuring tools; give their folder with --tools")
    return arguments


def check_disk(folder: Path, kept: Path | None, rows: list[str], scale: Scale) -> None:
    free_bytes = shutil.disk_usage(folder).free + sum(file.stat().st_size for file in (kept.rglob("*") if kept else ()))
    for row in rows:
        needed_bytes = ROWS[row].disk_bytes(scale) + scale.floors * FLOOR_BYTES["instanced"]
        if needed_bytes > free_bytes:
            sys.exit(f"scale: the row {row} needs {needed_bytes / 1e9:.0f} GB, and {folder} has {free_bytes / 1e9:.0f} "
                     "free; make room, give another --out, or name the other rows")


def build_programs(arguments: argparse.Namespace) -> tuple[Path, Path]:
    if not arguments.gangway:
        subprocess.run([ROOT / "scripts/install-deps", "--demo"], check=True)
        subprocess.run([ROOT / "scripts/build", "gangway", "gangway-import"], check=True)
    if not arguments.plantgen:
        subprocess.run([arguments.tools / "build", ROOT / "build/tools", "plantgen"], check=True)
    return arguments.gangway or ROOT / "build/bin/gangway", arguments.plantgen or ROOT / "build/tools/plantgen"


def markdown_of(bench: Workbench, goals: list[Goal], failures: list[str]) -> str:
    def runs(title: str, figures: dict[str, Json], columns: dict[str, str]) -> list[str]:
        rows = [[name, *(run[key] for key in columns.values())] for name, run in figures.items()]
        return [table(title, ["", *columns], rows)] if rows else []

    return "\n".join([
        "# Scale\n",
        f"Machine: {machine()}.{' These are toy models.' if bench.scale == TOY else ''}\n",
        table("Goals", ["Figure", "Measured", "Goal", ""], map(goal_row, goals)),
        *(f"**{failure}**\n" for failure in failures),
        *runs("Packing", bench.packs, PACK_COLUMNS),
        *runs(f"Walking, with `bench --wait --memory {WALK_BUDGET}`", bench.walks, WALK_COLUMNS),
    ])


def write_results(results: Path, bench: Workbench, goals: list[Goal], failures: list[str]) -> None:
    results.with_suffix(".md").write_text(markdown_of(bench, goals, failures), encoding="utf-8")
    save(results.with_suffix(".json"), {"machine": machine(), "scale": asdict(bench.scale), "failures": failures,
                                        "goals": [{**asdict(goal), "met": goal.met} for goal in goals],
                                        "packs": bench.packs, "walks": bench.walks})


def main() -> int:
    arguments = parse_arguments()
    rows, scale = [row for row in ROWS if row in (arguments.rows or ROWS)], TOY if arguments.toy else Scale()
    kept = arguments.out / "kept" if arguments.keep else None
    (kept or arguments.out).mkdir(parents=True, exist_ok=True)
    check_disk(arguments.out, kept, rows, scale)
    gangway, plantgen = build_programs(arguments)
    results = arguments.out / (("toy-" if arguments.toy else "") + ("+".join(arguments.rows) or "all"))
    # So that the big files are deleted then too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    goals: list[Goal] = []
    failures = []
    with TemporaryDirectory(dir=arguments.out) as shared:
        bench = Workbench(gangway.absolute(), plantgen.absolute(), scale, Path(shared), kept)
        for row in rows:
            try:
                with TemporaryDirectory(dir=shared) as folder:
                    for goal in ROWS[row].measure(bench, Path(folder)):
                        goals.append(goal)
                        print("scale:", *goal_row(goal), sep="  ", file=sys.stderr)
            except (OSError, subprocess.CalledProcessError) as error:
                failures.append(f"The row {row} failed: {error}")
                print("scale:", failures[-1], file=sys.stderr)
            except KeyboardInterrupt:
                failures.append(f"It was interrupted in the row {row}.")
                break
            finally:
                write_results(results, bench, goals, failures)
    print(markdown_of(bench, goals, failures))
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
