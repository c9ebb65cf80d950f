"""Studies with too many combinations to merge, whose exposures share one tally."""

import hashlib
import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from pytest import approx
from scipy.special import expit

from reportgen import pipeline
from reportgen.sources.tally import Chunk, Tallies
from tests.helpers import ENVIRONMENT

PEOPLE = 90_000
EXPOSURES = ("smoke", "drink")
EVERY_DIGIT = """
import os, sys
if sys.argv[2] == "1" and hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
import reportgen
print(repr(reportgen.analyse(sys.argv[1])))
"""


@pytest.fixture(scope="module")
def people():
    generator = np.random.default_rng(2)
    frame = pd.DataFrame({"age": generator.integers(18, 90, PEOPLE), "bmi": generator.normal(27, 4, PEOPLE).round(2)})
    frame["region"] = generator.choice(["east", "north", "west"], PEOPLE)
    frame["home"] = generator.integers(0, 20_000, PEOPLE)
    for name in EXPOSURES:
        frame[name] = (generator.random(PEOPLE) < frame["age"] / 150).astype(float)
    frame["ill"] = (generator.random(PEOPLE) < expit(frame["age"] / 40 + frame["smoke"] / 10 - 3)).astype(int)
    for name in (*EXPOSURES, "bmi"):
        frame[name] = frame[name].mask(generator.random(PEOPLE) < 0.03)
    frame.loc[frame["region"] == "east", "drink"] = np.nan  # so that the two models have different terms
    return frame


def written(folder, frame, **keys):
    frame.to_csv(folder / "people.csv", index=False)
    spec = {
        "title": "Large",
        "design": "cohort",
        "data": {"file": "people.csv"},
        "outcome": {"column": "ill"},
        "exposures": [{"column": name} for name in EXPOSURES],
        "models": [{"adjust_for": ["age", "bmi", "region"]}],
    }
    (folder / "large.yaml").write_text(json.dumps(spec | keys))
    return folder / "large.yaml"


def test_each_exposure_and_sensitivity_analysis_has_its_own_people(people, tmp_path):
    spec = written(tmp_path, people, sensitivity=[{"id": "older", "include": {"age": {"from": 40}}}])
    rows = pipeline.run_analysis(spec).results.estimates
    for name in EXPOSURES:
        for change, eligible in ((None, people), ("older", people[people["age"] >= 40])):
            complete = eligible.dropna(subset=[name, "bmi"])
            models = {"adjusted": f"{name} + age + bmi + region", **({} if change else {"same-people": name})}
            for model, terms in models.items():
                peer, wanted = (
                    smf.logit(f"ill ~ {terms}", complete).fit(disp=False),
                    (name, change, model, "odds-ratio"),
                )
                (row,) = (row for row in rows if (row.exposure, row.sensitivity, row.model, row.measure) == wanted)
                assert (row.n, row.estimate) == (len(complete), approx(np.exp(peer.params[name]), rel=1e-9))


def test_no_digit_of_a_fit_depends_on_the_order_of_the_rows(people, tmp_path):
    first, second = (
        pipeline.run_analysis(written(tmp_path, frame)).results.estimates
        for frame in (people, people.sort_values(["age", "smoke"]))
    )
    assert first == second


@pytest.mark.parametrize("keys", [{}, {"measure": "risk-difference", "survey": {"weight": "age", "psu": "home"}}])
def test_no_digit_depends_on_the_number_of_cores_or_threads(people, tmp_path, keys):
    spec = written(tmp_path, people, characteristics=[{"column": "bmi", "summary": "mean"}], **keys)
    one, several = (
        subprocess.check_output(
            [sys.executable, "-c", EVERY_DIGIT, spec, threads], env=ENVIRONMENT | {"OPENBLAS_NUM_THREADS": threads}
        )
        for threads in ("1", str(max(2, os.cpu_count() or 1)))
    )
    assert b"adjusted" in one and one == several


def test_every_stage_reports_its_progress(people, tmp_path):
    told = []

    def progress(share, stage="Reading"):
        told.append((stage, share))

    spec = written(tmp_path, people, sensitivity=[{"id": "older", "include": {"age": {"from": 40}}}])
    pipeline.run_build(pipeline.run_analysis(spec, progress), tmp_path, ("json",), progress)
    quarters = [(stage, share) for stage in ("Counting", "Fitting") for share in (0, 0.25, 0.5, 0.75)]
    assert told[-11:] == [("Reading", 1), *quarters, ("Wording the results", None), ("Writing the report", None)]


@pytest.mark.parametrize(("chunks", "is_shared"), [(3, True), (60, False)])
def test_questions_share_rows_only_until_merging_pays(chunks, is_shared):
    generator, questions = np.random.default_rng(0), [("a", "b", "x"), ("a", "b", "y"), ("x",)]
    sizes, tallies = {"a": 100, "b": 100, "x": 2, "y": 3}, Tallies(questions)
    frame = pd.DataFrame({name: generator.integers(0, size, 5000 * chunks) for name, size in sizes.items()})
    for _, part in frame.groupby(frame.index // 5000):
        columns = {name: (part[name].to_numpy(), list(map(str, range(size)))) for name, size in sizes.items()}
        tallies.add(Chunk(columns, part.index.to_numpy() + 1))
    assert (tallies.tally(questions[0]) is tallies.tally(questions[1])) == is_shared
    assert len(tallies.tally(("x",)).rows) == 2
    entries = {question: sorted(frame[list(question)].astype(str).value_counts().items()) for question in questions}
    for question in questions:
        assert list(tallies.entries(question)) == entries[question]
    assert tallies.sha256() == hashlib.sha256(json.dumps(sorted(entries.items())).encode()).hexdigest()
