"""Rows that are not people are left out where that is certain, and named where it is not."""

import pytest

import reportgen
from reportgen.errors import InputError
from tests.helpers import refusal
from tests.sources.people import LINE_LIST, PEOPLE, TABLE, csv, table, warned

COUNTS = [("yes", "yes", 8), ("no", "yes", 4), ("yes", "no", 3), ("no", "no", 5)]
BY_SITE = [("north", *row) for row in COUNTS] + [("south", *row) for row in COUNTS]
DOUBLED = [(ill, ate, 2 * n) for ill, ate, n in COUNTS]


@pytest.mark.parametrize(
    ("footer", "kind"),
    [
        ("Total,,", "a total"),
        ("Grand total:,,", "a total"),
        ("Gesamt,,", "a total"),
        ("Source: district office,,", "a note"),
        ("* by proxy,,", "a note"),
        ("Confidential,,", "a note"),
    ],
)
def test_a_footer_is_named_and_last_row_settles_it(study, either_parser, footer, kind):
    message = warned(study(LINE_LIST + f"\n{footer}\n"))
    assert f"row 23 looks like {kind}" in message and "set data.last_row to 21" in message
    assert table(study(last_row=21)) == table(study(skip_rows=23)) == (TABLE, 20)


@pytest.mark.parametrize("footer", ["Total,11,12", ",11,12", "Mean,0.55,0.6", "Exported today", '"Exported today'])
def test_a_footer_that_stops_the_build_gets_its_remedy(study, either_parser, footer):
    message = refusal(study(LINE_LIST + footer + "\n"))
    assert "d.csv:22:" in message and ("last_row" in message or "quotation" in message)
    assert table(study(last_row=21)) == (TABLE, 20)


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ([*BY_SITE, ("", "", "", 40)], "row 10 looks"),
        ([*BY_SITE, *(("Total", *row) for row in DOUBLED)], "rows 10, 11, 12 and 13"),
        ([*(("All sites", *row) for row in DOUBLED), *BY_SITE], "rows 2, 3, 4 and 5"),
        ([*BY_SITE, *(("", *row) for row in DOUBLED)], "rows 10, 11, 12 and 13"),
        ([*BY_SITE[:4], ("north", "", "", 20), *BY_SITE[4:], ("south subtotal", "", "", 20)], "rows 6 and 11"),
    ],
)
def test_totals_among_counts(study, rows, named):
    assert named in warned(study(csv("site,ill,ate,n", rows), weight="n"))
    totals = [number for number, row in enumerate(rows, 2) if row not in BY_SITE]
    assert table(study(weight="n", skip_rows=totals)) == ((16, 8, 6, 10), 40)


@pytest.mark.parametrize(
    "content",
    [
        csv("operation,ill,ate", [(("total", "subtotal", "partial")[n % 3], *row) for n, *row in PEOPLE]),
        csv(
            "id,ill,ate,note", [(*row, "") for row in PEOPLE] + [(121, "", "", "lost to follow-up"), (122, "", "", "")]
        ),
        csv("name,ill,ate", [(f"Person {n}", *row) for n, *row in PEOPLE] + [("Person 121", "", "")]),
        csv("id,ill,ate", [(f"P{n}", *row) for n, *row in PEOPLE] + [("P121", "", "")]),
        csv("household_id,ill,ate", [(max(n, 103), *row) for n, *row in PEOPLE]),
        csv("study_id,ill,ate", [("trial-1", *row) for _, *row in PEOPLE]),
        csv(",ill,ate", PEOPLE),
    ],
    ids=range(7),
)
def test_ordinary_files_raise_no_alarm(study, content):
    assert table(study(content))[0] == TABLE


def test_a_total_under_names_is_named(study):
    rows = [(f"Person {chr(n - 4)}", ill, ate, n - 80) for n, ill, ate in PEOPLE]
    assert "row 22 looks like a total" in warned(study(csv("name,ill,ate,age", [*rows, ("TOTAL", "", "", 610)])))


def test_a_second_header_row_is_named(study):
    content = csv("id,ill,ate,age", [("", "", "", "years"), *((*row, row[0] - 80) for row in PEOPLE)])
    assert "row 2 looks like" in warned(study(content))
    assert table(study(skip_rows=[2])) == (TABLE, 20)


def test_a_repeated_header_is_not_counted(study, either_parser):
    with pytest.warns(UserWarning, match="header is repeated in row 12"):
        assert table(study(csv("id,ill,ate", PEOPLE[:10]) + "\ufeff" + csv("id,ill,ate", PEOPLE[10:]))) == (TABLE, 20)
    assert table(study(skip_rows=[12])) == (TABLE, 20)


@pytest.mark.parametrize("import_ids", ['"{""ImportId"":""_recordId""}","{""ImportId"":""QID1""}",x\n', ""])
@pytest.mark.parametrize("keys", [{}, {"id": "ResponseId"}])
def test_qualtrics_header_rows(study, either_parser, import_ids, keys):
    top = f'ResponseId,ill,ate\nResponse ID,"Were you ill,\nthat week?",Did you eat?\n{import_ids}'
    assert table(study(top + LINE_LIST.partition("\n")[2], **keys)) == (TABLE, 20)


