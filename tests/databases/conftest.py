import pytest

from tests.databases.stores import KINDS, Store, database


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_grpc_proxy", "localhost,127.0.0.1")


@pytest.fixture(params=KINDS)
def store(request, tmp_path, monkeypatch):
    made = Store(request.param, tmp_path)
    monkeypatch.setenv("STUDY_DB", made.url)
    yield made
    made.close()


@pytest.fixture
def spec(write_spec):
    """Of a table with the columns `ill` and `x`."""

    def write(table, data=None, schema=None, **keys):
        data = {"database": database(table, **({"schema": schema} if schema else {})), **(data or {})}
        return write_spec(data=data, **{"outcome": {"column": "ill"}, "exposures": [{"column": "x"}], **keys})

    return write
