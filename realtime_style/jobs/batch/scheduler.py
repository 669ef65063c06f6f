"""Reaching a Dask scheduler."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from realtime_style.core.errors import SettingsError, StyleError, cause_of


def require_cluster_extra() -> Any:
    try:
        import distributed
    except ImportError as error:
        raise StyleError(
            'a scheduler needs Dask: run pip install ".[cluster]" in the clone of realtime-style '
            f"({cause_of(error)})"
        ) from error
    return distributed


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A `distributed.Client`."""
    distributed = require_cluster_extra()
    log = logging.getLogger("distributed.client")
    level = log.level
    log.setLevel(logging.CRITICAL)  # it logs tracebacks for what is reported here in a line
    try:
        with _connect(distributed, address) as client:
            yield client
    finally:
        log.setLevel(level)


def _connect(distributed: Any, address: str) -> Any:
    # With no address, Dask would start a cluster of its own.
    if not isinstance(address, str) or not address.strip():
        raise SettingsError(
            f"scheduler must be an address such as tcp://host:8786, not {address!r}"
        )

    async def knock() -> None:
        credentials = distributed.Security().get_connection_args("client")
        await (await distributed.comm.connect(address, **credentials)).close()

    try:
        # A client that fails to start can hold up Python's exit for a minute.
        distributed.utils.LoopRunner().run_sync(knock)
        return distributed.Client(address, set_as_default=False)
    except Exception as error:  # by the address's scheme, almost any
        raise StyleError(f"{address}: cannot reach the scheduler: {cause_of(error)}") from error
