"""A Spark table or view, counted on the cluster with all the questions in one scan."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa

from reportgen.errors import quoted
from reportgen.sources.arrow_cells import encode_arrow, encode_field
from reportgen.sources.databases.cells import encode_cells
from reportgen.sources.databases.spark_connection import NOT_FOUND, Connection, condition, connect
from reportgen.sources.databases.spark_queries import NESTED, Places, SparkQueries, name_parts, qualified, scans
from reportgen.sources.databases.table import GLANCE_ROWS, CountedTable
from reportgen.sources.source import CHUNK_ROWS, Progress
from reportgen.sources.tally import Encoded, Question, Tallies
from reportgen.spec.source import Database

_MARGIN = 1.3  # six standard errors of an estimated size; nearer the limit, the exact count decides


class SparkTable(CountedTable):
    def __init__(self, options: Database, id_columns: Sequence[str] = ()) -> None:
        super().__init__(options, id_columns)
        self._parts = [*(name_parts(options.namespace) if options.namespace else ()), *name_parts(options.table)]
        with connect(options) as connection:
            self._columns = self._describe(connection)
        self.headers = [name for name, _ in self._columns]
        self._queries = SparkQueries(qualified(self._parts), [kind for _, kind in self._columns])

    def _describe(self, connection: Connection) -> list[tuple[str, str]]:
        try:
            return connection.columns(qualified(self._parts))
        except Exception as error:
            if not condition(error).startswith(NOT_FOUND):
                raise
        *schema, name = self._parts
        known = []
        with suppress(Exception):  # there may be no such schema
            known = [row[1] for row in connection.rows(f"SHOW TABLES{f' IN {qualified(schema)}' if schema else ''}")]
        raise self.no_such_table(name, known)

    def _places(self, question: Question) -> Places:
        return tuple(sorted(map(self.headers.index, question)))

    def _check_sizes(self, connection: Connection, asked: Mapping[Places, Sequence[Question]]) -> None:
        """Refuse what is plainly too fine before the cluster shuffles it."""
        (glanced,) = connection.rows(self._queries.sizes(list(asked), GLANCE_ROWS))
        if varied := [places for places, size in zip(asked, glanced, strict=True) if 2 * size > GLANCE_ROWS]:
            (sizes,) = connection.rows(self._queries.sizes(varied))
            for places, size in zip(varied, sizes, strict=True):
                self.check_size(asked[places][0], int(size / _MARGIN))

    def fill(self, tallies: Tallies, progress: Progress) -> None:
        asked: dict[Places, list[Question]] = {}
        for question in tallies.questions:
            asked.setdefault(self._places(question), []).append(question)
        planned = scans(asked)
        with connect(self.options) as connection:
            self._check_sizes(connection, asked)
            if ids := self.id_headers():
                self.check_ids(*connection.rows(self._queries.ids(self._places(ids)))[0])
            for done, scan in enumerate(planned, 1):
                for batch in _gathered(connection.batches(self._queries.tallies(scan))):
                    self._take(tallies, batch, [asked[places] for places in scan])
                progress(done / len(planned))
            if self._describe(connection) != self._columns:  # they were named by position
                raise self.changed()
        self.check_totals(tallies)

    def _take(self, tallies: Tallies, batch: Any, answered: Sequence[Sequence[Question]]) -> None:
        which = batch["question"].to_numpy()
        for index in np.unique(which):
            part, questions = batch.take(np.flatnonzero(which == index)), answered[index]
            columns = {header: self._encoded(part, header) for header in questions[0]}
            for question in questions:
                self.receive(tallies, question, columns, part["n"].to_numpy())

    def _encoded(self, batch: Any, header: str) -> Encoded:
        place = self.headers.index(header)
        column, kind = batch[f"v{place}"].combine_chunks(), self._columns[place][1]
        if kind in NESTED:
            return encode_cells(column.to_pylist(), json.loads)
        if pa.types.is_binary(column.type) or pa.types.is_large_binary(column.type):
            if kind != "binary":
                with suppress(pa.ArrowInvalid):  # Spark's strings need not be UTF-8
                    return encode_arrow(column.cast(pa.string()))
            return encode_cells(column.to_pylist())
        try:
            return encode_field(column, batch.schema.field(f"v{place}"))
        except (OverflowError, ValueError):
            message = f"column {quoted(header)} holds a date outside the years 1 to 9999; name a view that corrects it"
            raise self.error(None, message) from None


def _gathered(batches: Iterator[Any]) -> Iterator[Any]:
    """Spark sends a batch or more for each partition, however few its rows."""
    held, rows = [], 0
    for batch in batches:
        held.append(batch)
        rows += len(batch)
        if rows >= CHUNK_ROWS:
            yield pa.concat_tables(held)
            held, rows = [], 0
    if rows:
        yield pa.concat_tables(held)
