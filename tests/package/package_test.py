"""Installs the build in $GANGWAY_BUILD, and uses what was installed as a user would."""
import json
import os
import re
import shlex
import shutil
import struct
import subprocess
import sys
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
from stand_in_viewer import write_stand_in_viewer  # noqa: E402

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["GANGWAY_BUILD"]).resolve()
EXPORTS = Path(__file__).resolve().with_name("exports")
CAMERAS = {"frames": [{"eye": [4, -6, 3], "target": [0, 1, 1]}, {"eye": [3.9, -6, 3], "target": [0, 1, 1]}]}


class Installation(unittest.TestCase):
    top: Path
    prefix: Path
    gangway: Path
    environment: dict[str, str]

    @classmethod
    def setUpClass(cls) -> None:
        scratch = TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.top = Path(scratch.name)
        # With no display, and no IfcConvert to stand in for our own module.
        cls.environment = {"PATH": "/usr/bin:/bin", "HOME": scratch.name, "LANG": "C.UTF-8", "CXX": os.environ["CXX"]}
        cls.environment["GANGWAY_WEB"] = str(write_stand_in_viewer(cls.top / "web"))
        cls.prefix = cls.install()
        del cls.environment["GANGWAY_WEB"]
        cls.gangway = cls.prefix / "bin/gangway"
        shutil.copytree(EXPORTS, cls.top / "exports")
        cls.output(cls.gangway, "pack", "exports", "-o", "plant.gway", "--strict")

    @classmethod
    def install(cls) -> Path:
        cls.output("cmake", "--install", BUILD, "--component", "Unspecified", "--prefix", cls.top / "first")
        return (cls.top / "first").rename(cls.top / "moved Ø")

    @classmethod
    def attempt(cls, *command: str | Path, **variables: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(command, cwd=cls.top, env=cls.environment | variables, stdin=subprocess.DEVNULL,
                              capture_output=True, encoding="utf-8")

    @classmethod
    def output(cls, *command: str | Path, **variables: str) -> str:
        done = cls.attempt(*command, **variables)
        assert done.returncode == 0, f"{command} ended with {done.returncode}:\n{done.stdout}{done.stderr}"
        return done.stdout

    def check_packing_and_rendering(self) -> None:
        parts = [json.loads(line) for line in self.output(self.gangway, "parts", "plant.gway", "--json").splitlines()]
        self.assertEqual([part["name"] for part in parts], ["Pump", "Wall", "Wedge"])
        for part, top in zip(parts, (1, 2.5, 2)):
            self.assertAlmostEqual(part["bounds"]["max"][2], top, delta=0.01)
        self.output(self.gangway, "render", "plant.gway", "--out", "stills", "--size", "64x64", "--depth")
        depths = struct.unpack("<4096f", (self.top / "stills/depth-0000.pfm").read_bytes()[-4 * 4096:])
        self.assertGreater(sum(depth > 0 for depth in depths), 400)

    def check_publishing(self, gangway: Path) -> None:
        self.output(gangway, "publish", "plant.gway", "--out", "site")
        self.assertEqual(sorted(os.listdir(self.top / "site/program")), sorted(os.listdir(self.top / "web/program")))
        shutil.rmtree(self.top / "site")


class Installed(Installation):
    def test_it_packs_and_renders(self) -> None:
        self.check_packing_and_rendering()

    def test_it_publishes_with_the_viewer_that_was_installed_last(self) -> None:
        (self.prefix / "share/gangway/web/program/earlier-4567.js").touch()
        self.output("cmake", "--install", BUILD, "--component", "Unspecified", "--prefix", self.prefix,
                    GANGWAY_WEB="web")
        self.check_publishing(self.gangway)

    def test_it_has_the_viewer_of_the_build_if_there_is_one(self) -> None:
        said = self.output("cmake", "--install", BUILD, "--component", "Unspecified", "--prefix", "plain")
        built, installed = ({file.relative_to(top) for file in top.glob("share/gangway/web/**/*")}
                            for top in (BUILD, self.top / "plain"))
        self.assertEqual(installed, built)
        self.assertEqual("run scripts/build-web" in said, not built)

    def test_no_program_names_the_build_folder(self) -> None:
        programs = [file for file in self.prefix.rglob("*") if file.is_file() and file.read_bytes()[:4] == b"\x7fELF"]
        self.assertGreaterEqual(len(programs), 5)
        for program in programs:
            self.assertNotIn(str(BUILD), self.output("readelf", "--dynamic", program))

    def test_the_version_is_that_of_the_stores_it_writes(self) -> None:
        written = json.loads(self.output(self.gangway, "info", "plant.gway", "--json"))["format_version"]
        self.assertRegex(self.output(self.gangway, "--version"), rf"^gangway \d+\.\d+\.\d+ \(store format {written}\)$")

    def test_the_example_builds_and_pages_a_store(self) -> None:
        example = self.prefix / "share/doc/gangway/examples/page_store"
        self.assertLessEqual(len((example / "page_store.cpp").read_text().splitlines()), 50)
        self.output("cmake", "-S", example, "-B", "example", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={self.prefix}",
                    "-DCMAKE_CXX_STANDARD=17", "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Wpedantic -Werror")
        self.output("cmake", "--build", "example")
        triangles = json.loads(self.output(self.gangway, "info", "plant.gway", "--json"))["triangles"]
        lines = self.output("example/page_store", "plant.gway", "wedge").splitlines()
        self.assertEqual(lines[:2], [f"3 parts, {triangles} triangles", "wedge.obj/Wedge"])
        self.assertEqual(len(lines), 6)
        for line in lines[2:]:
            self.assertRegex(line, r"^step \d: [1-9]\d+ triangles within (0|1|0\.\d+) px, in \d+ KiB$")
        refused = self.attempt("example/page_store", "exports/wedge.obj")
        self.assertEqual(refused.returncode, 1)
        self.assertIn("wedge.obj: ", refused.stderr)

    def test_the_library_shows_only_its_public_interface(self) -> None:
        headers = [file.name for file in (self.prefix / "include").rglob("*") if file.is_file()]
        self.assertEqual(headers, ["gangway.h"])
        library = next(self.prefix.rglob("libgangway.so.1"))
        listed = self.output("nm", "--dynamic", "--defined-only", "--demangle", "--format=just-symbols", library)
        promised = Path(__file__).with_name("symbols.txt").read_text().splitlines()
        self.assertEqual({line.replace("[abi:cxx11]", "").split("(")[0].split("@")[0] for line in listed.splitlines()},
                         set(promised))
        self.assertNotRegex(self.output("readelf", "--dynamic", library), "libE?GL|libglfw")

    def test_the_overnight_workflow_finds_its_program(self) -> None:
        (self.top / "night.toml").write_text('sources = "exports/wedge.obj"\nout = "out"\nmemory = "512M"\n')
        self.output(self.prefix / "bin/gangway-overnight", "night.toml")
        self.assertIn("wedge.obj/Wedge", self.output(self.gangway, "parts", "out/model.gway"))
        self.assertEqual(list(self.prefix.rglob("__pycache__")), [])

    def test_a_desktop_knows_a_store_and_what_opens_it(self) -> None:
        share = self.prefix / "share"
        self.assertEqual(self.output("desktop-file-validate", share / "applications/gangway.desktop"), "")
        self.output("update-desktop-database", share / "applications")
        self.output("update-mime-database", share / "mime")
        found = re.search(r"^\d+:(.*):\*\.gway$", (share / "mime/globs2").read_text(), re.MULTILINE)
        assert found
        self.assertIn(f"{found[1]}=gangway.desktop;", (share / "applications/mimeinfo.cache").read_text())
        self.assertIn(b"\x08" + (self.top / "plant.gway").read_bytes()[:8], (share / "mime/magic").read_bytes())
        self.assertTrue((share / "icons/hicolor/scalable/apps/gangway.svg").is_file())


class Manual(Installation):
    helps: dict[str, str]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        names = re.findall(r"^  (\w+)  ", cls.output(cls.gangway, "--help").split("Subcommands:")[1], re.MULTILINE)
        assert {"pack", "view", "render"} < set(names)
        cls.helps = {name: cls.output(cls.gangway, name, "--help") for name in names}

    def options_of(self, name: str) -> set[str]:
        return {option for names in re.findall(r"^  (-\S+)", self.helps[name], re.MULTILINE)
                for option in names.split(",")} - {"-h"}

    def complete(self, *words: str) -> list[str]:
        """What bash would offer for the last word, or the kind of name that it is left to find itself."""
        script = ('source "$0"; compopt() { echo "<$2>"; }; COMP_WORDS=(gangway "$@"); COMP_CWORD=$#; '
                  'read -r _ _ function _ < <(complete -p gangway); "$function"; echo "${COMPREPLY[@]}"')
        done = self.attempt("bash", "-c", script, self.prefix / "share/bash-completion/completions/gangway", *words)
        self.assertEqual(done.stderr, "")
        return done.stdout.split()

    def provide(self, word: str, place: int) -> None:
        """Makes the file that an example names."""
        if word.endswith(".json"):
            (self.top / word).write_text(json.dumps(CAMERAS))
        elif word.endswith(".csv") and not (self.top / word).exists():
            (self.top / word).write_text("Tag,Status\nWedge,Installed\n")
        elif word.endswith(".gway") and not (self.top / word).exists():
            source = shutil.copy(EXPORTS / "wedge.obj", self.top / f"{Path(word).stem}-{place}.obj")
            self.output(self.gangway, "pack", source, "-o", word)

    def test_each_command_has_an_example_that_works(self) -> None:
        views = {"format": "gangway views", "version": 1, "views": [{"name": "A", "camera": CAMERAS["frames"][0]}]}
        (self.top / "plant.gway.views.json").write_text(json.dumps(views))
        # The examples are written for the demo's plant, which has such a source.
        shutil.copy(EXPORTS / "wedge.obj", self.top / "exports/piping.obj")
        self.output(self.gangway, "pack", "exports", "-o", "plant.gway")
        for name, text in self.helps.items():
            with self.subTest(name):
                program, *words = shlex.split(text.split("Example:\n")[1])
                self.assertEqual([program, words[0]], ["gangway", name])
                for place, word in enumerate(words):
                    self.provide(word, place)
                if name in ("serve", "share"):
                    self.check_serving([re.sub(r":\d+$", ":0", word) for word in words])
                elif name == "view":
                    done = self.attempt(self.gangway, *words)
                    self.assertEqual(done.returncode, 1)
                    self.assertIn("display", done.stderr.lower())
                # window_test runs the demo, which is slow.
                elif words != ["demo"]:
                    self.output(self.gangway, *words)

    def check_serving(self, words: list[str]) -> None:
        with subprocess.Popen([self.gangway, *words], cwd=self.top, env=self.environment, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, encoding="utf-8") as server:
            assert server.stdout
            line = server.stdout.readline()
            server.kill()
        self.assertRegex(line, r"127\.0\.0\.1:[1-9]")

    def read_page(self, name: str) -> str:
        done = self.attempt("groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n",
                            self.prefix / f"share/man/man1/{name}.1")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def test_the_man_pages_have_every_command_option_and_example(self) -> None:
        overview = self.read_page("gangway")
        for name, text in self.helps.items():
            with self.subTest(name):
                self.assertIn(f"gangway-{name}(1)", overview)
                page = self.read_page(f"gangway-{name}")
                self.assertLessEqual(self.options_of(name), set(re.findall(r"-[\w-]+", page)))
                self.assertIn(text.split("Example:\n")[1].strip(), page)
        options = re.findall(r"--\w+", self.output(self.prefix / "bin/gangway-overnight", "--help"))
        self.assertEqual(set(re.findall(r"--\w+", self.read_page("gangway-overnight"))), set(options) - {"--help"})

    def test_completion_offers_every_command_and_option(self) -> None:
        self.assertEqual(self.complete(""), list(self.helps))
        self.assertEqual(self.complete("--v"), ["--version"])
        for name in self.helps:
            self.assertEqual(set(self.complete(name, "-")), self.options_of(name))

    def test_completion_offers_what_a_value_may_be(self) -> None:
        for words, offers in {
            ("pack", "--units", "m"): ["mm", "m"],
            ("pack", "--up", "="): ["y", "z"],
            ("render", "--cull", "=", "fr"): ["frustum"],
            ("render", "--polish", "ao,e"): ["ao,edges"],
            ("render", "--error", ""): [],
            ("render", "--out", ""): ["<dirnames>"],
            ("render", "--depth", "pl"): ["<default>"],
            ("export", "a", "-o", ""): ["<default>"],
            ("diff", "a", ""): ["<default>"],
            ("$(false) ]'", "--x", ""): [],
        }.items():
            self.assertEqual(self.complete(*words), offers, words)
        modes = self.attempt(self.gangway, "render", "plant.gway", "--cull", "?").stderr.split("one of ")[1]
        self.assertEqual(self.complete("render", "--cull", ""), modes.strip().split(", "))


class Deb(Installation):
    deb: Path

    @classmethod
    def install(cls) -> Path:
        cls.output("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", cls.top)
        cls.deb = next(cls.top.glob("gangway_*.deb"))
        cls.output("dpkg-deb", "--extract", cls.deb, "root")
        return cls.top / "root/usr"

    def test_it_packs_and_renders(self) -> None:
        self.check_packing_and_rendering()

    def test_it_publishes(self) -> None:
        self.check_publishing(self.gangway)

    def test_none_is_made_without_the_web_viewer(self) -> None:
        refused = self.attempt("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", "refused", GANGWAY_WEB="/absent")
        self.assertNotEqual(refused.returncode, 0)
        self.assertRegex(refused.stderr, r"run\s+scripts/build-web")
        self.assertEqual(list(self.top.glob("refused/*.deb")), [])

    def test_it_installs_under_usr_alone(self) -> None:
        self.assertEqual(os.listdir(self.prefix.parent), ["usr"])

    def test_it_depends_on_the_package_of_each_library_that_it_links(self) -> None:
        depends = {entry.split()[0] for entry in self.output("dpkg-deb", "--field", self.deb, "Depends").split(",")}
        programs = [self.gangway, self.prefix / "bin/gangway-import", *self.prefix.rglob("*.so")]
        libraries = set(re.findall(r"Shared library: \[(lib.*)\]", self.output("readelf", "--dynamic", *programs)))
        self.assertTrue(any(library.startswith("libTKernel.so") for library in libraries))
        owners: dict[str, set[str]] = {}
        for line in self.output("dpkg-query", "--search", *(f"*/{name}" for name in libraries)).splitlines():
            owners.setdefault(Path(line).name, set()).add(line.split(":")[0])
        for library in libraries:
            self.assertTrue(owners[library] & depends, library)

    def test_the_manual_lists_the_notices_that_it_holds(self) -> None:
        text = (ROOT / "docs/licences.md").read_text().split("## Compiled in")[1].split("\n## ")[0]
        notices = {file.name for file in (self.prefix / "share/doc/gangway/third-party").iterdir()}
        self.assertEqual(notices, set(re.findall(r"^\|[^|]*\| `(\S+)` \|", text, re.MULTILINE)))


if __name__ == "__main__":
    unittest.main()
