"""From a URL to an engine. A database that is a file is opened read-only, so that none is created or changed."""

import os
import re
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

import sqlalchemy as sql

from reportgen.errors import InputError, MachineError, Problem
from reportgen.sources.databases.drivers import install_command, with_usual_driver
from reportgen.sources.databases.table import name_of, url_of
from reportgen.spec.source import Database

FILE_DATABASES = {"sqlite": "SQLite", "duckdb": "DuckDB"}
_NOT_A_FILE = re.compile(r":memory:|md:|motherduck:")
_DATA_FILES = (".csv", ".tsv", ".parquet", ".json")  # DuckDB shows each as a view in memory, and cannot write to it


def sqlite_uri(path: PurePath) -> str:
    text = path.as_posix()
    return f"file://{'' if text.startswith('/') else '/'}{quote(text, safe='/:')}"


def _is_sqlite_uri(url: sql.URL) -> bool:
    return "uri" in url.query and (url.database or "").startswith("file:")


def _file(url: sql.URL) -> str | None:
    if url.get_backend_name() not in FILE_DATABASES or _is_sqlite_uri(url) or _NOT_A_FILE.match(url.database or ""):
        return None
    return url.database and os.path.expanduser(url.database)


def _read_only(url: sql.URL) -> tuple[sql.URL, dict[str, Any]]:
    """The URL to use, and the driver's arguments."""
    file = _file(url)
    if url.get_backend_name() == "duckdb":
        read_only = bool(file and not file.lower().endswith(_DATA_FILES))
        return url, {"read_only": read_only, "config": {"autoinstall_known_extensions": False}}
    if url.drivername in ("sqlite", "sqlite+pysqlite"):
        if file:
            url = url.set(database=sqlite_uri(Path(file).absolute())).update_query_dict({"uri": "true"})
        if _is_sqlite_uri(url) and url.query.get("mode") != "memory":
            url = url.update_query_dict({"mode": "ro"})
    return url, {}


def open_engine(options: Database) -> sql.Engine:
    name, variable = name_of(options), options.url_env
    message = f"{variable} does not hold a URL for Spark or an installed SQLAlchemy dialect; see docs/databases.md"
    malformed = InputError(Problem(name, None, message))
    try:
        url = with_usual_driver(sql.make_url(url_of(options)))
    except (sql.exc.SQLAlchemyError, ValueError):
        raise malformed from None
    if (file := _file(url)) and not os.path.isfile(file):
        backend = url.get_backend_name()
        message = (
            f"the {FILE_DATABASES[backend]} file that {variable} names does not exist; check its path, which follows "
            f"three slashes, as in {backend}:///study.db or {backend}:////data/study.db"
        )
        raise InputError(Problem(name, None, message))
    try:
        usable, arguments = _read_only(url)
        return sql.create_engine(usable, poolclass=sql.NullPool, connect_args=arguments)
    except (ImportError, sql.exc.NoSuchModuleError) as error:
        command = install_command(url)
        if not command and not isinstance(error, ImportError):
            raise malformed from None
        remedy = f"run: {command}" if command else "install the one that SQLAlchemy lists for it"
        if isinstance(error, ModuleNotFoundError | sql.exc.NoSuchModuleError):
            raise MachineError(f"{name}: its database driver is missing; {remedy}") from None
        cause = "its database driver cannot be loaded, and may lack a system library such as unixODBC or libpq"
        raise MachineError(f"{name}: {cause}; install that, or {remedy}") from None
    except (sql.exc.SQLAlchemyError, ValueError, TypeError):
        raise malformed from None
