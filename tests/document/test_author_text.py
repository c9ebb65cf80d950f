import pytest

from reportgen import pipeline
from reportgen.document.model.blocks import Grid, Heading, Items, Paragraph
from reportgen.document.model.text import bold, code, plain
from reportgen.document.outline import compose
from reportgen.document.sections.author_text import author_blocks
from reportgen.document.variables import variables
from reportgen.spec.study import AuthorText
from tests.helpers import SPECS, typed


@pytest.fixture
def read(write_spec):
    def blocks(text, **keys):
        analysed = pipeline.run_analysis(write_spec(exposures=[typed(43, 11, 3, 18)], text={"bias": text}, **keys))
        return author_blocks(analysed.spec, variables(analysed.context))["bias"]

    return blocks


def test_placeholders_are_filled_in_the_chosen_style(read):
    [paragraph] = read("{participants}: {smoking.odds_ratio} ({smoking.interval}; {smoking.p})", style="lancet")
    assert plain(paragraph.text) == "75: 23·5 (95% CI 5·13–123·6; p<0·0001)"


@pytest.mark.parametrize("text", ["<script>x</script> <b>y</b>", "![a](file.png)", "{{7*7}} {7} {1.5} {a b} {{name}}"])
def test_everything_else_stays_inert(read, text):
    assert read(text) == [Paragraph(text)]


def test_markdown_structure(read):
    blocks = read(
        "# Head\n\n**Bold** `{cases}` [site](https://example.org)\n\n3. one\n4. two\n\n|a|b|\n|-|-|\n|1|{cases}|"
    )
    assert blocks[:3] == [
        Heading(3, "Head"),
        Paragraph(f"{bold('Bold')} {code('{cases}')} site (https://example.org)"),
        Items(("one", "two"), 3),
    ]
    assert isinstance(blocks[3], Grid) and blocks[3].rows[0].cells == ("1", "46")


def test_an_unknown_placeholder_has_its_line_and_a_suggestion(write_spec, tmp_path, cli):
    (tmp_path / "bias.md").write_text("Fine.\n\nNot {smoking.odds_ration}, nor {smoking.__class__}.")
    result = cli("validate", write_spec(exposures=[typed(1, 2, 3, 4)], text={"bias": "bias.md"}))
    assert result.exit_code == 2 and len(result.stderr.splitlines()) == 2
    assert "bias.md:3: {smoking.odds_ration}" in result.stderr and "did you mean {smoking.odds_ratio}?" in result.stderr


@pytest.mark.parametrize("design", ["case-control", "cohort", "cross-sectional"])
def test_the_checklist_can_be_completed_and_unwritten_sections_are_left_out(write_spec, cli, design):
    bare = write_spec(design=design, exposures=[typed(1, 2, 3, 4)])
    analysed = pipeline.run_analysis(bare)
    document, items = compose(analysed.spec, analysed.context, None)
    assert {item.number.rstrip("abcde") for item in items} == {str(number) for number in range(1, 23)}
    assert not {"Discussion", "Introduction", "Funding"} & {b.text for b in document.blocks if isinstance(b, Heading)}
    owed = cli("validate", "--strobe", bare)
    assert owed.exit_code == 1 and "add text.funding" in owed.stdout

    text = {key: "Written." for key in AuthorText.model_fields if f"text.{key}" in owed.stdout}
    flow = [{"label": "invited", "count": 12, "reason": "declined"}]
    assert (
        cli(
            "validate", "--strobe", write_spec(design=design, exposures=[typed(1, 2, 3, 4)], text=text, flow=flow)
        ).exit_code
        == 0
    )


def test_oswego_owes_only_its_funding(cli):
    assert cli("validate", "--strobe", SPECS / "oswego.yaml").stdout.splitlines()[1:] == [
        "  22  Funding and the role of funders: add text.funding"
    ]
