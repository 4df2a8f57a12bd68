import csv
import importlib
import io
import os
import pkgutil
import sys
from typing import NamedTuple

import pytest

from screen._cli.main import run

# No test may look for cloud credentials or a region outside this machine.
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture
def cli(capfd):
    """Run a command in this process."""

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        sys.stdout.flush()
        return Outcome(status, *capfd.readouterr())

    return call


@pytest.fixture
def tune(monkeypatch):
    """Set the engine's sizes and thresholds by name, wherever they are defined."""
    modules = [
        importlib.import_module(found.name)
        for package in ("screen._engine", "screen._features.jobs")
        for found in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    ]

    def set_all(**settings):
        for name, value in settings.items():
            homes = [module for module in modules if hasattr(module, name)]
            assert homes, name
            for home in homes:
                monkeypatch.setattr(home, name, value)

    return set_all
