"""One job to a folder. A dead job's lock never blocks."""

import json
import os
import socket
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil
from filelock import FileLock, Timeout

from screen._features.jobs.folder import Folder
from screen._runtime.errors import InputError, ScreenError

LOCK = "_lock"
BEAT_SECONDS = 2.0

_MISSED_BEATS = 4


@contextmanager
def locked(folder: Folder) -> Iterator[Callable[[], None]]:
    """Hold the folder. Gives a function that raises if the hold has been lost."""
    if folder.local is None:
        with _leased(folder) as check:
            yield check
        return
    # The operating system drops this lock when its process ends, however that happens.
    lock = FileLock(folder.path_of(LOCK))
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise _busy(folder) from None
    try:
        yield lambda: None
    finally:
        lock.release()


def _busy(folder: Folder) -> InputError:
    return InputError(f"Another job is writing to {folder.label}. Wait for it, stop it, or choose another folder.")


@contextmanager
def _leased(folder: Folder) -> Iterator[Callable[[], None]]:
    """An object store has no locks, so the holder keeps rewriting a file, and one that stands still is dead."""
    if _is_alive(folder):
        raise _busy(folder)
    token = uuid.uuid4().hex
    done, lost = threading.Event(), threading.Event()

    def beat() -> None:
        lease = {"token": token, "host": _host(), "pid": os.getpid(), "time": time.time()}
        folder.write(LOCK, json.dumps(lease).encode())

    def is_ours() -> bool:
        return token.encode() in (folder.read(LOCK) or b"")

    def keep_beating() -> None:
        while not done.wait(BEAT_SECONDS):
            with suppress(OSError, ScreenError):
                if not is_ours():
                    return lost.set()
                beat()

    def check() -> None:
        if lost.is_set():
            raise _busy(folder)

    beat()
    # Of two jobs that start together, the later writer wins.
    time.sleep(BEAT_SECONDS / 8)
    if not is_ours():
        raise _busy(folder)
    heart = threading.Thread(target=keep_beating, daemon=True)
    heart.start()
    try:
        yield check
    finally:
        done.set()
        heart.join(BEAT_SECONDS)
        with suppress(OSError):
            if is_ours():
                folder.remove(LOCK)


def _host() -> str:
    return f"{socket.gethostname()} {psutil.boot_time():.0f}"


def _is_alive(folder: Folder) -> bool:
    first = folder.read(LOCK)
    if not first:
        return False
    with suppress(ValueError, KeyError, TypeError):
        lease = json.loads(first)
        if lease["host"] == _host() and not psutil.pid_exists(lease["pid"]):
            return False
    for _ in range(4 * _MISSED_BEATS):
        time.sleep(BEAT_SECONDS / 4)
        if (now := folder.read(LOCK)) != first:
            return now is not None
    return False
