"""Runs clang-tidy on the files that are named, a target's files at a time. scripts/lint calls it.

Nearly all of clang-tidy's time goes on matching the headers that a file includes. So each target's files are included
in one generated file, which pays for those headers once. Files that do not compile together are checked apart.
"""
import argparse
import json
import re
import shlex
import subprocess
import sys
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parent.parent

INCLUDE = re.compile(r'^#include [<"].*', re.MULTILINE)
OTHER_DIRECTIVE = re.compile(r"^#(?!include)", re.MULTILINE)
UNNAMED_NAMESPACE = re.compile(r"^namespace \{$(.*?)^\}  // namespace$", re.MULTILINE | re.DOTALL)
# clang-format starts a declaration in the first column, and its name is the last word before one of these signs.
DECLARED_NAME = re.compile(r"^(?!using namespace)[\w\[][^=({;\n]*?(?<![:\w])(\w+) ?(?:[=({;]|: )", re.MULTILINE)
KEYWORDS = {"operator", "static_assert", "final", "void", "bool", "int", "double", "float", "class", "typename"}
COMPILE_ERROR = re.compile(r"^(\S[^:]*):\d+:\d+: error: .*\[clang-diagnostic-error\]$", re.MULTILINE)
TALLY = re.compile(r"^\d+ warnings? generated\.\n", re.MULTILINE)


@dataclass(frozen=True)
class Batch:
    files: tuple[Path, ...]
    flags: tuple[str, ...]


def flags_of(command: str) -> tuple[str, ...]:
    """What a compile command says about the language. A precompiled header is GCC's own, and is left out."""
    words = iter(shlex.split(command)[1:])
    flags = []
    for word in words:
        if word in ("-o", "-c", "-include"):
            next(words)
        elif word != "-Winvalid-pch":
            flags.append(word)
    return tuple(flags)


def sources_for(file: Path, sources: list[Path]) -> list[Path]:
    """A header is checked through its own source file, or else through those that include it."""
    if file.suffix == ".cpp":
        return [file]
    if (own := file.with_suffix(".cpp")) in sources:
        return [own]
    line = f'#include "{file.relative_to(ROOT)}"'
    users = [source for source in sources if line in source.read_text()]
    return users or [source for source in sources if source.parent == file.parent]


def batches_of(files: list[Path], build: Path) -> list[Batch]:
    commands = {Path(entry["file"]).resolve(): entry["command"]
                for entry in json.loads((build / "compile_commands.json").read_text())}
    sources = [source for source in commands if source.suffix == ".cpp" and source.exists()]
    together = defaultdict(list)
    for file in sorted({source for file in files for source in sources_for(file, sources)}):
        if file not in commands:
            sys.exit(f"tidy: {file} is in no target; add it to its folder's CMakeLists.txt")
        # A file's macros would reach the files after it.
        owner = file if OTHER_DIRECTIVE.search(file.read_text()) else re.findall(r"\S+\.dir/", commands[file])[-1]
        together[owner, flags_of(commands[file])].append(file)
    return [Batch(tuple(members), flags) for (_, flags), members in together.items()]


def local_names(text: str) -> set[str]:
    names = {name for body in UNNAMED_NAMESPACE.findall(text) for name in DECLARED_NAME.findall(body)}
    return {name for name in names - KEYWORDS if not name.isupper()}


def joined(files: tuple[Path, ...]) -> str:
    """Every header first, then each file, with those of its local names that another file has too made unique."""
    texts = [file.read_text() for file in files]
    names = [local_names(text) for text in texts]
    uses = Counter(name for own in names for name in own)
    lines = list(dict.fromkeys(line for text in texts for line in INCLUDE.findall(text)))
    for number, (file, own) in enumerate(zip(files, names)):
        shared = sorted(name for name in own if uses[name] > 1)
        lines += [f"#define {name} {name}_{number}" for name in shared]
        lines.append(f'#include "{file}"  // NOLINT(bugprone-suspicious-include)')
        lines += [f"#undef {name}" for name in shared]
    return "\n".join(lines) + "\n"


def clang_tidy(batch: Batch) -> tuple[bool, str]:
    with TemporaryDirectory() as scratch:
        main = batch.files[0]
        if len(batch.files) > 1:
            main = Path(scratch) / "joined.cpp"
            main.write_text(joined(batch.files))
        # The compiler's warnings are the build's business, and joining files gives false ones.
        command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(main), "--",
                   *batch.flags, *(["-w", "-ferror-limit=0"] if len(batch.files) > 1 else [])]
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")
    return done.returncode == 0, TALLY.sub("", done.stdout)


def split(batch: Batch, errors: str) -> list[Batch]:
    """Parts the files that have errors from the rest, or halves the batch where that tells nothing."""
    blamed = {Path(file) for file in COMPILE_ERROR.findall(errors)}
    apart = tuple(file for file in batch.files if file in blamed)
    if len(apart) in (0, len(batch.files)):
        apart = batch.files[len(batch.files) // 2:]
    return [Batch(tuple(file for file in batch.files if file not in apart), batch.flags), Batch(apart, batch.flags)]


def check(batch: Batch, verbose: bool) -> bool:
    passed, said = clang_tidy(batch)
    if len(batch.files) > 1 and (error := COMPILE_ERROR.search(said)):
        if verbose:
            print(f"Splitting for {error[0]}", flush=True)
        return all([check(part, verbose) for part in split(batch, said)])
    if verbose:
        said += f"Checked {len(batch.files)} with {batch.files[0].relative_to(ROOT)}\n"
    print(said, end="", flush=True)
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="show the batches, and why any was split")
    arguments = parser.parse_args()
    batches = batches_of([file.resolve() for file in arguments.files], arguments.build)
    batches.sort(key=lambda batch: -sum(file.stat().st_size for file in batch.files))
    with ThreadPoolExecutor(arguments.jobs) as pool:
        return 0 if all(list(pool.map(lambda batch: check(batch, arguments.verbose), batches))) else 1


if __name__ == "__main__":
    sys.exit(main())
