"""Stata, SPSS, SAS and Parquet."""

import datetime
import struct
import uuid

import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
from pyarrow import parquet

import reportgen
from reportgen.sources import labelled
from reportgen.sources.open_source import open_file
from reportgen.spec.source import FileOptions
from tests.helpers import ROOT, first, refusal
from tests.sources.people import PEOPLE, TABLE, table, warned

FRAME = pd.DataFrame(PEOPLE, columns=["id", "ill", "ate"])
SAS = ROOT.parent / "shared/cases/exports/sas_catalog_ignored"
DAY, MOMENT = datetime.date(2024, 6, 1), datetime.datetime(2024, 6, 1, 18, 30)
DAYS, SPSS_SECONDS = 23_528, 13_936_579_200  # to 1 June 2024, from 1 January 1960 and 14 October 1582
WRITERS = {"dta": pyreadstat.write_dta, "sav": pyreadstat.write_sav, "xpt": pyreadstat.write_xport}


def first_cell(path):
    return open_file(path, FileOptions()).head()[0][1][0]


@pytest.mark.parametrize(
    ("extension", "shown", "stored", "expected"),
    [
        ("dta", "%td", DAYS, DAY),
        ("dta", "%tdDD/NN/CCYY", DAYS, DAY),
        ("dta", "%tc", (DAYS * 86_400 + 66_600) * 1000, MOMENT),
        ("dta", "%tcHH:MM", 66_600_000, MOMENT.time()),
        ("dta", "%9.0g", DAYS, DAYS),
        ("sav", "EDATE10", SPSS_SECONDS, DAY),
        ("sav", "DATETIME20", SPSS_SECONDS + 66_600, MOMENT),
        ("sav", "TIME8", 66_600, MOMENT.time()),
        ("sav", "TIME8", 91_800, "25:30:00"),
        ("xpt", "DATE9.", DAYS, DAY),
        ("xpt", "DATETIME20.", DAYS * 86_400 + 66_600, MOMENT),
    ],
)
def test_dates_and_times(tmp_path, extension, shown, stored, expected):
    path = tmp_path / f"d.{extension}"
    WRITERS[extension](pd.DataFrame({"seen": [float(stored)]}), path, variable_format={"seen": shown})
    assert first_cell(path) == expected


def test_an_impossible_date_is_named(study, tmp_path):
    frame = FRAME.assign(seen=[float(DAYS)] * 19 + [99_999_999.0])
    pyreadstat.write_dta(frame, tmp_path / "d.dta", variable_format={"seen": "%td"})
    assert table(study(name="d.dta")) == (TABLE, 20)
    keys = {"name": "d.dta", "keys": {"characteristics": ["seen"]}}
    assert "d.dta:20: column 'seen' holds 99999999, which is not a possible date" in warned(study(**keys))
    assert table(study(**keys, missing=[99_999_999])) == (TABLE, 20)


@pytest.mark.parametrize("extension", WRITERS)
def test_reading_in_parts_and_skipping_rows(study, tmp_path, monkeypatch, extension):
    monkeypatch.setattr(labelled, "CHUNK_CELLS", 0)
    WRITERS[extension](pd.concat([FRAME[["ill", "ate"]]] * 125), tmp_path / f"d.{extension}")
    assert table(study(name=f"d.{extension}")) == ((1000, 500, 375, 625), 2500)
    assert table(study(name=f"d.{extension}", skip_rows=[1], last_row=20)) == ((7, 4, 3, 5), 19)


def test_the_case_weight_of_an_spss_file(study, tmp_path, cli):
    path = tmp_path / "d.sav"
    frame = FRAME.value_counts(["ill", "ate"]).reset_index(name="Respondents_counted")
    frame.insert(0, "place", "x" * 20)
    pyreadstat.write_sav(frame, path, column_labels={"place": "Where"})
    assert table(study(name="d.sav")) == ((1, 1, 1, 1), 4)
    content = bytearray(path.read_bytes())
    struct.pack_into("<i", content, 76, 6)  # the long string takes three places
    path.write_bytes(content)
    assert "cases by 'Respondents_counted'" in warned(study(name="d.sav"))
    assert table(study(name="d.sav", weight="Respondents_counted")) == (TABLE, 20)
    assert "  weight: Respondents_counted" in cli("init", path, "-o", "-").stdout


@pytest.mark.skipif(not SAS.exists(), reason="needs SAS files, which only SAS can write")
def test_a_sas_catalog(study):
    data = str(SAS / "data.sas7bdat")
    assert table(study(name=data, catalog=str(SAS / "formats.sas7bcat"))) == ((20, 10, 8, 22), 60)
    assert "data.catalog" in warned(study(name=data))


def test_a_sas_format_with_no_catalog_is_named(study, tmp_path):
    frame = FRAME.assign(ate=(FRAME.ate == "yes").astype(float))
    pyreadstat.write_xport(frame, tmp_path / "d.xpt", variable_format={"ate": "ATEFMT."})
    assert "the SAS format ATEFMT" in warned(study(name="d.xpt"))
    pyreadstat.write_xport(frame, tmp_path / "d.xpt", variable_format={"ate": "BEST12."})
    assert table(study(name="d.xpt")) == (TABLE, 20)


def test_uuids_periods_and_lists_in_parquet(study, tmp_path):
    path = tmp_path / "d.parquet"
    months = pd.PeriodIndex(["2024-06", "2024-07"] * 10, freq="M")
    columns = pa.Table.from_pandas(FRAME.assign(month=months, foods=[["rice", "fish"]] * 20))
    pairs = pa.array([uuid.UUID(int=n // 2).bytes for n in range(20)], pa.binary(16)).cast(pa.uuid())
    parquet.write_table(columns.append_column("pair", pairs), path)
    assert open_file(path, FileOptions()).head()[2][1][3:] == ("2024-06", "rice, fish", str(uuid.UUID(int=1)))
    results = reportgen.analyse(study(name="d.parquet", exposures=[{"column": "ate", "stratify_by": "month"}]))
    assert [stratum.label for stratum in first(results).stratified.strata] == ["2024-06", "2024-07"]
    assert table(study(name="d.parquet", id="pair", repeats="first")) == ((4, 2, 2, 2), 10)


def test_an_impossible_date_in_parquet(study, tmp_path):
    seen = pa.array([0] * 19 + [99_999_999], pa.int32()).cast(pa.date32())
    parquet.write_table(pa.Table.from_pandas(FRAME).append_column("seen", seen), tmp_path / "d.parquet")
    assert table(study(name="d.parquet")) == (TABLE, 20)
    message = refusal(study(name="d.parquet", keys={"characteristics": ["seen"]}))
    assert "d.parquet:20: column 'seen' holds an impossible date" in message
