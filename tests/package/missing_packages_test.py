"""Configures the project on a machine that seems to have no libraries."""
import os
import re
import subprocess
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[2]
NOT_FOR_THE_BUILD = {"lint", "measure", "sanitize", "slurm", "test"}


class MissingPackages(unittest.TestCase):
    def test_cmake_names_each_library_that_install_deps_would_install(self):
        with TemporaryDirectory() as empty, TemporaryDirectory() as build:
            hidden = [f"-DCMAKE_FIND_ROOT_PATH_MODE_{kind}=ONLY" for kind in ("PACKAGE", "LIBRARY", "INCLUDE")]
            done = subprocess.run(
                ["cmake", "-S", ROOT, "-B", build, "-G", "Ninja", f"-DCMAKE_FIND_ROOT_PATH={empty}", *hidden],
                env=os.environ | {"PKG_CONFIG_LIBDIR": empty, "PKG_CONFIG_PATH": ""}, capture_output=True, text=True)
        self.assertNotEqual(done.returncode, 0)
        message = re.search(r"were not found:(.*)On Debian, run scripts/install-deps", done.stderr, re.DOTALL)
        self.assertTrue(message, done.stderr)
        listed = {package for file in (ROOT / "scripts/packages").glob("*.txt") if file.stem not in NOT_FOR_THE_BUILD
                  for package in re.sub("#.*", "", file.read_text()).split()}
        libraries = {package for package in listed if package.endswith("-dev")} - {"dpkg-dev"} | {"catch2"}
        self.assertEqual(set(message[1].split()), libraries)


if __name__ == "__main__":
    unittest.main()
