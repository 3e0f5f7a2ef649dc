"""Worker processes of the run's own.

Each has a loky executor to itself. A shared one would break as a whole when one process dies, and
could not end one that overruns its time.
"""

import math
import os
import re
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager, suppress
from typing import Any

from joblib.externals import loky

from moframe._core.types import Array
from moframe._loop.evaluating.pool import Fatal, Lost, Pool, Replies, Reply
from moframe._loop.evaluating.remote import Parcel, read_reply, unpack, work

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
# Windows delivers Ctrl-C only between waits.
LONGEST_WAIT = 0.5
_SECONDS_TO_LEAVE = 10.0


class Workers(Pool):
    """Up to `count` processes, started when first needed and replaced when lost."""

    def __init__(
        self,
        parcel: Parcel,
        count: int,
        timeout: float | None = None,
        prepare: Callable[[], object] | None = None,
    ) -> None:
        self._parcel, self._count, self._timeout, self._prepare = parcel, count, timeout, prepare
        self._workers: list[_Worker] = []
        self._warned: set[str] = set()
        # Numerical libraries would each start a thread per core, in every worker.
        threads = str(max(1, loky.cpu_count() // count))
        self._environment = {name: os.environ.get(name, threads) for name in _THREAD_LIMITS}

    @property
    def capacity(self) -> int:
        return self._count

    def n_tasks(self, count: int) -> int:
        return count if self._timeout else super().n_tasks(count)

    def submit(self, rows: slice, X: Array) -> None:
        # Half a submission would leave a process that nothing knows to be at work.
        with _ctrl_c_put_off():
            self._assign(rows, X)
            self.n_busy += 1

    def _assign(self, rows: slice, X: Array) -> None:
        worker = next((worker for worker in self._workers if worker.task is None), None)
        if worker is None:
            worker = _Worker(self._environment)
            self._workers.append(worker)
            worker.ready = worker.send(_settle_in, self._parcel, os.getpid(), self._prepare)
        try:
            worker.begin(rows, self._parcel.label(), X)
        except BrokenExecutor:
            self._dismiss(worker)
            if worker.ready.exception():
                raise _failed_start(worker) from None
            # It died while idle, which is no evaluation's fault.
            self._assign(rows, X)

    def collect(self, *, wait: bool = True) -> Replies:
        busy = [worker for worker in self._workers if worker.task]
        if wait:
            self._wait(busy)
        replies = [(worker.rows, reply) for worker in busy if (reply := self._reply(worker))]
        self.n_busy -= len(replies)
        return replies

    def close(self) -> None:
        # Idle workers leave in good order and side by side, so that their files are flushed.
        endings = [threading.Thread(target=worker.end) for worker in self._workers]
        for ending in endings:
            ending.start()
        deadline = time.perf_counter() + _SECONDS_TO_LEAVE
        for worker, ending in zip(self._workers, endings, strict=True):
            ending.join(max(0, deadline - time.perf_counter()))
            if ending.is_alive():
                # A thread that the objective left running holds it up.
                with suppress(Exception):
                    os.kill(worker.ready.result(0), getattr(signal, "SIGKILL", signal.SIGTERM))
                ending.join()

    def _wait(self, busy: list["_Worker"]) -> None:
        left = min(self._time_left(worker) for worker in busy)
        tasks = [worker.task for worker in busy if worker.task]
        wait(tasks, max(0, min(left, LONGEST_WAIT)), FIRST_COMPLETED)

    def _time_left(self, worker: "_Worker") -> float:
        if self._timeout is None or not worker.ready.done():
            return self._timeout or math.inf
        return worker.began + self._timeout - time.perf_counter()

    def _reply(self, worker: "_Worker") -> Reply | None:
        assert worker.task is not None
        if not worker.task.done():
            if self._time_left(worker) > 0:
                return None
            self._dismiss(worker)
            return Lost(f"it overran the timeout of {self._timeout:g} s")
        task, worker.task = worker.task, None
        if worker.ready.exception():
            self._dismiss(worker)
            return Fatal(_failed_start(worker))
        if isinstance(error := task.exception(), BrokenExecutor):
            self._dismiss(worker)
            code = re.search(r"exit codes of the workers are \{(.+)\}", str(error))
            return Lost("its worker process died" + (f" with exit code {code[1]}" if code else ""))
        return read_reply(task.result(), self._warned)

    def _dismiss(self, worker: "_Worker") -> None:
        self._workers.remove(worker)
        worker.end()


class _Worker:
    """One process, with one task at a time."""

    rows: slice
    ready: Future[int]
    """The id of the process, once it holds the problem."""

    def __init__(self, environment: dict[str, str]) -> None:
        self._executor = loky.ProcessPoolExecutor(1, env=environment)
        self.task: Future[bytes] | None = None
        self.began = math.inf
        """When the task began, which is not before the process is ready."""

    def send(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = self._executor.submit(function, *arguments)
        return future

    def begin(self, rows: slice, parcel: Parcel, X: Array) -> None:
        self.rows, self.task, self.began = rows, self.send(work, parcel, X), math.inf
        self.ready.add_done_callback(lambda _: setattr(self, "began", time.perf_counter()))

    def end(self) -> None:
        """End the process. One that is at work is killed, with the programs that it started."""
        self._executor.shutdown(kill_workers=self.task is not None or not self.ready.done())


@contextmanager
def _ctrl_c_put_off() -> Iterator[None]:
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    received = []
    signal.signal(signal.SIGINT, lambda *arguments: received.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if received:
            handler(*received[0])


def _failed_start(worker: _Worker) -> RuntimeError:
    error = RuntimeError(f"a worker process could not start: {worker.ready.exception()}")
    error.__cause__ = worker.ready.exception()
    return error


def _settle_in(parcel: Parcel, parent: int, prepare: Callable[[], object] | None) -> int:
    # Ctrl-C is the parent's to handle. Unlike SIG_IGN, a handler does not pass to a simulator.
    signal.signal(signal.SIGINT, lambda *_: None)
    # loky would take an objective that loads a large model for a leak, and replace the process.
    loky.process_executor._MAX_MEMORY_LEAK_SIZE = math.inf
    threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
    if prepare is not None:
        prepare()
    unpack(parcel)
    return os.getpid()


def _die_with(parent: int) -> None:
    """A parent that is killed cannot dismiss its workers."""
    while os.name == "nt" or os.getppid() == parent:
        time.sleep(LONGEST_WAIT)
    os._exit(1)
