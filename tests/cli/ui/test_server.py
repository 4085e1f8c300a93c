"""The server answers its own page only, and stops the work of a page that has gone."""

import json
import os
import socket
import subprocess
import time
from contextlib import closing
from http.client import HTTPConnection
from types import SimpleNamespace
from urllib.parse import urlsplit

import psutil
import pytest

from divsmith_cli.ui.running import MOST_JOBS
from divsmith_cli.ui.server import LARGEST_REQUEST

SLOW_DESIGN = {"width": "256", "form": "pipelined", "signedness": "signed"}


def send(server, path, body=None, **headers):
    connection = HTTPConnection(urlsplit(server.address).netloc)
    headers = {"Content-Type": "application/json", "Connection": "close", **headers}
    text = json.dumps(body) if isinstance(body, dict) else body
    connection.request("GET" if body is None else "POST", path, text, headers)
    return connection.getresponse()


def last_line(response):
    return json.loads(response.read().splitlines()[-1])


def processes(server, word):
    found = []
    for child in psutil.Process(server.pid).children():
        try:
            found += [child] * (word in child.cmdline())
        except psutil.Error:  # it has just ended
            continue
    return found


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server.pid).net_connections()
    assert [each.laddr.ip for each in sockets if each.status == "LISTEN"] == ["127.0.0.1"]


@pytest.mark.parametrize(
    ("path", "body", "headers", "status"),
    [
        ("/", None, {}, 200),
        ("/", None, {"Host": "other.invalid"}, 403),
        ("/form.json", None, {"Host": "127.0.0.1:1"}, 403),
        ("/answer/design", {}, {"Origin": "http://other.invalid"}, 403),
        ("/answer/design", {}, {"Origin": "null"}, 403),
        ("/answer/design", {}, {"Content-Type": "text/plain"}, 415),
        ("/answer/design", {"width": 8}, {}, 400),
        ("/answer/design", "[" * 30_000, {}, 400),
        ("/answer/design", "", {"Content-Length": str(LARGEST_REQUEST + 1)}, 413),
        ("/run/generate", {}, {}, 404),
        ("/..%2Fserver.py", None, {}, 404),
    ],
    ids=lambda value: str(value)[:30],
)
def test_requests(server, path, body, headers, status):
    assert send(server, path, body, **headers).status == status


def test_a_job_takes_only_design_options(server, tmp_path):
    reply = last_line(send(server, "/run/simulate", {"vcd": str(tmp_path / "wave.vcd")}))
    assert "not an option" in reply["refusal"]["reason"]
    assert not list(tmp_path.iterdir())


def test_jobs_are_limited_and_end_with_their_request(server):
    running = [send(server, "/run/prove", SLOW_DESIGN) for _ in range(MOST_JOBS)]
    assert len(processes(server, "prove")) == MOST_JOBS
    assert "wait for one" in last_line(send(server, "/run/prove", {}))["refusal"]["reason"]
    for response in running:
        response.close()
    wait_until(lambda: not processes(server, "prove"))


def test_a_slow_design_blocks_no_other_and_ends_with_its_request(server):
    with closing(send(server, "/answer/design", SLOW_DESIGN)):
        assert last_line(send(server, "/answer/design", {"width": "3"}))["files"]
        workers = processes(server, "divsmith_cli.ui.worker")
    wait_until(lambda: not all(worker.is_running() for worker in workers))


def test_a_worker_that_died_while_idle_is_replaced(server):
    for worker in processes(server, "divsmith_cli.ui.worker"):
        worker.kill()
    wait_until(lambda: not processes(server, "divsmith_cli.ui.worker"))
    assert last_line(send(server, "/answer/design", {"width": "3"}))["files"]


def test_an_interrupt_stops_a_job_and_removes_its_files(program, tmp_path):
    command, env = [*program, "ui", "--no-browser"], os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as process:
        server = SimpleNamespace(address=process.stdout.readline().strip(), pid=process.pid)
        with closing(send(server, "/run/prove", SLOW_DESIGN)):
            (job,) = processes(server, "prove")
            process.terminate()
            assert process.wait(60) == 130
    assert not job.is_running()
    assert not list(tmp_path.iterdir())


def test_a_port_in_use_is_a_clear_error(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("ui", "--port", taken.getsockname()[1], "--no-browser")
    assert done.returncode == 2 and "cannot use port" in done.stderr
