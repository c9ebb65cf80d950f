"""Oracle and SQL Server, for which the statements are compiled but not run."""

import sqlalchemy as sql
from sqlalchemy.dialects import mssql, oracle

from reportgen.sources.databases.sql_queries import Queries


def compiled(query, dialect):
    return " ".join(str(query.compile(dialect=dialect, compile_kwargs={"literal_binds": True})).split())


def test_oracle_names_are_quoted_only_as_they_are_stored():
    dialect = oracle.dialect()
    stored = {"ILL": oracle.NUMBER(), "lower": oracle.NUMBER(), "ORDER": oracle.DATE(), "Home town": oracle.VARCHAR2(9)}
    reflected = {dialect.normalize_name(name): kind for name, kind in stored.items()}
    queries = Queries(dialect, "visits", "study", reflected)
    text = compiled(queries.tally(tuple(map(str, reflected)), 9), dialect)
    assert text.startswith('SELECT count(*) AS reportgen_rows, ill AS reportgen_0, "lower" AS reportgen_1')
    assert (
        'FROM study.visits GROUP BY ill, "lower", "ORDER", "Home town", nlssort("Home town", \'NLS_SORT=BINARY\')'
        in text
    )
    assert "WHERE ill IS NULL" in compiled(queries.missing(("ill",)), dialect)


def test_sql_server_groups_text_by_its_bytes_and_reads_real_as_typed():
    dialect = mssql.dialect()
    queries = Queries(
        dialect, "visits", "health.dbo", {"town": mssql.NVARCHAR(9), "dose": mssql.REAL(), "n": sql.INT()}
    )
    text = compiled(queries.tally(("town", "dose", "n"), 9), dialect)
    assert text.endswith("FROM health.dbo.[visits] GROUP BY [town], CAST([town] AS VARBINARY(max)), [dose], [n]")
    assert queries.fields["dose"].reader(0.699999988079071) == 0.7
