import pytest

from reportgen.sources import delimited


@pytest.fixture
def study(tmp_path, write_spec):
    """Writes a data file, if given its text, and a spec that tabulates `ate` against `ill`."""

    def write(content=None, name="d.csv", exposures=({"column": "ate"},), keys=(), **data):
        if content is not None:
            (tmp_path / name).write_text(content, "utf-8")
        return write_spec(data={"file": name, **data}, outcome={"column": "ill"}, exposures=exposures, **dict(keys))

    return write


@pytest.fixture(params=["csv module", "arrow"])
def either_parser(request, monkeypatch):
    if request.param == "arrow":
        monkeypatch.setattr(delimited, "ARROW_FROM_CHARACTERS", 0)
        monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 60)
