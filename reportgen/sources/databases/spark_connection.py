"""A connection to a Spark Connect server.

It uses the client beneath SparkSession, which streams Arrow batches and leaves a caller's own session alone.
"""

import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pyarrow as pa

from reportgen.errors import InputError, MachineError, Problem, ReportgenError
from reportgen.sources.databases.table import name_of, url_of
from reportgen.spec.source import Database

# The client's own policy retries for over ten minutes.
_RETRIES_TO_CONNECT, _RETRIES_ONCE_CONNECTED = 2, 6  # which wait 0.75 and 16 seconds in all
_CONNECT_MILLISECONDS = 10_000
NOT_FOUND = ("TABLE_OR_VIEW_NOT_FOUND", "SCHEMA_NOT_FOUND", "REQUIRES_SINGLE_PART_NAMESPACE", "CATALOG_NOT_FOUND")


def condition(error: Exception) -> str:
    """Spark's name for a failure, which unlike its message holds no address, token or data."""
    found = re.match(r"\s*(?:\([\w.$]+\) )?\[([A-Z_]+(?:\.[A-Z_]+)*)\]", str(error))
    found = found or re.search(r"status = StatusCode\.([A-Z_]+)", str(error))
    return found[1] if found else type(error).__name__


class Connection:
    def __init__(self, client: Any) -> None:
        self._client = client

    def columns(self, table: str) -> list[tuple[str, str]]:
        """Each one's name, and the name of its type."""
        fields = self._client.schema(_plan(f"SELECT * FROM {table}")).fields
        return [(field.name, field.dataType.typeName()) for field in fields]

    def batches(self, query: str) -> Iterator[Any]:
        return (part for part in self._client.to_table_as_iterator(_plan(query), {}) if isinstance(part, pa.Table))

    def rows(self, query: str) -> list[list[Any]]:
        return [list(row.values()) for batch in self.batches(query) for row in batch.to_pylist()]


def _plan(query: str) -> Any:
    from pyspark.sql.connect import proto

    return proto.Plan(root=proto.Relation(common=proto.RelationCommon(plan_id=0), sql=proto.SQL(query=query)))


def _retry(client: Any, times: int) -> None:
    from pyspark.sql.connect.client.retries import DefaultPolicy, RetryPolicy

    policy = RetryPolicy(max_retries=times, initial_backoff=250, max_backoff=8000, backoff_multiplier=2)
    policy.can_retry = DefaultPolicy().can_retry
    client.set_retry_policies([policy])


@contextmanager
def importing_pyspark() -> Iterator[None]:
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # its log lines name the host
    # With neither a script nor a prompt, as under python -c, it takes itself to be in its own tests, and exits.
    had_prompt = hasattr(sys, "ps1")
    vars(sys).setdefault("ps1", "")
    try:
        with warnings.catch_warnings(action="ignore"):  # about its support for pandas, which is not used here
            yield
    finally:
        if not had_prompt:
            del sys.ps1


def _client(options: Database) -> tuple[Any, bool]:
    """And whether its session is a new one, as against one that the URL names."""
    try:
        with importing_pyspark():
            from pyspark.sql.connect.client import DefaultChannelBuilder, SparkConnectClient
    except ImportError:
        remedy = 'pip install pyspark-client (or, beside the full pyspark: pip install "pyspark[connect]>=4")'
        raise MachineError(f"{name_of(options)}: the Spark Connect client is missing; run: {remedy}") from None
    url = "sc" + url_of(options)[2:]
    try:
        channel = DefaultChannelBuilder(url, [("grpc.min_reconnect_backoff_ms", _CONNECT_MILLISECONDS)])
        return SparkConnectClient(channel), channel.session_id is None
    except Exception:
        message = (
            f"{options.url_env} does not hold a URL for Spark Connect; write sc://host:port or "
            "sc://host:port/;use_ssl=true;token=TOKEN, with %3D for any = in the token"
        )
        raise InputError(Problem(name_of(options), None, message)) from None


@contextmanager
def _unlogged() -> Iterator[None]:
    """The client would print each failed query's message, which may quote someone's value."""
    from pyspark.logger import PySparkLogger

    loggers = [PySparkLogger.getLogger(name) for name in ("SQLQueryContextLogger", "DataFrameQueryContextLogger")]
    before = [logger.disabled for logger in loggers]
    for logger in loggers:
        logger.disabled = True
    try:
        yield
    finally:
        for logger, was_disabled in zip(loggers, before, strict=True):
            logger.disabled = was_disabled


@contextmanager
def connect(options: Database) -> Iterator[Connection]:
    (client, is_new), connected = _client(options), False
    try:
        _retry(client, _RETRIES_TO_CONNECT)
        client.get_configs("spark.sql.session.timeZone")  # any small request shows whether the server answers
        connected = True
        _retry(client, _RETRIES_ONCE_CONNECTED)
        with _unlogged():
            yield Connection(client)
    except (ReportgenError, MemoryError):
        raise
    except Exception as error:
        message = (
            f"Spark could not count it ({condition(error)}); check that its user may read it, and see the server's log"
            if connected
            else f"the Spark Connect server could not be reached, or refused ({condition(error)}); check that it is "
            f"running, and the host, port, use_ssl and token in {options.url_env}"
        )
        raise InputError(Problem(name_of(options), None, message)) from None
    finally:
        _retry(client, 0)
        if connected and is_new:
            with suppress(Exception):  # this also stops a query that is still running
                client.release_session()
        client.close()
