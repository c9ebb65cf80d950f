"""A SQL table or view. The database does the counting.

Drivers' messages quote hosts, users and sometimes passwords, so none is ever passed on.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import sqlalchemy as sql

from reportgen.errors import MachineError, ReportgenError, quoted, suggestion
from reportgen.sources.source import CHUNK_ROWS, Progress, Source
from reportgen.sources.tally import Chunk, Tallies, encode
from reportgen.spec.source import Database


class DatabaseTable(Source):
    def __init__(self, options: Database, id_columns: Sequence[str] = ()) -> None:
        super().__init__(f"table {options.table}")
        self._options, self._id = options, id_columns
        with self._connect() as connection:
            inspector = sql.inspect(connection)
            if not inspector.has_table(options.table, options.namespace):
                known = inspector.get_table_names(options.namespace) + inspector.get_view_names(options.namespace)
                remedy = suggestion(options.table, known) if known else "check the database and data.database.schema"
                raise self.error(None, f"there is no table or view {quoted(options.table)}; {remedy}")
            self.headers = [column["name"] for column in inspector.get_columns(options.table, options.namespace)]

    def _engine(self) -> sql.Engine:
        variable = self._options.url_env
        if not os.environ.get(variable):
            raise self.error(None, f"the environment variable {variable} is not set; set it to the database's URL")
        try:
            url = sql.make_url(os.environ[variable])
            if url.drivername in ("postgres", "postgresql"):
                url = url.set(drivername="postgresql+psycopg")
            file = url.database if url.get_backend_name() == "sqlite" and "uri" not in url.query else None
            if file and not os.path.isfile(file):  # connecting would create it
                raise self.error(None, f"the SQLite file that {variable} names does not exist; check its path")
            return sql.create_engine(url, poolclass=sql.NullPool)
        except ImportError as error:
            package = '"psycopg[binary]"' if error.name in (None, "psycopg") else error.name
            raise MachineError(f"{self.name}: its database driver is missing; run: pip install {package}") from None
        except (sql.exc.SQLAlchemyError, ValueError):
            message = (
                f"{variable} does not hold a URL for an installed SQLAlchemy dialect; see docs/data.md for the form"
            )
            raise self.error(None, message) from None

    @contextmanager
    def _connect(self) -> Iterator[sql.Connection]:
        engine = self._engine()
        try:
            with engine.connect() as connection:
                if engine.dialect.name == "postgresql":
                    connection.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
                yield connection
        except ReportgenError:
            raise
        except Exception as error:
            raise self.error(
                None,
                f"the database could not be read ({type(error).__name__}); check that it is running, "
                f"that the URL in {self._options.url_env} is right, and that its user may read the table",
            ) from None

    def _check_id(self, connection: sql.Connection, table: sql.TableClause) -> None:
        columns: list[sql.ColumnClause[object]] = []
        for name in self._id:
            if (header := self.find(name)) is None:
                raise self.error(
                    None, f"there is no column {quoted(name)} for data.id; {suggestion(name, self.headers)}"
                )
            columns.append(sql.column(sql.quoted_name(header, True)))
        rows, remedy = sql.func.count(), "name a view that has one row for each person"
        unnamed = sql.select(rows).select_from(table).where(sql.or_(*(column.is_(None) for column in columns)))
        if count := connection.scalar(unnamed):
            raise self.error(None, f"data.id is missing in {count:,} of its rows; {remedy}")
        shared = sql.select(*columns).select_from(table).group_by(*columns).having(rows > 1).subquery()
        if count := connection.scalar(sql.select(rows).select_from(shared)):
            raise self.error(None, f"data.id is repeated, for {count:,} of its values; {remedy}")

    def fill(self, tallies: Tallies, progress: Progress) -> None:
        schema = self._options.namespace and sql.quoted_name(self._options.namespace, True)
        table = sql.table(sql.quoted_name(self._options.table, True), schema=schema)
        with self._connect() as connection:
            if self._id:
                self._check_id(connection, table)
            for done, question in enumerate(tallies.questions, 1):
                columns: list[sql.ColumnClause[object]] = [sql.column(sql.quoted_name(n, True)) for n in question]
                query = sql.select(*columns, sql.func.count()).select_from(table).group_by(*columns)
                for batch in connection.execute(query.execution_options(yield_per=CHUNK_ROWS)).partitions():
                    *cells, copies = zip(*batch, strict=True)
                    encoded = dict(zip(question, map(encode, cells), strict=True))
                    tallies.add(Chunk(encoded, np.zeros(len(batch), dtype=np.int64), np.array(copies)), question)
                progress(done / len(tallies.questions))
        # Other databases may not give all the queries one snapshot.
        if len({int(tallies.tally(question).rows.sum()) for question in tallies.questions}) > 1:
            raise self.error(None, "the table changed while it was being counted; run again, or use a copy of it")
