"""Putting the parts together: the database, the workers and the API."""

import logging
import signal
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

from sqlalchemy import Engine
from sqlalchemy.exc import DBAPIError

from stress_strength import logs
from stress_strength.api.access import is_loopback
from stress_strength.jobs.supervisor import running_workers
from stress_strength.settings import Settings, SetupError
from stress_strength.storage import keys
from stress_strength.storage.database import OUTAGES, cause_of, connect, conninfo_of
from stress_strength.storage.embedded import embedded_postgres
from stress_strength.storage.migrate import is_current, migrate

_logger = logging.getLogger(__name__)

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@contextmanager
def database(settings: Settings, *, serving: bool = False) -> Iterator[tuple[str, Engine]]:
    """The connection string and an engine, for the outside Postgres or else the embedded one."""
    with ExitStack() as stack:
        if settings.database_url:
            conninfo = conninfo_of(settings.database_url)
        else:
            conninfo = stack.enter_context(embedded_postgres(settings.data_dir, serving=serving))
        engine = connect(conninfo)
        stack.callback(engine.dispose)
        try:
            yield conninfo, engine
        except (DBAPIError, *OUTAGES) as error:
            raise SetupError(f"Cannot use the database: {cause_of(error)}") from None


def unwind_on_signals(exit_code: int) -> None:
    """Leave through every `finally`, and let no second Ctrl-C cut that short."""

    def leave(number: int, frame: FrameType | None) -> None:
        for each in _STOP_SIGNALS:
            signal.signal(each, lambda *_: None)
        raise SystemExit(exit_code)

    for each in _STOP_SIGNALS:
        # nohup ignores SIGHUP on purpose.
        if each != signal.SIGHUP or signal.getsignal(each) != signal.SIG_IGN:
            signal.signal(each, leave)


def serve(settings: Settings) -> None:
    with _bind(settings) as listener, database(settings, serving=True) as (conninfo, engine):
        migrate(engine)
        with engine.connect() as connection:
            if not is_loopback(settings.host) and not keys.every(connection):
                raise SetupError(
                    f"Listening on {settings.host}, beyond loopback, needs an API key. "
                    "Make one first: stress-strength keys create NAME"
                )
        with running_workers(settings, conninfo):
            # Imported here, while the workers start, and not at all by the other commands.
            from stress_strength.api.server import run_server

            run_server(settings, conninfo, engine, listener)


def work(settings: Settings) -> None:
    if not settings.workers:
        raise SetupError("Give --workers 1 or more.")
    with database(settings) as (conninfo, engine):
        _wait_for_schema(engine)
        engine.dispose()
        with running_workers(settings, conninfo):
            while True:
                time.sleep(1)


def _wait_for_schema(engine: Engine) -> None:
    """Workers on other machines may well start before the database does."""
    said = None
    while True:
        try:
            with engine.connect() as connection:
                if is_current(connection):
                    return
            cause = "It needs `stress-strength migrate`."
        except OUTAGES as error:
            cause = cause_of(error)
        if cause != said:
            _logger.warning("Waiting for the database", extra=logs.fields(cause=cause))
        said = cause
        time.sleep(1)


def _bind(settings: Settings) -> socket.socket:
    """First of all, so that a taken port starts nothing. It listens once the API is ready."""
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((settings.host, settings.port))
    except OSError as error:
        listener.close()
        raise SetupError(
            f"Cannot listen on {settings.host}:{settings.port}: {error.strerror}. "
            "Choose another --port or --host."
        ) from None
    return listener
