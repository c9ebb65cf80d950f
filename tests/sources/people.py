"""Twenty people, whose table is known by construction."""

import warnings

import reportgen
from tests.helpers import first

TABLE = (8, 4, 3, 5)
ANSWERS = [("yes", "yes")] * 8 + [("no", "yes")] * 4 + [("yes", "no")] * 3 + [("no", "no")] * 5
PEOPLE = [(number, ill, ate) for number, (ill, ate) in enumerate(ANSWERS, 101)]


def csv(header, rows):
    return "".join(",".join(map(str, row)) + "\n" for row in [header.split(","), *rows])


LINE_LIST = csv("id,ill,ate", PEOPLE)


def table(spec, **options):
    """The first table and the number of people. Any warning fails the test."""
    results = reportgen.analyse(spec, **options)
    return first(results).table.cells, results.flow.read


def warned(spec, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        reportgen.analyse(spec, **options)
    return "\n".join(str(warning.message) for warning in caught)
