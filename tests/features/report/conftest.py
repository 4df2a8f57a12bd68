import pytest

import screen
from tests.features.report.pages import Page


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.html"


@pytest.fixture
def report(path):
    def write(solids, liquids, **options):
        screen.report(solids, liquids, path, **options)
        return Page(path)

    return write
