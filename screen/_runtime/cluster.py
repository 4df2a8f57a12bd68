"""Run tasks on a Dask cluster. Dask schedules and retries; a task runs the same code as a local thread."""

import logging
import multiprocessing
import pickle
import signal
import threading
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar

from screen._runtime.errors import InputError, ScreenError, require
from screen._runtime.progress import announce
from screen._runtime.threads import thread_count
from screen._runtime.version import __version__

Result = TypeVar("Result")

_RETRIES = 2
_CONNECT_SECONDS = 10
# By default a worker hands every freed buffer back to the system, and the page faults halve its speed.
_KEEP_FREED_MEMORY = {"distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None}

_unpacked: dict[str, Any] = {}
_unpacking = threading.Lock()


@contextmanager
def connected(address: str | None, workers: int | None) -> Iterator[Any]:
    """A client of the scheduler at this address, of a new cluster on this machine for 'local', or None."""
    if address is None:
        yield None
        return
    distributed = require("distributed", "dask")
    # Dask logs each lost worker at length; what ends a job reaches the user as one line.
    # Its client's logger has a level of its own.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with ExitStack() as stack:
        if address == "local":
            address = stack.enter_context(_local_cluster(distributed, thread_count(workers)))
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address} ({error}). Check the address, or use --dask local."
            ) from None
        try:
            yield stack.enter_context(client)
        except BaseException:
            # Closing would wait for the parts that our own workers have in hand.
            for worker in multiprocessing.active_children() if not isinstance(address, str) else ():
                worker.terminate()
            raise


@contextmanager
def _local_cluster(distributed: Any, workers: int) -> Iterator[Any]:
    settings = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with ExitStack() as stack:
        stack.enter_context(require("dask", "dask").config.set(_KEEP_FREED_MEMORY))
        # Workers inherit this, so Ctrl-C reaches the client alone.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            cluster = stack.enter_context(distributed.LocalCluster(n_workers=workers, threads_per_worker=1, **settings))
        finally:
            signal.signal(signal.SIGINT, handler)
        yield cluster


def check_workers(client: Any, check: Callable[[], None]) -> None:
    """Make sure that every worker has this version, and passes a check that raises a ScreenError."""

    # Defined here so that it travels by value, even to a worker without the package.
    def version() -> str:
        import importlib
        import importlib.util

        return str(importlib.import_module("screen").__version__) if importlib.util.find_spec("screen") else "none"

    if not isinstance(client, require("distributed", "dask").Client):
        raise InputError(f"client must be a dask.distributed.Client, not {client!r}.")
    if client.asynchronous or client.status != "running":
        state = "asynchronous" if client.asynchronous else client.status
        raise InputError(f"The Dask client is {state}. Pass an ordinary Client that is still open.")
    with _reaching_cluster():
        if not client.nthreads():
            announce("Waiting for a Dask worker to join.")
            client.wait_for_workers(1)
        versions, problems = client.run(version, on_error="return"), client.run(check, on_error="return")
    for worker, found in versions.items():
        if isinstance(found, str) and found != __version__:
            raise _other_version(f"The Dask worker {worker}", found, __version__)
    for worker, problem in problems.items():
        if isinstance(problem, ScreenError):
            raise InputError(f"The Dask worker {worker} cannot take part. {problem}")


def cluster_map(
    client: Any, work: Callable[[Any, Any], Result], shared: Any, tasks: Iterable[Any]
) -> Generator[Result, None, None]:
    """work(shared, task) for each task, in order. `shared` travels to each worker once."""
    name = uuid.uuid4().hex
    with _reaching_cluster(), warnings.catch_warnings():
        # In the graph rather than scattered, so that it outlives any worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        packed = client.submit(bytes, pickle.dumps(shared), key=f"screen-{name}")
    running: deque[Any] = deque()
    try:
        window = 0
        for number, task in enumerate(tasks):
            with _reaching_cluster():
                if number % 16 == 0:
                    window = 8 + 4 * sum(client.nthreads().values())
                key = f"{work.__name__.strip('_')}-{name}{number}"
                running.append(client.submit(_run, __version__, work, name, packed, task, key=key, retries=_RETRIES))
            while len(running) > window:
                yield _result(running)
        while running:
            yield _result(running)
    finally:
        with suppress(Exception):
            client.cancel([*running, packed])


def _result(running: deque[Any]) -> Any:
    with _reaching_cluster():
        result = running[0].result()
    running.popleft()
    return result


@contextmanager
def _reaching_cluster() -> Iterator[None]:
    try:
        yield
    except ScreenError:
        raise
    except Exception as error:
        reason = f"{type(error).__name__}: {error}".splitlines()[0]
        raise ScreenError(f"The Dask cluster gave up on a task ({reason}). Check the workers and run again.") from error


def _run(version: str, work: Callable[[Any, Any], Result], name: str, packed: bytes, task: Any) -> Result:
    if version != __version__:
        raise _other_version("A Dask worker that joined late", __version__, version)
    with _unpacking:
        if name not in _unpacked:
            _unpacked.clear()
            _unpacked[name] = pickle.loads(packed)
        shared = _unpacked[name]
    return work(shared, task)


def _other_version(worker: str, found: str, wanted: str) -> InputError:
    return InputError(f"{worker} has hsp-screen version {found}. Install version {wanted} on every worker.")
