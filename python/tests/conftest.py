"""These tests run against an installed wheel."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(autouse=True)
def away_from_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def examples():
    return EXAMPLES


@pytest.fixture(scope="session")
def command():
    """Runs the command that the wheel brings."""

    def run(*words):
        program = Path(sys.executable).with_name("oneprice")
        return subprocess.run([program, *map(str, words)], capture_output=True, text=True)

    return run


@pytest.fixture(scope="session")
def command_json(command):
    return lambda *words: json.loads(command(*words, "--format", "json").stdout)
