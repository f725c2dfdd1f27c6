"""Running tasks in local processes, or on a Dask cluster."""

import multiprocessing
import os
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from queue import Empty, SimpleQueue
from typing import Any

from pipeassess._engine.process import start_worker
from pipeassess.batch.plan import Task
from pipeassess.batch.tasks import Outcome, perform
from pipeassess.model.errors import InputError

_CRASHED = "The process assessing it died, perhaps for lack of memory."
WORKER_WAIT_S = 30.0


def _new_process() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), start_worker)


def run_locally(tasks: list[Task], jobs: int | None) -> Iterator[Outcome]:
    """Each process is a pool of its own, so that a crash costs only the listing that it held."""
    count = min(jobs or min(os.cpu_count() or 1, 4), len(tasks))
    idle: SimpleQueue[ProcessPoolExecutor] = SimpleQueue()
    for _ in range(count):
        idle.put(_new_process())
    stopping = threading.Event()

    def run(task: Task) -> Outcome:
        process = idle.get()
        try:
            for _ in range(2):
                try:
                    return process.submit(perform, task).result()
                except BrokenProcessPool:
                    if stopping.is_set():
                        break
                    process = _new_process()
            return Outcome(task.name, "failed", _CRASHED)
        finally:
            idle.put(process)

    threads = ThreadPoolExecutor(count)
    try:
        for future in as_completed([threads.submit(run, task) for task in tasks]):
            yield future.result()
    except BaseException:
        stopping.set()
        threads.shutdown(wait=False, cancel_futures=True)
        for child in multiprocessing.active_children():
            child.kill()
        raise
    finally:
        threads.shutdown()
        while not idle.empty():
            idle.get().shutdown()


def _await_worker(client: Any, address: str) -> None:
    """Dask would wait for ever, and the batch would keep its lock."""
    try:
        client.wait_for_workers(1, timeout=WORKER_WAIT_S)
    except TimeoutError:
        raise InputError(
            f"--scheduler: {address} has had no workers for {WORKER_WAIT_S:g} s. "
            "Start some, or leave --scheduler out to work on this machine."
        ) from None
    except (OSError, RuntimeError) as error:
        raise InputError(f"--scheduler: lost {address}: {error}") from None


def run_on_cluster(tasks: list[Task], address: str) -> Iterator[Outcome]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install pipeassess with its 'cluster' extra.") from None
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: cannot reach {address}: {error}") from None
    with client:
        _await_worker(client, address)
        futures = {client.submit(perform, task, pure=False): task for task in tasks}
        finished: SimpleQueue[Any] = SimpleQueue()
        for future in futures:
            future.add_done_callback(finished.put)
        while futures:
            try:
                future = finished.get(timeout=WORKER_WAIT_S / 6)
            except Empty:
                _await_worker(client, address)
                continue
            name = futures.pop(future).name
            try:
                yield future.result()
            except Exception as error:
                yield Outcome(
                    name, "failed", f"The cluster could not run it ({type(error).__name__}: {error})."
                )
