"""The embedded Postgres: started by the first command that needs it, stopped by the last.

It listens only on a socket in a private temporary folder, which `<data folder>/socket` links to.
A server that outlived a killed command is adopted by the next.
"""

import fcntl
import logging
import os
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

import psutil
import psycopg
from psycopg.conninfo import make_conninfo

from stress_strength.settings import SetupError, is_root
from stress_strength.storage.postgres_programs import MAJOR_VERSION, Programs

_logger = logging.getLogger(__name__)

_SCRATCH_PREFIX = "stress-strength-"
_LONGEST_TEMP_PATH = 50  # a socket's whole path may have about 100 bytes
_START_SECONDS, _STOP_SECONDS = 300, 30
_INITDB = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C"]
_SETTINGS = ["listen_addresses=", "port=5432", "max_connections=500", "log_checkpoints=off"]


@contextmanager
def embedded_postgres(data_dir: Path, *, serving: bool = False) -> Iterator[str]:
    """Keep the folder's server running, and give its connection string."""
    with ExitStack() as stack:
        try:
            server = _Server(data_dir.expanduser().resolve())
            if serving and not _try_lock(stack.enter_context(server.lock_file("serve"))):
                raise SetupError(
                    f"Another `stress-strength serve` is already using {server.folder}. "
                    "Stop it, or choose another --data-dir."
                )
            stack.enter_context(server.in_use())
        except OSError as error:
            raise SetupError(
                f"Cannot use the data folder {data_dir}: {error}. Choose another --data-dir."
            ) from None
        yield server.conninfo()


def _open_private(path: Path) -> IO[bytes]:
    """Whoever can read a lock file can hold the lock, and the log may quote data."""
    return os.fdopen(os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o600), "ab")


def _try_lock(file: IO[bytes]) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


