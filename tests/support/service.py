"""The fixture `serve`, for tests that look inside the service. This is a pytest plugin."""

import logging
import threading
from contextlib import ExitStack

import pytest

from ppneo.store.database import Database
from ppneo.sync.options import Options
from ppneo.sync.service import Service, Tuning
from tests.support.plans import NOW
from tests.support.processes import eventually


@pytest.fixture
def serve(graph, caplog):
    """Starts the service on a thread of this process, and waits until it has caught up. It may log no error.

    The service that it returns has three more methods: `metric(name)`, `others_commits()` and `stop()`.
    """

    def start(options=None, until_whole=True, **tuning):
        database = stack.enter_context(Database(graph.address))
        service = Service(database, options or Options(NOW), Tuning(every=0.05, **tuning))
        thread = threading.Thread(target=service.run)

        def metric(name):
            return service.monitor.registry.get_sample_value(f"ppneo_{name}")

        def stop():
            service.stopping.set()
            thread.join()

        def others_commits():
            return eventually(service._lease.commits.of_others)

        service.metric, service.stop, service.others_commits = metric, stop, others_commits
        thread.start()
        stack.callback(service.stop)
        eventually(lambda: service.metric("sweeps_total") and not service.metric("backlog"))
        if until_whole:
            eventually(graph.is_whole)
        return service

    with ExitStack() as stack:
        yield start
    assert not [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]
