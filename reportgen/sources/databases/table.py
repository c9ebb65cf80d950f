"""What SQL databases and Spark have in common: the URL, the checks and the limit on size.

Drivers' messages quote hosts, users, passwords and people's values, so none is ever passed on.
"""

import os
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.errors import InputError, Problem, quoted, suggestion
from reportgen.sources.source import Source
from reportgen.sources.tally import Chunk, Encoded, Question, Tallies
from reportgen.spec.source import Database

MOST_COMBINATIONS = 10_000_000  # for one table or model
GLANCE_ROWS = 20_000  # a question is sized before it is counted if most of these differ


def name_of(options: Database) -> str:
    return f"table {options.table}"


def url_of(options: Database) -> str:
    if not (url := os.environ.get(options.url_env, "").strip()):
        message = f"the environment variable {options.url_env} is not set; set it to the database's URL"
        raise InputError(Problem(name_of(options), None, message))
    return url


class CountedTable(Source):
    def __init__(self, options: Database, id_columns: Sequence[str]) -> None:
        super().__init__(name_of(options))
        self.options, self._id_columns = options, id_columns
        self.most_combinations = MOST_COMBINATIONS
        self._received: Counter[Question] = Counter()

    def no_such_table(self, name: str, known: Sequence[str]) -> InputError:
        remedy = suggestion(name, known) if known else "check the database and data.database.schema"
        return self.error(None, f"there is no table or view {quoted(name)}; {remedy}")

    def id_headers(self) -> Question:
        headers = []
        for name in self._id_columns:
            if (header := self.find(name)) is None:
                remedy = suggestion(name, self.headers)
                raise self.error(None, f"there is no column {quoted(name)} for data.id; {remedy}")
            headers.append(header)
        return tuple(dict.fromkeys(headers))

    def check_ids(self, missing: int, repeated: int) -> None:
        remedy = "name a view that has one row for each person"
        if missing:
            raise self.error(None, f"data.id is missing in {missing:,} of its rows; {remedy}")
        if repeated:
            raise self.error(None, f"data.id is repeated, for {repeated:,} of its values; {remedy}")

    def check_size(self, question: Question, combinations: int) -> None:
        if combinations > self.most_combinations:
            raise self.error(
                None,
                f"one table or model needs the columns {', '.join(map(quoted, question))}, which have more than "
                f"{self.most_combinations:,} distinct combinations of values; name a view that rounds or groups the "
                "finest of them, such as age in whole years (cuts, derive and include apply only after the counting)",
            )

    def receive(self, tallies: Tallies, question: Question, columns: Mapping[str, Encoded], rows: Integers) -> None:
        """Take some of a question's combinations, with the number of rows that hold each."""
        self._received[question] += len(rows)
        self.check_size(question, self._received[question])
        tallies.add(Chunk(columns, np.zeros(len(rows), dtype=np.int64), rows), question)

    def changed(self) -> InputError:
        return self.error(None, "the table changed while it was being counted; run again, or use a copy of it")

    def check_totals(self, tallies: Tallies) -> None:
        """Not every database gives all the queries one snapshot."""
        if len({int(tallies.tally(question).rows.sum()) for question in tallies.questions}) > 1:
            raise self.changed()
