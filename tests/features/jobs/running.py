"""Real processes, and ways to watch them."""

import hashlib
import socket
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class LongJob(NamedTuple):
    solids: Path
    liquids: Path
    undisturbed: Path

    def start(self, output, *further, **settings):
        command = [sys.executable, "-m", "screen", "run", self.solids, self.liquids, "-o", output, *further]
        return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **settings)

    def is_reproduced_in(self, folder):
        return digests(folder) == digests(self.undisturbed)


def parts(folder):
    return sorted(folder.glob("*.parquet"))


def digests(folder):
    return {path.name: hashlib.sha1(path.read_bytes()).hexdigest() for path in parts(folder)}


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.002)


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def is_listening(port):
    with socket.socket() as caller:
        return caller.connect_ex(("127.0.0.1", port)) == 0
