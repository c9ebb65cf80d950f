"""Numbers are read by the column, and must mean what they would if they were read one at a time."""

import datetime
import random
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import reportgen
from reportgen.data.gather import gather
from reportgen.sources.arrow_cells import encode_arrow
from reportgen.sources.arrow_numerals import ArrowCells
from reportgen.sources.column import Column
from reportgen.sources.tally import Chunk, Tallies
from reportgen.sources.value_store import ValueStore
from reportgen.sources.values import read_number, value_of
from reportgen.spec import load
from tests.data.studies import study_of
from tests.helpers import first, refusal


def texts(count):
    generator = random.Random(1)
    odd = ["", " 7", "007", "1e3", "+1", "1.", ".5", "-", "1.2.3", "1,234.5", "nan", "inf", "１２", "9" * 20, "1\n"]
    made = [f"{generator.gauss(0, 10 ** generator.randrange(5)):.{generator.randrange(6)}f}" for _ in range(count)]
    return odd + [text.replace(".", generator.choice(".,")) for text in made if float(text)]


MOMENTS = [
    datetime.datetime(1790, 1, 1) + datetime.timedelta(hours=11_000 * n, seconds=n % 3 * 0.5) for n in range(340)
]
DATE_TEXTS = [moment.isoformat(" T"[n % 2])[: (10, 16, 19, 26, 13)[n % 5]] for n, moment in enumerate(MOMENTS)]
DIGITS = ["0", "10", "-10.0", "9.99", "0.10", *(f"{n / 8:.{n % 4}f}" for n in range(8, 300)), "-0.25"]
CELLS = {
    "text": texts(500),
    "bare digits": ["", "007", "-01", "00.5", ".5", "-.5", "1.", "9" * 16, "0." + "1" * 31, *DIGITS],
    "floats": [None, 1e300, float("nan"), 1e-9, *(n / 7 for n in range(300))],
    "integers": [None, 2**62 + 1, *range(-150, 150)],
    "timestamps": [None, *MOMENTS],
    "dates": [None, *(moment.date() for moment in MOMENTS)],
    "dates as text": ["", "7", *DATE_TEXTS],
    "an impossible date": ["2023-02-29", *DATE_TEXTS],
    "words": [f"word {n}" for n in range(300)],
}


@pytest.mark.parametrize("wrap", [list, lambda cells: ArrowCells(pa.array(cells))], ids=["python", "arrow"])
@pytest.mark.parametrize("cells", CELLS.values(), ids=CELLS)
def test_every_cell_comes_back_as_it_went_in(wrap, cells):
    store = ValueStore()
    codes = np.concatenate([store.add(wrap(cells)), store.add(wrap(cells))])
    values, places = store.settle()
    assert [values[place] for place in places[codes]] == [value_of(cell) for cell in cells * 2]
    assert len(values) == len(set(map(value_of, cells)))


@pytest.mark.parametrize("mark", ".,")
def test_numbers_by_the_column_match_numbers_by_the_cell(mark):
    store = ValueStore()
    store.add(texts(500))
    values = store.settle()[0]
    expected = [read_number(value.text, mark) for value in values]
    expected = [float(Decimal("NaN") if number is None else number) for number in expected]
    np.testing.assert_array_equal(Column("z", values, mark, None, True).numbers, expected)


@pytest.mark.parametrize("answers", [["Y", "N"], ["1", "0", ""], ["", "no"], [""], ["é", "", ""], ["Y", None]])
def test_short_answers_are_encoded_as_they_are(answers):
    cells = random.Random(1).choices(answers, k=2000)
    codes, distinct = encode_arrow(pa.array(["header", *cells, "footer"])[1:-1])
    assert [distinct[code] for code in codes] == cells and len(distinct) == len(set(answers))


def test_tallies_stay_small_when_values_repeat():
    generator, tallies = np.random.default_rng(1), Tallies([("z",)])
    for start in range(0, 600_000, 10_000):
        cells = generator.integers(0, 3000, 10_000)
        tallies.add(Chunk({"z": (np.arange(10_000), cells)}, np.arange(start, start + 10_000)))
    tally = tallies.tally(("z",))
    assert tally.rows.sum() == 600_000 and len(tally.rows) < 30_000


@pytest.mark.parametrize("kind", ["csv", "semicolons", "parquet"])
def test_a_large_file_of_measurements_against_numpy(tmp_path, kind):
    generator, size = np.random.default_rng(2), 60_000
    frame = pd.DataFrame({name: generator.integers(0, 2, size) for name in ("ill", "x")})
    frame["z"] = generator.normal(0, 30, size).round(4)
    frame["w"] = np.where(generator.random(size) < 0.1, np.nan, generator.lognormal(3, 1, size))
    name = "d.parquet" if kind == "parquet" else "d.csv"
    if kind == "parquet":
        frame.to_parquet(tmp_path / name)
    else:
        frame.to_csv(tmp_path / name, index=False, **({"sep": ";", "decimal": ","} if kind == "semicolons" else {}))
    exposures = [{"column": "high", "adjust_for": "z"}]
    keys = {"derive": {"high": "z + w > 20"}, "exposures": exposures, "characteristics": ["z", "w"]}
    data = gather(load(study_of(tmp_path, data={"file": name}, **keys)))
    for described, column in zip(data.characteristics, ("z", "w"), strict=True):
        for summary, values in ((described.everyone, frame[column]), (described.cases, frame[column][frame.ill == 1])):
            expected = np.percentile(values.dropna(), [25, 50, 75], method="averaged_inverted_cdf")
            assert summary.quartiles == pytest.approx(expected, rel=1e-15) and summary.missing == values.isna().sum()
    complete, model = frame.dropna(), data.exposures[0].models[-1].data()
    assert data.exposures[0].counts.levels[1].cases == ((complete.z + complete.w > 20) & (complete.ill == 1)).sum()
    assert len(model.cases) == len(set(zip(complete.z, complete.z + complete.w > 20, strict=True)))
    assert model.covariates[:, 0] @ model.cases == pytest.approx(complete.z[complete.ill == 1].sum())


def test_a_fault_deep_in_a_large_file_has_its_row(tmp_path):
    values = [n / 8 for n in range(40_000)]
    values[31_234] = values[39_000] = "n.d."
    exposure = {"column": "z", "exposed": {"from": 100}, "unexposed": {"below": 100}}
    assert "'n.d.' (2 rows, first at row 31236)" in refusal(study_of(tmp_path, {"z": values}, exposures=[exposure]))
    spec = study_of(tmp_path, data={"missing": "n.d."}, exposures=[exposure])
    assert first(reportgen.analyse(spec)).table.cells == (19_600, 19_598, 400, 400)


@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_a_large_file_of_timestamps_against_pandas(tmp_path, kind):
    generator, size = np.random.default_rng(3), 30_000
    frame = pd.DataFrame({name: generator.integers(0, 2, size) for name in ("ill", "x")})
    frame["seen"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(generator.integers(0, 10**7, size), "s")
    frame.loc[:99, "seen"] = pd.Timestamp("2024-04-01")
    getattr(frame, f"to_{kind}")(tmp_path / f"d.{kind}", index=False)
    missing = "2024-04-01 00:00:00"
    data = {"file": f"d.{kind}", "missing": missing, "include": {"copy": {"from": "2024-02-03 04:05"}}}
    flow = gather(load(study_of(tmp_path, data=data, derive={"copy": "coalesce(seen, None)"}))).flow
    assert (flow.exclusions[0].outside, flow.exclusions[0].missing) == ((frame.seen < "2024-02-03 04:05").sum(), 100)
