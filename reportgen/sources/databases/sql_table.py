"""A SQL table or view, counted with one GROUP BY for each question."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import sqlalchemy as sql

from reportgen.errors import ReportgenError, quoted
from reportgen.sources.databases.cells import encode_cells
from reportgen.sources.databases.dialects import column_types
from reportgen.sources.databases.engines import FILE_DATABASES, open_engine
from reportgen.sources.databases.sql_queries import Queries
from reportgen.sources.databases.table import GLANCE_ROWS, CountedTable
from reportgen.sources.source import CHUNK_ROWS, Progress
from reportgen.sources.tally import Question, Tallies
from reportgen.spec.source import Database


class SqlTable(CountedTable):
    def __init__(self, options: Database, id_columns: Sequence[str] = ()) -> None:
        super().__init__(options, id_columns)
        self._engine = open_engine(options)
        with self._connect() as connection:
            table = self._table_name(sql.inspect(connection))
            types = column_types(connection, table, options.namespace)
            self._queries = Queries(connection.dialect, table, options.namespace, types)
        self.headers = list(map(str, types))

    def _table_name(self, inspector: sql.Inspector) -> str:
        table, schema = self.options.table, self.options.namespace
        if inspector.has_table(table, schema):
            return table
        try:
            known = inspector.get_table_names(schema) + inspector.get_view_names(schema)
        except sql.exc.DBAPIError:  # there is no such schema
            known = []
        if table not in known and "." in table:
            message = f"there is no table or view {quoted(table)}; put its schema under data.database.schema"
            raise self.error(None, message)
        if table not in known:
            raise self.no_such_table(table, known)
        return known[known.index(table)]  # marked for quoting, as a name in lower case is in Oracle

    @contextmanager
    def _connect(self) -> Iterator[sql.Connection]:
        dialect, variable = self._engine.dialect.name, self.options.url_env
        remedy = f"check that it is running, and the host, port, user, password and database in {variable}"
        if kind := FILE_DATABASES.get(dialect):
            remedy = f"check that {variable} names a {kind} file that you may read, and that no program has it locked"
        try:
            with self._engine.connect() as connection:
                if not kind:
                    remedy = "check that its user may read the table, and that the connection holds"
                if dialect == "postgresql":
                    connection.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
                yield connection
        except (ReportgenError, MemoryError):
            raise
        except Exception as error:
            if isinstance(error, sql.exc.DataError | OverflowError):
                remedy = "a used column holds a value such as an infinite date; name a view that converts it"
            raise self.error(None, f"the database could not be read ({type(error).__name__}); {remedy}") from None

    def _check_sizes(self, connection: sql.Connection, questions: Sequence[Question]) -> None:
        """Refuse what is plainly too fine before the whole table is grouped."""
        most, queries = self.most_combinations, self._queries
        if _number(connection, queries.rows(most + 1)) <= most:
            return
        for question in questions:
            if 2 * _number(connection, queries.combinations(question, GLANCE_ROWS)) > GLANCE_ROWS:
                self.check_size(question, _number(connection, queries.combinations(question, most + most // 2)))

    def fill(self, tallies: Tallies, progress: Progress) -> None:
        queries = self._queries
        with self._connect() as connection:
            self._check_sizes(connection, tallies.questions)
            if ids := self.id_headers():
                self.check_ids(_number(connection, queries.missing(ids)), _number(connection, queries.repeated(ids)))
            for done, question in enumerate(tallies.questions, 1):
                query = queries.tally(question, self.most_combinations + 1).execution_options(yield_per=CHUNK_ROWS)
                with connection.execute(query) as result:
                    for batch in result.partitions(CHUNK_ROWS):
                        rows, *cells = zip(*batch, strict=True)
                        columns = {
                            name: encode_cells(column, queries.fields[name].reader)
                            for name, column in zip(question, cells, strict=True)
                        }
                        self.receive(tallies, question, columns, np.array(rows, dtype=np.int64))
                progress(done / len(tallies.questions))
        self.check_totals(tallies)


def _number(connection: sql.Connection, query: sql.Executable) -> int:
    return int(connection.scalar(query))
