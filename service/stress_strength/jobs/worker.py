"""A worker: takes jobs from the queue, outlasts outages and takes over from dead workers."""

import asyncio
import logging
import os
import threading
import time
from contextlib import suppress
from typing import Any
from uuid import UUID

import procrastinate
from procrastinate import JobContext

from stress_strength import logs
from stress_strength.jobs.queue import EARLY_QUEUE, TASK, enqueue
from stress_strength.jobs.step import Interrupted, Step
from stress_strength.storage.database import OUTAGES, Lock, cause_of, connect

_logger = logging.getLogger(__name__)

_OUTAGES = (*OUTAGES, procrastinate.exceptions.ConnectorException)
_POLL_SECONDS = 0.5  # jobs are announced at once; this finds those whose announcement was missed
_LONG_STEP_SECONDS = 2
_MOST_EXTRA_LANES = 4
_STOP_SECONDS = 5


class Worker:
    def __init__(self, conninfo: str, timeout: float) -> None:
        self._conninfo = conninfo
        self._timeout = timeout
        self._engine = connect(conninfo)
        self._stopping = threading.Event()
        # For each step in hand: when it began, and how many workers it has been lost with.
        self._in_hand: dict[object, tuple[float, int]] = {}

    def stop(self) -> None:
        """Hand back the step in hand and leave; by force, if the step or the database hangs."""
        self._stopping.set()
        deadline = threading.Timer(_STOP_SECONDS, os._exit, [1])
        deadline.daemon = True
        deadline.start()

    async def run(self) -> None:
        """procrastinate gives up when the database goes away, so it is started over and over."""
        was_working = True
        while not self._stopping.is_set():
            try:
                # procrastinate's pool would notice the database's return only after half a minute.
                (await asyncio.to_thread(self._engine.connect)).close()
                async with self._app().open_async() as app:
                    was_working = True
                    await self._work(app)
            except* _OUTAGES as errors:
                if was_working:
                    cause = cause_of(errors.exceptions[0])
                    _logger.warning("Waiting for the database", extra=logs.fields(cause=cause))
                was_working = False
            await asyncio.to_thread(self._stopping.wait, 1)

    def _app(self) -> procrastinate.App:
        connector = procrastinate.PsycopgConnector(
            conninfo=self._conninfo, min_size=1, max_size=3, timeout=5, reconnect_timeout=5
        )
        app = procrastinate.App(connector=connector)
        retry = procrastinate.RetryStrategy(wait=1)
        app.task(name=TASK, pass_context=True, retry=retry)(self._step)
        # With no periodic task, procrastinate stops watching its own heartbeat and listener.
        app.periodic(cron="0 0 1 1 *")(app.task(name="idle")(_idle))
        return app

    async def _work(self, app: procrastinate.App) -> None:
        _logger.info("Worker ready")
        tasks = [
            asyncio.create_task(self._lane(app)),
            asyncio.create_task(self._take_over(app)),
            asyncio.create_task(self._open_extra_lanes(app)),
        ]
        ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        ended.pop().result()

    async def _lane(self, app: procrastinate.App, **options: Any) -> None:
        await app.run_worker_async(
            install_signal_handlers=False,
            delete_jobs="always",
            fetch_job_polling_interval=_POLL_SECONDS,
            update_heartbeat_interval=self._timeout / 8,
            stalled_worker_timeout=self._timeout,
            shutdown_graceful_timeout=0.5,
            **options,
        )

    async def _open_extra_lanes(self, app: procrastinate.App) -> None:
        """While long steps hold this process, let new analyses run beside them. Ends on `stop`.

        A step that has lost a worker runs alone, so that it is not blamed for another's crash.
        """
        async with asyncio.TaskGroup() as group:
            lanes: list[asyncio.Task[None]] = []
            looked = time.monotonic()
            while not self._stopping.is_set():
                await asyncio.sleep(0.2)
                lanes = [lane for lane in lanes if not lane.done()]
                since = time.monotonic() - _LONG_STEP_SECONDS
                is_long = [began < since and not lost for began, lost in [*self._in_hand.values()]]
                has_room = len(lanes) < min(len(is_long), _MOST_EXTRA_LANES)
                if has_room and all(is_long) and time.monotonic() > looked + 1:
                    looked = time.monotonic()
                    extra = self._lane(app, queues=[EARLY_QUEUE], wait=False, listen_notify=False)
                    lanes.append(group.create_task(extra))
            for lane in lanes:
                lane.cancel()

    async def _take_over(self, app: procrastinate.App) -> None:
        """Queue the jobs of dead workers again, which procrastinate leaves to its users."""
        # After an outage every heartbeat is old; the living get the time to show themselves.
        await asyncio.sleep(self._timeout / 3)
        assert isinstance(app.connector, procrastinate.PsycopgConnector)
        manager = app.job_manager
        while True:
            async with app.connector.pool.connection() as connection:
                query = "SELECT 1 WHERE pg_try_advisory_xact_lock(%s, 0)"
                if (await connection.execute(query, [int(Lock.TAKEOVER)])).rowcount:
                    for job in await manager.get_stalled_jobs(
                        seconds_since_heartbeat=self._timeout
                    ):
                        _logger.warning("A worker was lost", extra=logs.fields(**job.task_kwargs))
                        await manager.retry_job(job)
            await asyncio.sleep(self._timeout / 8)

    def _step(self, context: JobContext, analysis_id: str, shard: int | None) -> None:
        def stopping() -> bool:
            return self._stopping.is_set() or context.should_abort()

        step = Step(self._engine, UUID(analysis_id), shard, stopping)
        self._in_hand[step] = (time.monotonic(), context.job.attempts)
        try:
            step.run(lost_workers=context.job.attempts)
        except (Interrupted, *_OUTAGES):
            self._hand_back(UUID(analysis_id), shard)
        finally:
            del self._in_hand[step]

    def _hand_back(self, analysis_id: UUID, shard: int | None) -> None:
        """As a new job, so that a job's `attempts` counts only the workers lost on it."""
        while True:
            with suppress(*_OUTAGES):
                with self._engine.begin() as connection:
                    enqueue(connection, analysis_id, [shard])
                return
            time.sleep(0.5)


def _idle(timestamp: int) -> None:
    """See `Worker._app`."""
