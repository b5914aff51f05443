import json
import os
import subprocess

import pytest


@pytest.fixture(scope="session")
def command():
    """Runs the relex command, and returns its output."""
    def run(*arguments, text=b""):
        return subprocess.run([os.environ["RELEX"], *arguments], input=text, check=True,
                              capture_output=True).stdout
    return run


@pytest.fixture(scope="session")
def parse(command):
    return lambda *arguments, text=b"": [
        json.loads(line) for line in command("parse", *arguments, text=text).splitlines()]


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "ignore::relex.DataWarning")
