"""Keeping a number of worker processes alive."""

import json
import logging
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from stress_strength import logs
from stress_strength.settings import Settings

_logger = logging.getLogger(__name__)

_KILL_AFTER_SECONDS = 8


@contextmanager
def running_workers(settings: Settings, conninfo: str) -> Iterator[None]:
    # Through a pipe, since any user can read a command line. When the pipe closes, as it does
    # even if we are killed, the worker stops.
    orders = {
        "conninfo": conninfo,
        "timeout": settings.worker_timeout,
        "log_level": settings.log_level,
    }
    leaving = threading.Event()
    keepers = [
        threading.Thread(target=_keep_one, args=[json.dumps(orders), leaving])
        for _ in range(settings.workers)
    ]
    try:
        for keeper in keepers:
            keeper.start()
        yield
    finally:
        leaving.set()
        for keeper in keepers:
            keeper.join()


def _keep_one(orders: str, leaving: threading.Event) -> None:
    while not leaving.is_set():
        try:
            _run_one(orders, leaving)
        except OSError as error:
            _logger.error("Cannot start a worker", extra=logs.fields(cause=str(error)))
        leaving.wait(0.5)


def _run_one(orders: str, leaving: threading.Event) -> None:
    # -P keeps the working directory off the import path. In a session of its own, the worker
    # hears of Ctrl-C from us alone.
    command = [sys.executable, "-P", "-m", "stress_strength.jobs.worker_process"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as process:
        assert process.stdin
        process.stdin.write(f"{orders}\n".encode())
        process.stdin.flush()
        while not leaving.wait(0.2):
            if process.poll() is not None:
                fields = logs.fields(worker_pid=process.pid, exit_code=process.returncode)
                _logger.warning("A worker died; starting another", extra=fields)
                return
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(_KILL_AFTER_SECONDS)
        process.kill()
