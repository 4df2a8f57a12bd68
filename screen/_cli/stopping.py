"""Ctrl-C and SIGTERM end any command within two seconds, with one line and no file half written."""

import os
import shutil
import signal
import socket
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

from screen._cli.messages import end_progress, tell
from screen._runtime import unfinished

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_PATIENCE_SECONDS = 1.3

_ending = threading.Lock()


class Stopped(BaseException):
    """Ctrl-C or SIGTERM. Not KeyboardInterrupt, on which click prints a line of its own."""


def stop_on_signals() -> None:
    """Raise Stopped in the main thread, and end without it if it is held up in compiled code."""
    stopping = threading.Event()

    def stop(number: int, frame: Any) -> None:
        # A second Ctrl-C must not cut the tidying short.
        if not stopping.is_set():
            stopping.set()
            raise Stopped

    def raise_again(unraisable: Any) -> None:
        # The compiler calls back into Python, and there an exception is dropped.
        if unraisable.exc_type is Stopped:
            stopping.clear()
            threading.Timer(0.05, signal.raise_signal, [signal.SIGTERM]).start()
        else:
            sys.__unraisablehook__(unraisable)

    sys.unraisablehook = raise_again
    for number in _SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)
    with suppress(OSError):
        receiver, sender = socket.socketpair()
        sender.setblocking(False)
        signal.set_wakeup_fd(sender.detach(), warn_on_full_buffer=False)
        threading.Thread(target=_watch, args=[receiver], name="screen-signals", daemon=True).start()


def _watch(receiver: socket.socket) -> None:
    # Python writes a signal's number here at once, but runs its handler only when the main thread comes back.
    while received := receiver.recv(1):
        if received[0] in _SIGNALS:
            advice = list(unfinished.advice)
            time.sleep(_PATIENCE_SECONDS)
            end(advice)


def end(advice: Sequence[str]) -> NoReturn:
    """Tidy up and leave. A thread that is still compiling would hold up an ordinary exit."""
    _ending.acquire()
    try:
        for path in list(unfinished.temporary_paths):
            with suppress(OSError):
                (shutil.rmtree if os.path.isdir(path) else os.remove)(path)
        if multiprocessing := sys.modules.get("multiprocessing"):
            for worker in multiprocessing.active_children():
                worker.terminate()
        end_progress()
        tell(" ".join(["Stopped.", *(advice or ["Existing files are unchanged."])]))
    finally:
        os._exit(1)
