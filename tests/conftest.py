import csv
import io
import os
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
    from screen._jobs import parts, sizing
    from screen._queries import contest, index, pairs, ranking, sources, streaming, tiles

    def set_all(**settings):
        for name, value in settings.items():
            homes = [
                own
                for own in (contest, index, pairs, ranking, sources, streaming, tiles, parts, sizing)
                if hasattr(own, name)
            ]
            assert homes, name
            for home in homes:
                monkeypatch.setattr(home, name, value)

    return set_all
