import pytest

import screen
from bench.synthetic import library
from tests.features.jobs.running import LongJob


@pytest.fixture(scope="session")
def long_job(tmp_path_factory):
    """A job of 15 parts that takes long enough to be disturbed, and its undisturbed result."""
    folder = tmp_path_factory.mktemp("long_job")
    job = LongJob(folder / "solids.parquet", folder / "liquids.parquet", folder / "undisturbed")
    library(3000, 1, "solid").write_parquet(job.solids)
    library(10_000, 2, "liquid").write_parquet(job.liquids)
    screen.write(job.solids, job.liquids, job.undisturbed)
    return job
