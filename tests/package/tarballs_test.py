"""Makes what the tarballs unpack to, from the build in $GANGWAY_BUILD. scripts/check-fresh tries them elsewhere."""
import json
import platform
import re
import shutil
import sys
import unittest
from pathlib import Path

from package_test import BUILD, ROOT, Installation

MAKE_TARBALLS = ROOT / "packaging/tarball/make_tarballs.py"


def is_binary(file: Path) -> bool:
    with file.open("rb") as stream:
        return stream.read(4) == b"\x7fELF"


def binaries_in(tree: Path) -> list[Path]:
    return [file for file in tree.rglob("*") if file.is_file() and is_binary(file)]


class Tarballs(Installation):
    small: Path

    @classmethod
    def install(cls) -> Path:
        made = cls.output(sys.executable, "-B", MAKE_TARBALLS, BUILD, "made", "--folders")
        full, small = (cls.top / line for line in made.splitlines())
        cls.small = small.rename(cls.top / "small Ø")
        return full.rename(cls.top / "full Ø")

    def loaded_by(self, *binaries: Path) -> dict[str, Path]:
        listing = self.output("ldd", *binaries)
        self.assertNotIn("not found", listing)
        return {name: Path(file).resolve() for name, file in re.findall(r"^\t(\S+) => (.*) \(0x", listing, re.M)}

    def test_the_full_one_packs_and_renders(self) -> None:
        self.check_packing_and_rendering()

    def test_both_publish(self) -> None:
        for tree in (self.prefix, self.small):
            self.check_publishing(tree / "bin/gangway")

    def test_none_is_made_without_the_web_viewer(self) -> None:
        refused = self.attempt(sys.executable, "-B", MAKE_TARBALLS, BUILD, "refused", GANGWAY_WEB="/absent")
        self.assertEqual(refused.returncode, 1)
        self.assertRegex(refused.stderr, r"run\s+scripts/build-web")
        self.assertEqual(list(self.top.glob("refused/*")), [])

    def test_the_small_one_draws_its_sample_and_says_why_it_cannot_pack(self) -> None:
        gangway, sample = self.small / "bin/gangway", self.small / "sample"
        drawn = self.output(gangway, "bench", sample / "plant.gway", "--path", sample / "stills.json", "--json",
                            "--size", "64x64", "--wait")
        self.assertGreater(json.loads(drawn)["triangles_mean"], 100)
        refused = self.attempt(gangway, "pack", "exports", "-o", "refused.gway")
        self.assertEqual(refused.returncode, 1)
        self.assertIn("pack with the full one", refused.stderr)

    def test_they_hold_every_library_but_the_runtimes(self) -> None:
        for tree in (self.prefix, self.small):
            absent = set(self.loaded_by(*binaries_in(tree))) - {file.name for file in binaries_in(tree)}
            self.assertEqual({name.split(".")[0] for name in absent} - {"libdl", "libpthread", "librt"},
                             {"libc", "libm", "libgcc_s", "libstdc++"})

    def test_no_copy_takes_the_place_of_a_library_that_a_driver_loads(self) -> None:
        drivers = [file for pattern in ("*/libEGL*.so.[01]", "*/libGL*.so.[01]", "*/dri/swrast_dri.so", "*/libgallium*")
                   for file in Path("/usr/lib").glob(pattern)]
        theirs, ours = self.loaded_by(*drivers), self.loaded_by(self.small / "bin/gangway")
        self.assertIn("libzstd.so.1", theirs.keys() & ours.keys())
        for name in theirs.keys() & ours.keys():
            self.assertEqual(ours[name], theirs[name])
        self.assertEqual(ours["libtbb.so.12"].parent, self.small.resolve() / "lib/bundled")

    def test_each_library_and_font_has_the_notice_of_its_package(self) -> None:
        owners: dict[str, set[str]] = {}
        for line in self.output("dpkg-query", "--search", "*.so*", "/usr/share/fonts/*").splitlines():
            owners.setdefault(Path(line).name, set()).add(line.split(":")[0])
        for tree in (self.prefix, self.small):
            notices = {file.name for file in (tree / "share/doc/gangway/third-party").iterdir()}
            copies = [file.name for folder in ("lib/bundled", "lib/spare", "share/gangway/fonts")
                      for file in (tree / folder).iterdir()]
            self.assertEqual([name for name in copies if not owners[name] & notices], [])

    def test_the_manual_gives_the_oldest_runtimes_that_they_run_on(self) -> None:
        needs = []
        for tree in (self.prefix, self.small):
            symbols = self.output("objdump", "--dynamic-syms", *binaries_in(tree))
            glibc, glibcxx = (max(re.findall(rf"\b{family}_([\d.]+)", symbols),
                                  key=lambda version: [int(number) for number in version.split(".")])
                              for family in ("GLIBC", "GLIBCXX"))
            needs.append(rf"glibc {glibc} or later.*\s.*GLIBCXX_{glibcxx}\b")
            self.assertRegex((tree / "README.txt").read_text(), needs[-1])
        if platform.freedesktop_os_release().get("VERSION_CODENAME") == "bookworm":
            for need in needs:
                self.assertRegex((ROOT / "docs/installing.md").read_text(), f"Made on Debian 12, they need {need}")

    def test_the_viewer_opens_on_a_machine_with_no_font(self) -> None:
        settings = self.top / "fonts.conf"
        settings.write_text('<fontconfig><cachedir prefix="xdg">fontconfig</cachedir></fontconfig>')
        sample = self.small / "sample"
        view: list[str | Path] = ["xvfb-run", "--auto-servernum", self.small / "bin/gangway", "view", "plant.gway",
                                  "--path", sample / "stills.json", "--bench", "--size", "400x300"]
        self.output(*view, FONTCONFIG_FILE=str(settings))
        fonts = self.small / "share/gangway/fonts"
        self.addCleanup(shutil.move, fonts.rename(self.top / "fonts"), fonts)
        refused = self.attempt(*view, FONTCONFIG_FILE=str(settings))
        self.assertIn("finds no font", refused.stdout + refused.stderr)


if __name__ == "__main__":
    unittest.main()