def test_qualtrics_previews_are_named(study):
    rows = [("Survey Preview", "yes", "no")] + [("IP Address", *row) for _, *row in PEOPLE]
    assert "row 2 looks like a preview" in warned(study(csv("Status,ill,ate", rows)))
    assert table(study(include={"Status": "IP Address"}))[0] == TABLE


@pytest.mark.parametrize("top", ["", "sep=,\n"])
def test_rows_are_numbered_as_in_a_spreadsheet(study, either_parser, top):
    rows = [(1, "no", "no", '"two\nlines"'), (2, "yes", "no", ""), *((*row, "") for row in PEOPLE)]
    results = reportgen.analyse(study(top + csv("id,ill,ate,note", rows), skip_rows=[2, 3]))
    assert (results.flow.read, results.flow.cases, results.flow.preparation.skipped) == (20, 11, 2)


def test_a_stray_quote_in_a_title_does_not_shift_the_rows(study):
    assert table(study('"Exported today\n' + LINE_LIST + "121,no,no\n", last_row=22)) == (TABLE, 20)


def test_row_numbers_that_cannot_be_meant(study):
    assert "the header is row 1" in refusal(study(LINE_LIST, skip_rows=[1]))
    assert "the header is row 1" in refusal(study(last_row=1))
    assert "is not a row's number" in refusal(study(skip_rows=[0]))
    assert "the last row is 21" in warned(study(skip_rows=[99]))


def test_a_header_over_two_rows(study):
    rows = [(*row, "no", "no", "no") for row in PEOPLE]
    assert table(study(csv("id,ill,Food,,Drink,", [("", "", "ate", "fish", "tea", "milk"), *rows]))) == (TABLE, 20)
    content = csv("id,ill,Day 1,,Day 2,", [("", "", "ate", "fish", "ate", "fish"), *rows])
    assert "repeated" in refusal(study(content))
    assert table(study(exposures=[{"column": "Day 1 ate"}])) == (TABLE, 20)


@pytest.mark.parametrize("marked", [{102}, {102, 109}, {102, 103, 104}, {101, 120}, set(range(102, 121))])
@pytest.mark.parametrize("layout", ["note,id,ill,ate", "id,note,ill,ate", "id,ill,ate,note", "id,note,note,ill,ate"])
def test_ditto_marks_swallow_no_rows(study, either_parser, marked, layout):
    people = [{"id": n, "ill": ill, "ate": ate, "note": '"' if n in marked else '"a, b"'} for n, ill, ate in PEOPLE]
    rows = [[person[name] for name in layout.split(",")] for person in people]
    assert table(study(csv(layout, rows))) == (TABLE, 20)


def test_stray_quotes_that_pair_up_are_named(study, either_parser):
    notes = {103: '"tall', 106: 'cut 2"'}
    content = csv("id,note,ill,ate", [(n, notes.get(n, "ok"), *row) for n, *row in PEOPLE])
    assert "one row of lines 4 to 7" in warned(study(content))


def test_a_note_that_starts_with_a_line_break_is_no_ditto_mark(study, either_parser):
    assert table(study(csv("id,ill,ate,note", [(*row, '"\nsee, the, other, form"') for row in PEOPLE]))) == (TABLE, 20)


@pytest.mark.parametrize(("name", "kind"), [("d.por", "SPSS portable"), ("d.RDS", "R data"), ("d.zip", "archive")])
def test_unsupported_formats_are_named(study, name, kind):
    assert kind in refusal(study(LINE_LIST, name))


def test_subtotals_between_groups_are_named(study):
    rows = [("north" if n < 111 else "south", n, ill, ate) for n, ill, ate in PEOPLE]
    subtotal = ("Subtotal", 10, "", "")
    content = csv("site,number,ill,ate", [*rows[:10], subtotal, *rows[10:], subtotal])
    assert "rows 12 and 23 each look like a total" in warned(study(content))


def test_an_error_about_a_total_offers_skip_rows(study):
    rows = [*PEOPLE[:10], (100, "Subtotal", "yes"), *PEOPLE[10:]]
    with pytest.raises(InputError, match=r"row 12 is a total or a note, leave it out with data\.skip_rows"):
        table(study(csv("id,ill,ate", rows)))


def test_an_empty_row_among_the_people_is_named(study, either_parser):
    lines = LINE_LIST.splitlines()
    assert "row 5 is empty, and not counted" in warned(study("\n".join([*lines[:4], ",,", *lines[4:]])))
    assert table(study(skip_rows=5)) == (TABLE, 20)


@pytest.mark.parametrize("content", [LINE_LIST.replace("\n", "\n\n"), LINE_LIST.replace("\n", "\n,,\n", 1) + ",,\n"])
def test_empty_rows_that_only_space_the_file_bring_no_warning(study, either_parser, content):
    assert table(study(content)) == (TABLE, 20)
