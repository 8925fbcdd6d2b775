"""Measures gangway against its peers, and writes docs/performance.md and the README's figures.

It installs and builds what it needs. Sections that are not measured keep their results in bench/results.
Run it on a machine that is doing nothing else."""
import argparse
import os
import shutil
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from figures.against import compare_builds
from figures.page import page
from figures.programs import TOP, Failure, Word, call
from figures.readme import with_figures
from figures.release import RELEASE, build_release
from figures.results import Results, batch_of, describe_build, stamp_now
from figures.scenes import QUICK, Scenes, Size, check_real_model, runs_of
from figures.section import Section, table
from figures.sections import SECTIONS
from figures.sections.card import check_card
from figures.workbench import Workbench

PAGE, README, RESULTS = "docs/performance.md", "README.md", "bench/results"
DEFAULT_SECTIONS = [name for name, section in SECTIONS.items() if section.by_default]
ROUNDS_AGAINST = 3
# What `soak` gives to bench/soak.py, whose own defaults take hours.
SOAK_FRAMES, SOAK_STRETCHES, SOAK_STRETCH_CAMERAS = 2000, 2, 15


def real_model(argument: str) -> tuple[str, Path]:
    name, _, folder = argument.partition("=")
    if not name or not folder:
        raise argparse.ArgumentTypeError(f"'{argument}' is not NAME=FOLDER")
    return name, Path(folder)


def parse() -> argparse.Namespace:
    listing = "".join(f"\n  {name:12} {section.title}{' *' * section.by_default}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(
        "bench/measure", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog=f"sections, of which those with a * are the default:{listing}\n"
               f"  {'all':12} All of the above but card\n"
               f"  {'soak':12} No figures, but a check that every mode keeps going")
    parser.add_argument("sections", metavar="SECTION", nargs="*")
    parser.add_argument("--model", metavar="NAME=FOLDER", type=real_model, action="append", default=[],
                        help="also measure a real model: .glb or .glb.gz files, with walk.json and views.json")
    parser.add_argument("--ifc", metavar="NAME=FOLDER", type=real_model, action="append", default=[],
                        help="a real project for the section ifc: .ifc or .ifczip files")
    parser.add_argument("--site-store", metavar="STORE", type=Path,
                        help="for web: a store of the site, which is otherwise made and packed")
    parser.add_argument("--rounds", metavar="N", type=int,
                        help=f"take the median of N turns (default: 1, or {ROUNDS_AGAINST} with --against)")
    parser.add_argument("--every-camera", action="store_true", help="slow peers and modes play the whole walk too")
    parser.add_argument("--against", metavar="PROGRAM", type=Path,
                        help="only time the pack and the walk in turns with another build, and print the ratios")
    parser.add_argument("--write-only", action="store_true", help="measure nothing, and write from the kept results")
    parser.add_argument("--quick", action="store_true", help="try it out on tiny scenes, into build/quick-figures")
    parser.add_argument("--out", metavar="DIR", type=Path, help="write the page, the README and the results there")
    parser.add_argument("--work", metavar="DIR", type=Path, default=TOP / "build",
                        help="where the scenes lie meanwhile (default: build)")
    parser.add_argument("--gangway", metavar="PROGRAM", type=Path, help="measure this build, and do not make one")
    parser.add_argument("--release", metavar="PROGRAM", type=Path,
                        help=f"for card: a build of commit {RELEASE}, which is otherwise made in build")
    parser.add_argument("--tools", metavar="DIR", type=Path, help="use the generators, judges and peers built there")
    given = parser.parse_intermixed_args()
    if unknown := set(given.sections) - {*SECTIONS, "all", "soak"}:
        parser.error(f"there is no section '{min(unknown)}'; --help lists them")
    if given.sections and (given.against or given.write_only):
        parser.error("--against and --write-only take no sections")
    if given.rounds is not None and given.rounds < 1:
        parser.error("--rounds must be 1 or more")
    given.out = (given.out or (TOP / "build/quick-figures" if given.quick else TOP)).resolve()
    if given.quick and given.out == TOP:
        parser.error("the figures of --quick mean nothing; give another --out")
    for program in (given.gangway, given.against, given.release):
        if program and not (program.is_file() and os.access(program, os.X_OK)):
            parser.error(f"{program} is not a program")
    return given


