"""The first study of the manual, as far as its Python. Started by ./run."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "guides" / "first-study.md"


class FirstStudy(unittest.TestCase):
    def test_pedpy_finds_the_flow_of_a_door(self):
        text = PAGE.read_text()
        with tempfile.TemporaryDirectory() as folder:
            for name, content in re.findall(r"as\s`(\S+)`:\n\n```\w+\n(.*?)```", text, re.DOTALL):
                Path(folder, name).write_text(content)
            (arguments,) = re.findall(r"^passerby (run .*)$", text, re.MULTILINE)
            subprocess.run([os.environ["PASSERBY"], *arguments.split()], cwd=folder, check=True, capture_output=True)
            (program,) = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
            people, _, _, flow, *_ = subprocess.check_output([sys.executable, "-c", program], cwd=folder).split()
        self.assertEqual(int(people), 120)
        self.assertTrue(1.5 < float(flow) < 2.3, flow)
