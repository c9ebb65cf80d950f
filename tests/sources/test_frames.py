"""A DataFrame in place of a file, and a dict in place of a spec."""

import datetime
import json

import numpy as np
import pandas as pd
import pytest

import reportgen
from tests.helpers import first, typed
from tests.sources.people import LINE_LIST, PEOPLE, TABLE, table, warned

FRAME = pd.DataFrame(PEOPLE, columns=["id", "ill", "ate"])
ATE = FRAME.ate == "yes"
SPEC = {"title": "A study", "design": "cohort", "outcome": {"column": "ill"}, "exposures": [{"column": "ate"}]}


def with_exposure(**keys):
    return SPEC | {"exposures": [{"column": "ate", **keys}]}


def refused(spec, frame):
    with pytest.raises(reportgen.InputError) as caught:
        reportgen.analyse(spec, data=frame)
    return str(caught.value)


@pytest.mark.parametrize("kind", ["boolean", "Int8", "Float32", "float64", "object", "category", "bool[pyarrow]"])
def test_yes_and_no_of_any_type_with_a_missing_value(kind):
    ate = ATE.astype("boolean").mask(FRAME.id == 101).astype(kind)
    assert table(SPEC, data=FRAME.assign(ate=ate)) == ((7, 4, 3, 5), 20)


@pytest.mark.parametrize("kind", ["string", "object", "category", "string[pyarrow]"])
def test_text_of_any_type(kind):
    assert table(SPEC, data=FRAME.assign(ate=FRAME.ate.mask(FRAME.id == 101).astype(kind))) == ((7, 4, 3, 5), 20)


@pytest.mark.parametrize("kind", ["float32", "Float32", "float32[pyarrow]", "float16", "float64"])
@pytest.mark.parametrize("as_category", [False, True])
def test_short_floats_keep_their_side_of_a_cut(kind, as_category):
    ate = pd.Series(np.where(ATE, 0.7, 0.5)).astype(kind)
    spec = with_exposure(exposed={"from": np.float32(0.7)}, unexposed={"below": 0.7})
    assert (
        table(spec, data=FRAME.assign(ate=ate.astype("category") if as_category and kind != "float16" else ate))[0]
        == TABLE
    )


@pytest.mark.parametrize(
    "convert",
    [
        lambda days: days,
        lambda days: days.dt.date,
        lambda days: days.dt.to_period("D"),
        lambda days: days.dt.tz_localize("Asia/Tokyo"),
        lambda days: days.astype("category"),
        lambda days: days.astype("timestamp[s][pyarrow]"),
    ],
)
def test_dates(convert):
    days = pd.to_datetime(pd.Series(np.where(ATE, "2024-06-02", "2024-06-01"))).mask(FRAME.id == 101)
    spec = with_exposure(exposed={"from": datetime.date(2024, 6, 2)}, unexposed={"below": pd.Timestamp("2024-06-02")})
    assert table(spec, data=FRAME.assign(ate=convert(days))) == ((7, 4, 3, 5), 20)


def test_a_frame_stands_in_for_the_file_and_keeps_the_rules(study, tmp_path):
    spec = study(name="absent.xlsx", sheet="one", id="id", repeats="first", include={"id": {"from": 102}})
    assert table(spec, data=pd.concat([FRAME, FRAME]).set_index("id")) == ((7, 4, 3, 5), 20)
    (tmp_path / "lab.csv").write_text(FRAME[["id", "ill"]].to_csv(index=False))
    assert table(study(id="id", join="lab.csv"), data=FRAME[["id", "ate"]]) == (TABLE, 20)
    assert reportgen.analyse(study(LINE_LIST)) == reportgen.analyse(SPEC, data=FRAME)


def test_margins_of_a_pivot_table_are_named():
    counts = FRAME.value_counts(["ill", "ate"]).reset_index(name="n")
    frame = pd.concat([counts.assign(site="a"), counts.assign(site="b"), counts.assign(site="All", n=2 * counts.n)])
    assert "rows 9, 10, 11 and 12" in warned(SPEC | {"data": {"weight": "n"}}, data=frame)


def test_the_manifest_holds_the_frames_hash(tmp_path, cli):
    def digest(frame):
        folder = reportgen.build(SPEC, tmp_path, "json", data=frame).folder
        assert folder == tmp_path / "study" and cli("verify", folder).exit_code == 0
        inputs = json.loads((folder / "manifest.json").read_bytes())["inputs"]
        return next(entry["sha256"] for entry in inputs if entry["name"] == "DataFrame")

    before = FRAME.copy()
    changed = [FRAME.assign(id=FRAME.id + 1), FRAME.assign(ate=FRAME.ill), FRAME.rename(columns={"id": "key"})]
    assert digest(FRAME) == digest(before) and len({digest(frame) for frame in [FRAME, *changed]}) == 4
    pd.testing.assert_frame_equal(FRAME, before)


def test_a_dict_needs_no_frame(tmp_path):
    assert first(reportgen.analyse(SPEC | {"outcome": "flu", "exposures": (typed(*TABLE),)})).table.cells == TABLE
    (tmp_path / "d.csv").write_text(LINE_LIST)
    assert table(SPEC | {"data": tmp_path / "d.csv"}) == (TABLE, 20)


def test_bad_input():
    assert "spec['exposures'][0]['column']: DataFrame has no column 'ate'" in refused(SPEC, FRAME[["id", "ill"]])
    assert "not a list" in refused(SPEC, PEOPLE)
    assert "no rows of data" in refused(SPEC, FRAME[:0])
    assert "is repeated" in refused(SPEC, pd.concat([FRAME, FRAME.ate], axis=1))
    assert "several levels" in refused(SPEC, pd.concat({"a": FRAME}, axis=1))
    assert "drop them from the frame" in refused(SPEC | {"data": {"skip_rows": [2]}}, FRAME)
    assert "pass a DataFrame as data=" in refused(SPEC | {"data": FRAME}, None)
