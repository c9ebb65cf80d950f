"""Whole papers, from the key results to the end of the Results."""

import os
import re
from pathlib import Path

import pytest

from reportgen import pipeline
from reportgen.document.model.blocks import Figure, Grid, Heading, Paragraph
from reportgen.document.model.text import plain
from reportgen.document.outline import compose
from reportgen.document.prose.methods.paragraph import statistical_paragraph
from tests.document.studies import EXAMPLES, STUDIES
from tests.helpers import SPECS, typed


def paper(spec):
    analysed = pipeline.run_analysis(spec)
    return compose(analysed.spec, analysed.context, None)[0].without_supplement()


def generated_lines(document):
    wanted = False
    for block in document.in_sequence():
        if isinstance(block, Heading):
            wanted = not block.anchor.startswith("text-") and block.anchor not in (
                "references",
                "discussion",
                "introduction",
            )
            yield from [f"# {block.text}"] if wanted else []
        elif isinstance(block, Paragraph) and wanted:
            yield plain(block.text)
        elif isinstance(block, Grid | Figure) and block.caption:
            yield f"[{block.number}. {plain(block.caption)}]"


def cited_in(text):
    numbers = []
    for kind, run in re.findall(r"(Table|Figure)s? ((?:[0-9]+(?:, | and |–)?)+)", re.sub(r"(?m)^\[.*", "", text)):
        for first, last in re.findall("([0-9]+)(?:–([0-9]+))?", run):
            numbers += [f"{kind} {n}" for n in range(int(first), int(last or first) + 1)]
    return numbers


@pytest.mark.parametrize("name", [*EXAMPLES, *STUDIES])
def test_snapshot(write_spec, name):
    """After a deliberate change, run with UPDATE_SNAPSHOTS=1 and read the difference."""
    spec = write_spec(**STUDIES[name]) if name in STUDIES else SPECS / f"{name}.yaml"
    text = re.sub(r"reportgen [0-9.]+[0-9]", "reportgen", "\n".join(generated_lines(paper(spec)))) + "\n"
    snapshot = Path(__file__).parent / f"snapshots/results/{name}.txt"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        snapshot.write_text(text, "utf-8")
    assert text == snapshot.read_text("utf-8")
    results = text.split("# Results\n")[1]
    for number in re.findall(r"(?m)^\[((?:Table|Figure) [0-9]+)\.", results):
        assert number in cited_in(results), f"{number} is not cited"
    cited = [number for number in cited_in(results) if re.fullmatch("Figure [0-9]+", number)]
    assert list(dict.fromkeys(cited)) == sorted(set(cited)), "figures are cited out of order"
    assert not re.search(
        r"(Table|Figure) S?[0-9]+ (gives|shows|describes)|this level\b|exposure was associated", results
    )


def test_many_exposures_make_a_short_paper():
    blocks = list(paper(SPECS / "oswego.yaml").in_sequence())
    assert sum(isinstance(block, Grid) for block in blocks) <= 4


def test_a_simple_study_has_a_short_statistical_paragraph(write_spec):
    text = plain(statistical_paragraph(pipeline.run_analysis(write_spec(exposures=[typed(20, 10, 30, 40)])).context))
    assert len(text.split()) <= 120 and not re.search("missing|zero|strata", text)


def test_the_flow_is_drawn_only_where_someone_was_lost_and_ends_at_the_model(write_spec):
    def diagrams(spec):
        return [
            block.description
            for block in paper(spec).in_sequence()
            if isinstance(block, Figure) and block.anchor == "flow"
        ]

    assert diagrams(SPECS / "birth_weight.yaml") == []
    (description,) = diagrams(write_spec(**STUDIES["clusters"] | {"cluster_by": []}))
    assert (
        "Covariate missing (n = 50)" in description
        and "Analysed (n = 265)" in description
        and "n = 0" not in description
    )
