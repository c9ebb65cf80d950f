"""results.csv."""

import csv
import io

from reportgen.analysis.results import Results
from reportgen.analysis.tidy import TidyRow


def _cell(value: object) -> object:
    """A leading apostrophe stops a spreadsheet from running a label as a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def render(results: Results) -> bytes:
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(TidyRow._fields)
    writer.writerows(map(_cell, row) for row in results.tidy_rows())
    return file.getvalue().encode()
