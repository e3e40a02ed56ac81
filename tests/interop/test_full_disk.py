"""A disk that fills up leaves a file of whole frames. A limit on file size stands in for the disk."""

import os
import resource
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

import pedpy

SCENARIO = Path(__file__).with_name("hall.toml")
PEOPLE, FRAMES = 40, 5000


def limit_file_size():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_001, 2_000_001))


class FullDisk(unittest.TestCase):
    def check(self, name, load):
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder, name)
            flags = ["--model", "orca", "--set", f"duration={FRAMES / 10}", "--out", out]
            command = [os.environ["PASSERBY"], "run", SCENARIO, *flags]
            run = subprocess.run(command, preexec_fn=limit_file_size, capture_output=True, text=True, check=False)
            self.assertEqual(run.returncode, 1)
            self.assertIn("the file is complete", run.stderr)
            people_by_frame = load(trajectory_file=out).data.groupby("frame").size()
            self.assertEqual(set(people_by_frame), {PEOPLE})
            self.assertTrue(100 < len(people_by_frame) < FRAMES)

    def test_text(self):
        self.check("out.txt", pedpy.load_trajectory_from_txt)

    def test_sqlite(self):
        self.check("out.sqlite", pedpy.load_trajectory_from_jupedsim_sqlite)
