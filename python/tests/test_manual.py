"""The examples, and the Python in the manual."""

import contextlib
import inspect
import io
import os
import re
import subprocess
import sys

from support import ROOT, Case

import passerby


class Manual(Case):
    def output_of(self, program):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        with contextlib.redirect_stdout(io.StringIO()) as output:
            exec(program, {"__name__": "__main__"})  # noqa: S102
        return output.getvalue()

    def example(self, name):
        # As a script, whose name could hide a module: pandas imports `bottleneck`.
        return subprocess.check_output([sys.executable, ROOT / "python/examples" / name], cwd=self.folder, text=True)

    def test_each_page_runs_from_top_to_bottom(self):
        for page in ("README.md", "docs/python.md", "docs/guides/jupedsim.md"):
            with self.subTest(page):
                blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
                self.assertTrue(self.output_of("\n".join(blocks)))

    def test_the_flow_grows_with_the_width(self):
        lines = self.example("bottleneck_study.py").splitlines()[1:]
        _, flows, specific_flows, _ = zip(*(map(float, line.split()) for line in lines), strict=True)
        self.assertTrue(flows[0] < flows[1] < flows[2] and all(1.3 < it < 2.6 for it in specific_flows), lines)

    def test_the_robot_crosses_the_station(self):
        self.assertIn("is_success: True", self.example("station_robot.py"))

    def test_whatever_is_public_has_a_docstring_and_is_in_the_manual(self):
        page = (ROOT / "docs/python.md").read_text()
        for owner in (passerby.Simulation, passerby.Result):
            for name, member in inspect.getmembers(owner):
                if not name.startswith("_"):
                    self.assertTrue(member.__doc__ and re.search(rf"[`.]{name}\b", page), name)
