"""What both suites share: the programs under test, and a scratch directory."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

BENCH = Path(__file__).resolve().parents[2] / "bench"
BUILD = Path(os.environ["RELEX_BUILD"])
HAS_JIT = os.environ["RELEX_HAS_JIT"] == "1"


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)

    def write(self, name, content):
        path = self.scratch / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
        return path

    def run_program(self, *command, status=0, **options):
        done = subprocess.run(command, capture_output=True, text=True, cwd=self.scratch, **options)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done
