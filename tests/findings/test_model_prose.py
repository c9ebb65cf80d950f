"""Every mixture of the analyses gives a whole document, whose sentences agree with its rows."""

import os
import re

import pytest

import reportgen
from reportgen import pipeline
from reportgen.document.model.blocks import Grid, Paragraph, strings_in
from reportgen.document.model.text import plain
from reportgen.document.outline import compose
from reportgen.findings.association import Verdict
from tests.random_models import random_spec

STUDIES = int(os.environ.get("REPORTGEN_RANDOM_STUDIES", 120))
SLIPS = re.compile(
    r"[a-z] None\b|\bnan\b|\binf\b|  |\.\.| [,.;] |\(\)|— \(|\b1 (cases|participants|observations)|— to| (for|of) [,.]"
)


@pytest.mark.parametrize("seed", range(STUDIES))
def test_a_random_study_is_told_truly(write_spec, tmp_path, seed):
    try:
        analysed = pipeline.run_analysis(write_spec(**random_spec(seed, tmp_path)))
    except reportgen.InputError as refusal:
        assert ";" in str(refusal)
        return
    context, results = analysed.context, analysed.results
    document = compose(analysed.spec, context, None)[0]
    for text in strings_in(document.blocks):
        assert not SLIPS.search(plain(text)), text
    for grid in (block for block in document.in_sequence() if isinstance(block, Grid)):
        assert all(len(row.cells) <= len(grid.columns) for row in grid.rows), grid.anchor
    paper = " ".join(plain(b.text) for b in document.without_supplement().in_sequence() if isinstance(b, Paragraph))
    if results.sampling and results.sampling.kind == "clusters":
        assert not re.search(r"[0-9] (participants|people)", paper)
    if results.sampling:
        assert not re.search("Cornfield|Yates|Fisher", " ".join(strings_in(document.blocks)))
    for outcome in context.outcomes:
        for contrast in outcome.findings.contrasts:
            row, verdict = contrast.row, contrast.leading.verdict
            worse = row.direction and row.direction * (-1 if row.measure == "effectiveness" else 1)
            assert (verdict is Verdict.HIGHER, verdict is Verdict.LOWER) == (worse == 1, worse == -1)
        for found in outcome.findings.exposures:
            assert all(each.test.p < 0.1 for each in found.differences)
    named = sum(name[-1].endswith("_n") and name[-1] != "estimate_n" for name in document.variables)
    assert named == len(results.estimates)
