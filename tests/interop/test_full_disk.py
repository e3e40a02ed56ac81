"""A disk that fills up leaves a file of whole frames. A limit on file size stands in for the disk."""

import os
import resource
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

import pedpy

CONVERT = Path(os.environ["EXAMPLES"], "convert")
PEOPLE, FRAMES = 100, 1500


def limit_file_size():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_001, 2_000_001))


class FullDisk(unittest.TestCase):
    def check(self, name, load):
        with tempfile.TemporaryDirectory() as folder:
            source, out = Path(folder, "source.txt"), Path(folder, name)
            rows = (f"{person} {frame} {frame / 10} {person}\n" for frame in range(FRAMES) for person in range(PEOPLE))
            source.write_text("# framerate: 10\n# x/m\n" + "".join(rows))
            run = subprocess.run(
                [CONVERT, source, out], preexec_fn=limit_file_size, capture_output=True, text=True, check=False
            )
            self.assertIn("the file is complete", run.stderr)
            people_by_frame = load(trajectory_file=out).data.groupby("frame").size()
            self.assertEqual(set(people_by_frame), {PEOPLE})
            self.assertTrue(100 < len(people_by_frame) < FRAMES)

    def test_text(self):
        self.check("out.txt", pedpy.load_trajectory_from_txt)

    def test_sqlite(self):
        self.check("out.sqlite", pedpy.load_trajectory_from_jupedsim_sqlite)
