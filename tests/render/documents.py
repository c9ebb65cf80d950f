"""Documents written block by block, so that these tests do not depend on the report's outline."""

from reportgen.core import Interval
from reportgen.document.figures.forest import Entry, forest_plot
from reportgen.document.model.blocks import Column, Document, Finding, Grid, Heading, Items, Paragraph, Row
from reportgen.document.model.numbering import numbered
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import cite, refer, unbroken

STYLE = Style("default", 0.95)


def document(*blocks, variables=None):
    return Document("A title", "Cohort study", (), None, "a4", tuple(numbered(blocks)), variables or {})


def small_table(anchor, rows=3, caption="Counts"):
    columns = (Column("Group", "text"), Column("People", "number"))
    return Grid(anchor, caption, columns, tuple(Row((f"Group {n}", str(n))) for n in range(rows)), "A note.")


def figure(anchor, labels=("Smoking", "Alcohol")):
    entries = [Entry(label, Interval(estimate=2.0, lower=1.1, upper=3.5, p=0.02)) for label in labels]
    return forest_plot(anchor, "Odds ratios", "Squares mark estimates.", entries, STYLE)[0]


def wide_table(models=3, rows=6):
    """Counts, and then an estimate and a p-value for each model."""
    columns = [
        Column("Exposure", "text"),
        *(Column(t, group="Gastroenteritis, n/N (%)") for t in ("Exposed", "Unexposed")),
    ]
    for group in ["Unadjusted", "Adjusted for age and sex", "Fully adjusted", "Mutually adjusted"][:models]:
        columns += [Column(STYLE.heading("Odds ratio"), group=group), Column(unbroken("P value"), "number", group)]
    estimate = STYLE.with_limits(("23.4", "5.13", "123.6")), "<0.001"
    members = [
        Row(
            (f"Hypercholesterolaemia of grade {n}", "1,143/12,154 (9.4%)", "3/21 (14.3%)", *estimate * models), "member"
        )
        for n in range(rows)
    ]
    reference = Row(("None", "3/21 (14.3%)", "3/21 (14.3%)", *("1 (reference)", "") * models), "member")
    return Grid("wide", "Estimates", tuple(columns), (Row(("Blood lipids",), "group"), reference, *members), "A note.")


def paper_and_supplement():
    checklist = Grid("checklist", "STROBE checklist", (Column("Item", "text"),), (Row((refer("wide"),)),))
    return document(
        Heading(1, "Key results", "key-results"),
        Finding("Smoking", "", "", "", "It differed by sex."),
        Heading(1, "Results", "results"),
        Paragraph(f"See {refer('counts')}, {refer('forest')} and {refer('strata')}.{cite('zou', 'wilson')}"),
        Items(("One point.", "Another point.")),
        small_table("counts"),
        Heading(2, "Only a table"),
        wide_table(),
        Heading(2, "Last words"),
        figure("forest"),
        Paragraph("The end of the text."),
        Heading(1, "Supplement", "supplement"),
        Heading(1, "Strata"),
        Paragraph(f"Unlike {refer('counts')}, {refer('strata')} goes with {refer('more')}.{cite('holm', 'zou')}"),
        small_table("strata", rows=90, caption="Strata"),
        figure("more"),
        Heading(1, "STROBE checklist", "strobe"),
        checklist,
    )
