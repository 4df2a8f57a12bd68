import io
import json
import subprocess
import sys

import boto3
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import screen
from screen._features.jobs import locks
from screen._features.jobs.folder import Folder
from tests.engine.cases import awkward
from tests.features.jobs.running import free_port, is_listening, wait_until

SOLIDS, LIQUIDS = awkward(20, 1, "solid"), awkward(50, 2, "liquid")
SECRET = "not-a-real-secret"


class Store:
    def __init__(self, port):
        self.port = port
        keys = {"aws_access_key_id": "test", "aws_secret_access_key": SECRET, "region_name": "us-east-1"}
        self.s3 = boto3.client("s3", endpoint_url=f"http://127.0.0.1:{port}", **keys)
        self.s3.create_bucket(Bucket="lab")

    def url(self, key):
        return f"s3://test:{SECRET}@lab/{key}?region=us-east-1&scheme=http&endpoint_override=127.0.0.1:{self.port}"

    def read(self, key):
        return self.s3.get_object(Bucket="lab", Key=key)["Body"].read()

    def write(self, key, content):
        self.s3.put_object(Bucket="lab", Key=key, Body=content)


@pytest.fixture(scope="module")
def store():
    port = free_port()
    command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            wait_until(lambda: is_listening(port))
            yield Store(port)
        finally:
            server.kill()


@pytest.fixture(autouse=True)
def quick_heartbeat(monkeypatch):
    monkeypatch.setattr(locks, "BEAT_SECONDS", 0.3)


def test_a_job_reads_writes_and_resumes(store, tune):
    tune(LEAST_ROWS=400)
    encoded = io.BytesIO()
    SOLIDS.write_parquet(encoded)
    store.write("solids.parquet", encoded.getvalue())
    store.write("liquids.csv", LIQUIDS.write_csv().encode())
    sources = store.url("solids.parquet"), store.url("liquids.csv")
    screen.write(*sources, store.url("job"))
    store.write("job/part-000001.parquet", store.read("job/part-000001.parquet")[:500])
    with pytest.raises(screen.ScreenError, match="part-000001") as failure:
        screen.verify(store.url("job"))
    screen.write(*sources, store.url("job"))
    assert screen.verify(store.url("job"))["parts"] == 3
    found = pl.concat(pl.read_parquet(store.read(f"job/part-00000{number}.parquet")) for number in range(3))
    assert_frame_equal(found, screen.scan(SOLIDS, LIQUIDS).collect())
    assert SECRET not in str(failure.value) + store.read("job/_manifest.json").decode()


def test_a_single_file(store):
    screen.write(SOLIDS, LIQUIDS, store.url("one.csv"))
    assert pl.read_csv(store.read("one.csv")).height == 1000


def test_a_live_lease_refuses_and_a_dead_one_does_not(store):
    with locks.locked(Folder(store.url("leased"))), pytest.raises(screen.ScreenError, match="Another job"):
        screen.write(SOLIDS, LIQUIDS, store.url("leased"))
    store.write("leased/_lock", json.dumps({"token": "x", "host": "another", "pid": 1, "time": 0}).encode())
    screen.write(SOLIDS, LIQUIDS, store.url("leased"))
    assert screen.verify(store.url("leased"))["rows"] == 1000


def test_a_missing_bucket_is_one_clear_error(store, cli):
    status, _, message = cli("run", "18,1,1", "17,2,2", "-o", store.url("out").replace("@lab/", "@absent/"))
    assert status != 0 and len(message.splitlines()) == 1
    assert "s3://absent/out" in message and SECRET not in message
