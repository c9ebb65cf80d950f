"""Which package to install for a database's URL."""

from importlib.util import find_spec

import sqlalchemy as sql

# By the name that follows + in a URL, for the dialects that come with SQLAlchemy.
_DRIVERS = {
    "psycopg": '"psycopg[binary]"',
    "psycopg2": "psycopg2-binary",
    "pg8000": "pg8000",
    "mysqldb": "mysqlclient",
    "pymysql": "pymysql",
    "mysqlconnector": "mysql-connector-python",
    "mariadbconnector": "mariadb",
    "pyodbc": "pyodbc",
    "pymssql": "pymssql",
    "mssqlpython": "mssql-python",
    "oracledb": "oracledb",
    "cx_oracle": "cx_Oracle",
    "pysqlcipher": "sqlcipher3",
}
_DIALECTS = {
    "duckdb": "duckdb duckdb-engine",
    "snowflake": "snowflake-sqlalchemy",
    "bigquery": "sqlalchemy-bigquery",
    "databricks": "databricks-sqlalchemy",
    "redshift": "sqlalchemy-redshift",
    "trino": "trino",
}


def with_usual_driver(url: sql.URL) -> sql.URL:
    """Where the URL names no driver, the one that reportgen's extra installs."""
    if url.drivername in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername in ("mysql", "mariadb") and not find_spec("MySQLdb") and find_spec("pymysql"):
        return url.set(drivername=f"{url.drivername}+pymysql")
    return url


def install_command(url: sql.URL) -> str | None:
    if url.drivername in ("mysql", "mariadb"):
        return "pip install pymysql (or, if you have a C compiler: pip install mysqlclient)"
    try:
        package = _DIALECTS.get(url.get_backend_name()) or _DRIVERS.get(url.get_dialect().driver)
    except (sql.exc.SQLAlchemyError, ImportError):
        return None
    return package and f"pip install {package}"
