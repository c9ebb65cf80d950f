"""Over random studies, every leading interval holds its estimate and every finding agrees with its numbers."""

import itertools
import math
import os
import re

import pytest

from reportgen import pipeline
from reportgen.analysis.recomputing import recompute
from reportgen.audit.compare import differences
from reportgen.document.model.blocks import strings_in
from reportgen.document.model.text import plain
from reportgen.document.outline import compose
from reportgen.document.prose.paragraphs import interpretation, key_result
from reportgen.document.tables.estimates import summary_table
from reportgen.findings.adjustment import Movement
from reportgen.findings.association import Verdict
from tests.random_studies import random_study

STUDIES = int(os.environ.get("REPORTGEN_RANDOM_STUDIES", 120))


def check_association(found):
    row, verdict = found.row, found.verdict
    if row.lower is None:
        assert verdict in (Verdict.NO_INTERVAL, Verdict.NO_ESTIMATE) and row.reason
        return
    assert row.lower <= row.estimate <= row.upper
    assert (verdict is Verdict.HIGHER, verdict is Verdict.LOWER) == (row.lower > 1, row.upper < 1)
    assert (verdict is Verdict.NARROW) == (0.9 <= row.lower <= 1 <= row.upper <= 1.1)


def check_adjustment(found, text):
    before, after = found.same_people, found.adjusted
    assert (before.n, before.cases, before.method) == (after.n, after.cases, after.method)
    assert found.incomplete >= 0
    if found.movement is None:
        assert not re.search("moved|reversed|little|similar|closer to|further from", text)
        return
    old, new = abs(math.log(before.estimate)), abs(math.log(after.estimate))
    if re.search("towards 1|further from 1", text):
        assert found.movement is Movement.TOWARDS and new < old
    if re.search("estimate away from 1|closer to 1", text):
        assert found.movement is Movement.AWAY and new > old
    if "reversed" in text:
        assert (before.estimate - 1) * (after.estimate - 1) < 0
    if "little" in text:
        assert 1 / 1.1 < after.estimate / before.estimate < 1.1 and before.direction == after.direction
    if "was similar" in text:
        assert 1 / 1.1 < after.estimate / found.unadjusted.estimate < 1.1
    if "closer to 1" in text or "further from 1" in text:
        assert (abs(math.log(found.unadjusted.estimate)) < new) == ("closer to 1" in text)
    if "missing values" in text:
        assert found.unadjusted.n > after.n


def check_trend(found, alpha, text):
    shape = found.trend
    assert shape.test.model == found.model and shape.established == (shape.test.p < alpha)
    if shape.slope and shape.test.direction:
        assert (shape.slope.estimate - 1) * shape.test.direction > 0
    if said := re.search(r"odds of asthma (rose|fell) across", text):
        ratios = [
            1,
            *(c.row.estimate for c in found.contrasts if c.row.model == found.model and c.row.estimate is not None),
        ]
        steps = list(itertools.pairwise(ratios))
        assert shape.established and all(b >= a if said[1] == "rose" else b <= a for a, b in steps)
    assert ("non-linearity" in text) == bool(shape.non_linearity)


def check_main_table(context):
    """Each level's row holds its own counts and its own leading estimate, in the order of the spec."""
    (exposure,) = context.results.exposures
    if not (labels := exposure.counts.level_labels):
        return
    rows = [list(map(plain, row.cells)) for row in summary_table(context).rows if row.kind == "member"]
    assert [row[0].lower() for row in rows] == list(labels)
    leading = {row.level: row for row in context.results.estimates if row.leading}
    for cells, label, people in zip(rows, labels, exposure.counts.levels, strict=True):
        assert cells[1].startswith(f"{people.cases:,}/")
        assert plain(context.style.cell(leading[label])) in cells if label in leading else "Reference" in cells


@pytest.mark.parametrize("seed", range(STUDIES))
def test_findings_agree_with_their_numbers(write_spec, tmp_path, seed):
    analysed = pipeline.run_analysis(write_spec(**random_study(seed, tmp_path)))
    context, results = analysed.context, analysed.results
    (found,) = context.findings.exposures
    key = plain(key_result(context, found))
    for subject in context.subjects:
        contrast, text = subject.contrast, plain(interpretation(context, subject))
        check_association(contrast.leading)
        if contrast.adjustment and not subject.comparison.table.empty_margin:
            check_adjustment(contrast.adjustment, text)
        if contrast.heterogeneity:
            assert contrast.heterogeneity.test.p < 0.1 and re.search(
                "(?<!evidence that the odds ratio) differed by site", key
            )
        elif len(found.contrasts) > 1:  # no crude percentages stand beside these, so only a clear reversal is owed
            before = contrast.adjustment.unadjusted if contrast.adjustment else contrast.row
            if before.direction and (
                contrast.row.estimate < 0.95 if before.direction == 1 else contrast.row.estimate > 1.05
            ):
                assert "opposite" in key
        elif None not in (pair := (contrast.row.estimate, contrast.unadjusted.estimate)) and min(pair) < 1 < max(pair):
            assert "opposite" in key
    check_main_table(context)
    if found.trend:
        check_trend(found, 1 - results.confidence_level, key)
    for row in results.estimates:
        assert row.lower is None or row.lower <= row.estimate <= row.upper, row
    assert differences(results, recompute(results)) == []
    for text in strings_in(compose(analysed.spec, context, None)[0].blocks):
        assert not re.search(r"\bNone\b(?! can)|\bnan\b|\binf\b|  |\.\.| ,|\(\)", plain(text)), text
