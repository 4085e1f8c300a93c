import os
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest

from divsmith import ToolError
from divsmith_host.worker import Worker
from support.processes import is_alive, wait_for


@pytest.fixture(scope="module")
def worker():
    with Worker() as worker:
        yield worker


def test_one_other_process_answers_every_call(worker):
    assert worker.call(os.getpid) == worker.call(os.getpid) != os.getpid()
    assert worker.call(os.write, 1, b"noise") == 5
    assert worker.call(bytes.upper, b"a" * 10**6) == b"A" * 10**6


def test_an_error_comes_back_and_the_process_stays(worker):
    pid = worker.call(os.getpid)
    with pytest.raises(ZeroDivisionError):
        worker.call(divmod, 1, 0)
    with pytest.raises(TypeError, match="pickle"):
        worker.call(threading.Lock)
    assert worker.call(os.getpid) == pid


def test_a_late_or_dead_process_is_replaced(worker):
    first = psutil.Process(worker.call(os.getpid))
    with pytest.raises(TimeoutError):
        worker.call(time.sleep, 600, timeout=0.05)
    assert not is_alive(first)
    with pytest.raises(ToolError, match="died"):
        worker.call(os._exit, 1)
    assert worker.call(abs, -3) == 3


@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_busy_worker_ends_with_its_parent(ending):
    script = (
        "import os, signal; from divsmith_host.worker import Worker; worker = Worker();"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "print(worker.call(os.getpid), flush=True); worker.call(sum, range(10**15))"
    )
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], **streams) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        idle = child.cpu_times().user
        wait_for(lambda: child.cpu_times().user > idle + 0.02)
        parent.send_signal(getattr(signal, ending))
    wait_for(lambda: not is_alive(child))
