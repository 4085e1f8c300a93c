"""Runs jobs in parallel. Ctrl-C stops them all at once."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from typing import TypeVar

from divsmith_host import process

T = TypeVar("T")


@contextmanager
def submitted(
    jobs: Iterable[Callable[[], T]], executor: Executor | None = None
) -> Iterator[list[Future[T]]]:
    """Start the jobs, by default with one thread per core. All have ended when the block ends."""
    futures: list[Future[T]] = []
    with ExitStack() as stack:
        executor = executor or stack.enter_context(ThreadPoolExecutor(process.cores()))
        try:
            futures.extend(executor.submit(job) for job in jobs)
            yield futures
        except KeyboardInterrupt:
            if threading.current_thread() is threading.main_thread():
                stack.enter_context(process.stopping_all())
            raise
        finally:
            running = [future for future in futures if not future.cancel()]
            wait(running)
