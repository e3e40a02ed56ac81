"""The source distribution, as far as pip takes it before anything is compiled."""

import importlib.util
import subprocess
import sys
import unittest

from support import ROOT, Case


@unittest.skipUnless(importlib.util.find_spec("maturin"), "needs maturin")
class SourceDistribution(Case):
    def succeeds(self, *words, cwd):
        done = subprocess.run(words, cwd=cwd, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_cargo_accepts_it(self):
        maturin = (sys.executable, "-m", "maturin")
        self.succeeds(*maturin, "sdist", "--out", self.folder, cwd=ROOT)
        (archive,) = self.folder.glob("*.tar.gz")
        self.succeeds("tar", "xf", archive, cwd=self.folder)
        source = self.folder / archive.name.removesuffix(".tar.gz")
        flags = ("--metadata-directory", self.folder, "--interpreter", sys.executable)
        self.succeeds(*maturin, "pep517", "write-dist-info", *flags, cwd=source)