class _Server:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self._cluster = folder / "postgres"
        self._link = folder / "socket"
        self._log = folder / "postgres.log"
        self._programs = Programs(self._cluster)

    def lock_file(self, name: str) -> IO[bytes]:
        return _open_private(self.folder / f"{name}.lock")

    def conninfo(self) -> str:
        host = str(self._link.readlink())
        return make_conninfo(host=host, port=5432, user="postgres", dbname="postgres")

    @contextmanager
    def in_use(self) -> Iterator[None]:
        leaving = threading.Event()
        watchdog = threading.Thread(target=self._keep_running, args=[leaving], daemon=True)
        with self.lock_file("use") as users:
            fcntl.flock(users, fcntl.LOCK_SH)
            try:
                self._ensure_running()
                watchdog.start()
                yield
            finally:
                leaving.set()
                with self._turn():
                    fcntl.flock(users, fcntl.LOCK_UN)
                    if _try_lock(users):
                        self._stop()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """One process at a time starts or stops the server."""
        with self.lock_file("start") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield

    def _keep_running(self, leaving: threading.Event) -> None:
        while not leaving.wait(1):
            try:
                with self._turn():
                    if not leaving.is_set() and self._postmaster() is None:
                        _logger.warning("The embedded Postgres has stopped; starting it again")
                        self._start()
            except (SetupError, OSError) as error:
                _logger.error(str(error))

    def _ensure_running(self) -> None:
        with self._turn():
            running = self._postmaster()
            if not (running and self._scratch_exists() and self._comes_up(running)):
                self._stop()
                self._start()

    def _postmaster(self) -> psutil.Process | None:
        """The process in the pid file, unless the file is stale and the id someone else's."""
        with suppress(OSError, ValueError, psutil.Error):
            pid, _, started, *_ = (self._cluster / "postmaster.pid").read_text().splitlines()
            process = psutil.Process(int(pid))
            if _is_alive(process) and process.name() == "postgres":
                try:
                    is_ours = Path(process.cwd()) == self._cluster
                except psutil.AccessDenied:  # as for root in a container
                    is_ours = abs(process.create_time() - int(started)) < 10
                return process if is_ours else None
        return None

    def _start(self) -> None:
        self._make_scratch()
        if not self._cluster.exists():
            self._initialise()
        self._check_cluster()
        scratch = self._link.readlink()
        options = [f"--{each}" for each in (*_SETTINGS, f'unix_socket_directories="{scratch}"')]
        # The sessions of a killed server take a moment to end, and until then no other starts.
        for pause in (0, 0.5, 1, 3):
            time.sleep(pause)
            # Postgres takes a dead but unreaped process for a rival. Its shared memory still
            # guards against a real one.
            (self._cluster / "postmaster.pid").unlink(missing_ok=True)
            (scratch / ".s.PGSQL.5432.lock").unlink(missing_ok=True)
            with _open_private(self._log) as log:
                child = self._programs.start(
                    "postgres", options, cluster=self._cluster, scratch=scratch, log=log
                )
            process = psutil.Process(child.pid)
            threading.Thread(target=child.wait, daemon=True).start()
            if self._comes_up(process):
                return
        raise self._failure("start")

    def _comes_up(self, process: psutil.Process) -> bool:
        deadline = time.monotonic() + _START_SECONDS
        while _is_alive(process):
            with suppress(psycopg.OperationalError), psycopg.connect(self.conninfo()):
                return True
            if time.monotonic() > deadline:
                raise self._failure("start in time")
            time.sleep(0.03)
        return False

    def _initialise(self) -> None:
        """In a folder beside the real one, so that an interrupted attempt leaves no half."""
        for abandoned in self.folder.glob("postgres.initdb-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        draft = Path(tempfile.mkdtemp(prefix="postgres.initdb-", dir=self.folder))
        self._programs.hand_over(draft)
        with _open_private(self._log) as log:
            initdb = self._programs.start(
                "initdb", _INITDB, cluster=draft, scratch=self._link.readlink(), log=log
            )
        try:
            if initdb.wait() != 0:
                raise self._failure("create its files")
        finally:
            initdb.terminate()
            initdb.wait()
        draft.rename(self._cluster)

    def _check_cluster(self) -> None:
        marker = self._cluster / "PG_VERSION"
        if not marker.exists():
            raise SetupError(f"{self._cluster} is not a Postgres database. Move it away.")
        if (version := marker.read_text().strip()) != MAJOR_VERSION:
            raise SetupError(
                f"{self._cluster} holds data of Postgres {version}, and this release embeds "
                f"{MAJOR_VERSION}. Make a backup with the release that wrote it, and restore that."
            )
        if is_root() and self._cluster.stat().st_uid == 0:
            raise SetupError(f"Postgres cannot run as root. Run: chown -R nobody {self._cluster}")

    def _scratch_exists(self) -> bool:
        """After a reboot the name may be free, or taken by another user."""
        with suppress(OSError):
            scratch = self._link.readlink()
            status = scratch.lstat()
            owners = {os.geteuid(), self._cluster.stat().st_uid if self._cluster.exists() else 0}
            is_ours = status.st_uid in owners and scratch.name.startswith(_SCRATCH_PREFIX)
            return is_ours and status.st_mode & 0o777 == 0o700
        return False

    def _make_scratch(self) -> None:
        if self._scratch_exists():
            return
        temp = Path(tempfile.gettempdir())
        if len(bytes(temp)) > _LONGEST_TEMP_PATH or not self._programs.can_reach(temp):
            temp = Path("/tmp")
        scratch = Path(tempfile.mkdtemp(prefix=_SCRATCH_PREFIX, dir=temp))
        self._programs.hand_over(scratch)
        self._link.unlink(missing_ok=True)
        self._link.symlink_to(scratch)

    def _stop(self) -> None:
        process = self._postmaster()
        # To Postgres, SIGINT means an orderly stop and SIGQUIT one with recovery at the next start.
        for order in (signal.SIGINT, signal.SIGQUIT):
            deadline = time.monotonic() + _STOP_SECONDS
            if process and _is_alive(process):
                with suppress(psutil.NoSuchProcess):
                    process.send_signal(order)
            while process and _is_alive(process) and time.monotonic() < deadline:
                time.sleep(0.02)
        # A copy of a data folder links to the original's socket, which must stay.
        if self._scratch_exists() and not self._answers():
            shutil.rmtree(self._link.readlink(), ignore_errors=True)
        if self._link.is_symlink():
            self._link.unlink()

    def _answers(self) -> bool:
        return psycopg.pq.PGconn.ping(self.conninfo().encode()) != psycopg.pq.Ping.NO_RESPONSE

    def _failure(self, action: str) -> SetupError:
        last_lines = self._log.read_text(errors="replace").splitlines()[-5:]
        intro = f"The embedded Postgres did not {action}. The end of {self._log}:"
        return SetupError("\n".join([intro, *last_lines]))
