"""Small studies, and the text of their Results."""

from tests.document.test_results_sections import generated_lines, paper
from tests.helpers import SPECS


def results(spec):
    return "\n".join(generated_lines(paper(spec))).split("# Results\n")[1]


def birth_weight(write_spec, *exposures, **more):
    data = str(SPECS / "data/birthwt.csv")
    return results(write_spec(design="cohort", data=data, outcome={"column": "low"}, exposures=exposures, **more))


def from_rows(write_spec, tmp_path, header, rows, **keys):
    (tmp_path / "d.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    keys = {"design": "cohort", "outcome": {"column": "y", "label": "asthma"}, "exposures": [{"column": "x"}]} | keys
    given = {key: value for key, value in keys.items() if value is not None}
    return write_spec(data={"file": "d.csv", "weight": "n"}, **given)


def write_levels(folder, variable, cells):
    """`cells` has the cases and non-cases at each level of x, for each value of the variable."""
    rows = [
        f"{value},{level},{ill},{count}"
        for value, levels in cells.items()
        for level, counts in enumerate(levels)
        for ill, count in zip((1, 0), counts, strict=True)
    ]
    (folder / "people.csv").write_text("\n".join([f"{variable},x,y,n", *rows]))


def by_site(*tables):
    cells = (1, 1), (1, 0), (0, 1), (0, 0)
    return [
        (site, *cell, n) for site, table in zip("ab", tables, strict=True) for cell, n in zip(cells, table, strict=True)
    ]