def build_what_is_needed(given: argparse.Namespace) -> tuple[Path, Path]:
    """Returns gangway, and the folder of the tools."""
    targets = ([] if given.gangway else ["gangway", "gangway-import"]) + ([] if given.tools else ["bench_tools"])
    if targets:
        call(TOP / "scripts/install-deps", "--measure")
        call(TOP / "scripts/build", *targets)
    return (given.gangway or TOP / "build/bin/gangway").resolve(), (given.tools or TOP / "build/bench").resolve()


def write_documents(out: Path) -> None:
    results = Results(out / RESULTS)
    (out / PAGE).parent.mkdir(parents=True, exist_ok=True)
    (out / PAGE).write_text(page(results))
    (out / README).write_text(with_figures((out / README).read_text(), results))
    print(f"Wrote {out / PAGE} and {out / README}", file=sys.stderr)


def measure_section(bench: Workbench, section: Section, models: dict[str, Path], build: str, results: Results) -> bool:
    """Keeps each batch as soon as it is whole. One that fails leaves its earlier rows, and the others go on."""
    passed = True
    for model in ["", *(models if section.measure_real else [])]:
        start = time.monotonic()
        print(f"== {section.name} {model}".strip(), file=sys.stderr)
        try:
            if model and section.measure_real:
                rows = list(section.measure_real(bench, bench.scenes.real(model, models[model])))
            else:
                rows = list(section.measure(bench))
        except (Failure, OSError) as error:
            print(f"measure: {section.name} failed, and keeps its earlier figures: {error}", file=sys.stderr)
            passed = False
            continue
        results.keep(section.name, batch_of(section, model, stamp_now(bench, build), rows))
        print(f"{table(section.columns, rows)}\nThat took {time.monotonic() - start:.0f} s.\n", flush=True)
    return passed


def soak(bench: Workbench) -> None:
    scene = bench.scenes.plant()
    step = bench.scenes.size.camera_step
    command: list[Word] = [sys.executable, TOP / "bench/soak.py", bench.store_of(scene), "--gangway", bench.gangway]
    call(*command, "--frames", str(SOAK_FRAMES // step))
    cameras = [camera for stretch in runs_of(scene.walk, SOAK_STRETCHES, SOAK_STRETCH_CAMERAS) for camera in stretch]
    call(*command, "--walk", scene.path_of(cameras), "--runs", str(bench.rounds))


def measure(bench: Workbench, given: argparse.Namespace) -> None:
    chosen = given.sections or DEFAULT_SECTIONS
    sections = [section for name, section in SECTIONS.items()
                if name in chosen or ("all" in chosen and not section.needs_card)]
    build, results = describe_build(bench.gangway), Results(given.out / RESULTS)
    if not given.ifc and "ifc" not in chosen:
        sections = [section for section in sections if section.name != "ifc"]
    failed = [section.name for section in sections
              if not measure_section(bench, section, dict(given.model), build, results)]
    if sections:
        write_documents(given.out)
    if "soak" in chosen:
        soak(bench)
    if failed:
        raise Failure(f"these sections failed: {' '.join(failed)}")


def main(given: argparse.Namespace) -> None:
    for _, folder in given.model:
        check_real_model(folder)
    if not given.against and not (given.out / README).exists():
        given.out.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(TOP / README, given.out / README)
    if given.write_only:
        write_documents(given.out)
        return
    gangway, tools = build_what_is_needed(given)
    release = None
    if "card" in given.sections:
        check_card(gangway, software_will_do=given.quick)
        release = (given.release or build_release()).resolve()
    given.work.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix="measure-", dir=given.work.resolve()) as work:
        scenes = Scenes(tools, QUICK if given.quick else Size(), Path(work))
        rounds = given.rounds or (ROUNDS_AGAINST if given.against else 1)
        bench = Workbench(gangway, tools, scenes, rounds, given.every_camera, dict(given.ifc), release,
                          given.site_store)
        if given.against:
            compared = [scenes.plant(), *(scenes.real(name, folder) for name, folder in given.model)]
            print(compare_builds(bench, given.against.resolve(), compared))
        else:
            measure(bench, given)


if __name__ == "__main__":
    try:
        main(parse())
    except (Failure, OSError) as error:
        sys.exit(f"measure: {error}")
    except KeyboardInterrupt:
        sys.exit("measure: interrupted; the sections that had finished are kept, and --write-only writes them")
