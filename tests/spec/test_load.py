import json

import jsonschema
import pytest
import yaml

import reportgen
from reportgen.spec import json_schema, load
from tests.helpers import ROOT, SPECS, first, refusal, typed

GOOD = """\
title: Café study
design: cohort
outcome: {label: illness}
exposures:
  - label: smoking
    table:
      exposed:   {cases: 20, noncases: 10}
      unexposed: {cases: 30, controls: 40}
      total: 100
"""


@pytest.fixture
def spec(tmp_path):
    def write(old="", new="", extra="", encoding="utf-8"):
        assert old in GOOD
        (tmp_path / "s.yaml").write_bytes((GOOD.replace(old, new, 1) + extra).encode(encoding))
        return tmp_path / "s.yaml"

    return write


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("cases: 20", "cases: -20", 7, "negative"),
        ("cases: 20", "cases: 20.5", 7, "not a whole number"),
        ("cases: 20", "cases: 1.000", 7, "not a whole number"),
        ("cases: 20", "cases: true", 7, "not a whole number"),
        ("cases: 20", "cases: 0x14", 7, "not a whole number"),
        ("cases: 20", "cases: ", 7, "has no value"),
        ("cases: 20", "cases: 10000000001", 7, "above the limit"),
        ("cases: 20", "cases: " + "9" * 5000, 7, "above the limit"),
        ("cases: 20", "cases: 1,069", 7, "comma splits 1,069"),
        ("cases: 20", "csaes: 20", 7, "did you mean 'cases'"),
        ("cases: 20", "cases: 20, cases: 20", 7, "repeated"),
        ("controls: 40", "controls: 40, noncases: 40", 8, "keep one"),
        ("total: 100", "total: 101", 9, "add up to 100"),
        ("noncases: 10}", "noncases: 10, total: 31}", 7, "add up to 30"),
        ("cohort", "chort", 2, "did you mean 'cohort'"),
        ("design: cohort", "design: cohort\nmethods: [exact, wolf]", 3, "did you mean 'woolf'"),
        ("design: cohort", "design: cohort\nmethods: [linear, exact]", 3, "cannot be primary"),
        ("design: cohort", "design: cohort\nconfidence_level: 0.05", 3, "0.95"),
        ("design: cohort", "design: cohort\nconfidence_level: 100", 3, "not between"),
        ("design: cohort", "design: cohort\nspec_version: 2", 3, "upgrade reportgen"),
        ("design: cohort", "design: cohort\nmatched_by: set", 3, "needs a data source"),
        ("design: cohort", "design: cohort\nflow: [{label: invited, n: 99}]", 3, "can only fall"),
        ("design: cohort", "design: cohort\ntext: {bias: {file: ../x.md}}", 3, "outside the spec's folder"),
        ("design: cohort", "design: cohort\ntext: {bias: absent.md}", 3, "not a file"),
        ("smoking", "smoking\u202e", 5, "control character U+202E"),
        ("Café study", "a: b", 1, "not valid YAML"),
        ("Café study", '"a\\x01b"', 1, "control character"),
        ("Café study", "!!python/name:os.getcwd x", 1, "tags are not allowed"),
        ("Café study", "[" * 5000, 1, "nests deeper"),
        ("Café study", "&a [*a]", 1, "no finished anchor"),
        ("    table:", "\ttable:", 6, "not tabs"),
        ("{label: illness}", "{label: fever, cough}", 3, "holds a comma"),
        ("  - label: smoking", "  - label: smoking\n    ordered: true", 6, "needs 'levels'"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_each_fault_has_its_line_and_remedy(spec, old, new, line, message):
    found = refusal(spec(old, new))
    assert any(f"s.yaml:{line}: " in problem and message in problem for problem in found.splitlines()), found


def test_every_problem_is_reported_at_once(spec, cli):
    path = spec("cohort", "chort", "  - {label: smoking, table: [[20, 10], [30, 40]]}\ncoverge: true\ntitle: again\n")
    result = cli("validate", path)
    assert result.exit_code == 2
    assert [int(line.split(":")[1]) for line in result.stderr.splitlines()] == [2, 10, 10, 11, 12]
    assert "exposed: {cases: 20, noncases: 10}" in result.stderr


@pytest.mark.parametrize(("text", "count"), [("13 525", 13525), ('"13,525"', 13525), ("010", 10), ("20.0", 20)])
def test_counts_as_people_type_them(spec, text, count):
    path = spec("40}\n      total: 100", text + "}")
    assert first(reportgen.analyse(path)).table.unexposed_noncases == count


@pytest.mark.parametrize("word", ["yes", "no", "N", "on", "010", "1.10", "2020-01-01", "None", "12:30"])
def test_words_stay_as_typed(spec, word):
    assert load(spec("smoking", word)).study.exposures[0].label == word


@pytest.mark.parametrize(("text", "level"), [("0.95", 0.95), ("95", 0.95), ("95%", 0.95), ("99.99 %", 0.9999)])
def test_confidence_levels(spec, text, level):
    assert load(spec(extra=f"confidence_level: {text}")).study.confidence_level == level


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(spec, encoding):
    assert load(spec(encoding=encoding)).study.title == "Café study"


def test_a_code_page_is_named_not_guessed(spec):
    assert "s.yaml:1: is not UTF-8" in refusal(spec(encoding="cp1252"))


def test_no_break_spaces_from_a_web_page(spec):
    assert (
        load(spec("    table:\n      exposed:   {cases: 20", "\xa0 \xa0 table:\n      exposed:\xa0{cases:\xa020"))
        .study.exposures[0]
        .table
    )


def test_size_limits(spec):
    assert "larger than the limit" in refusal(spec(extra="#" * 1_000_001))
    bomb = "a0: &a0 [x, x, x, x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 30))
    assert "expands to more than" in refusal(spec(extra=bomb))


def test_anchors_and_merges(spec):
    path = spec("  - label: smoking", "  - &one\n    label: smoking", "  - {<<: *one, label: snuff}\n")
    assert [(e.id, e.counts.total) for e in reportgen.analyse(path).exposures] == [("smoking", 100), ("snuff", 100)]


def test_all_stands_for_the_methods_not_named(write_spec):
    methods = load(write_spec(methods=["woolf", "all"], exposures=[typed(1, 2, 3, 4)])).study.methods
    assert methods[:2] == ("woolf", "cornfield") and len(set(methods)) == len(methods) == 13


def test_a_url_in_the_spec_is_never_echoed(write_spec):
    database = {"url_env": "postgresql://me:hunter2@localhost/db", "url": "postgresql://me:hunter2@localhost/db"}
    assert "hunter2" not in refusal(write_spec(data={"database": database}, exposures=[{"column": "x"}]))


def test_the_published_schema_is_current(cli):
    assert cli("schema").stdout == (ROOT / "docs/spec.schema.json").read_text("utf-8")


def test_the_schema_accepts_the_examples_and_refuses_a_typo():
    validator = jsonschema.Draft202012Validator(json.loads(json.dumps(json_schema())))
    for path in SPECS.glob("*.yaml"):
        validator.validate(yaml.safe_load(path.read_text("utf-8")))
    assert validator.is_valid(yaml.safe_load(GOOD))
    assert not validator.is_valid(yaml.safe_load(GOOD.replace("noncases", "noncase")))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"title": ["a", "b"]}, "title: takes one value, not a list"),
        ({"design": ["cohort"]}, "design: takes one value, not a list"),
        ({"outcome": ["ill", "dead"]}, "outcome: takes one value, not a list"),
        ({"data": ["a.csv", "b.csv"]}, "data: takes one value, not a list"),
        ({"data": {"file": "a.csv", "delimiter": [";"]}}, "delimiter: takes one value, not a list"),
        ({"data": {"file": "a.csv", "include": ["age"]}}, "include: takes keys with their values, not a list"),
        ({"exposures": [{"column": ["a", "b"]}]}, "column: takes one value, not a list"),
        ({"exposures": [{"label": "a", "table": [1, 2, 3, 4]}]}, "table: takes keys with their values, not a list"),
    ],
)
def test_a_list_where_one_value_is_allowed(write_spec, keys, message):
    assert message in refusal(write_spec(**{"exposures": [typed(1, 2, 3, 4)], **keys}))
