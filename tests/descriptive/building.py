from reportgen.analysis.study import analyse
from reportgen.data.gather import gather
from reportgen.document.context import Context
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import plain
from reportgen.document.tables.characteristics import characteristics_table
from reportgen.spec import load


def results_of(spec):
    data = gather(load(spec))
    return analyse(data.study, data)


def context_of(spec, style="default"):
    return Context(results_of(spec), Style(style, 0.95))


def printed(spec, style="default"):
    """Table 1's headings, its rows and its note, as plain text."""
    grid = characteristics_table(context_of(spec, style))
    rows = [[plain(cell) for cell in row.cells] for row in grid.rows]
    return [plain(column.title) for column in grid.columns], rows, plain(grid.note)
