"""A commented starter spec, drafted from a data file."""

import json
import os
import re
from pathlib import Path

from reportgen.data.coding import Coder
from reportgen.sources.open_source import open_file
from reportgen.sources.source import Progress
from reportgen.sources.values import Column, fold
from reportgen.spec.source import Data
from reportgen.textfiles import unreadable

MOST_VALUES_LISTED = 12

TYPED_EXAMPLE = """\
# A study spec. Replace the counts with your own, then run: reportgen build <this file>
spec_version: 1
title: Hay fever and eczema in 11-year-old children
design: cross-sectional      # or case-control, cohort
confidence_level: 0.95
methods: all                 # or a list such as [exact, woolf]; the first is primary
outcome: {label: hay fever}
exposures:
  - label: eczema            # counts from Bland and Altman, BMJ 2000;320:1468
    table:
      exposed:   {cases: 141, noncases: 420}
      unexposed: {cases: 928, noncases: 13525}
      total: 15014           # optional; a wrong total is an error
"""


def _scalar(text: str) -> str:
    plain = re.fullmatch(r"\w[\w./+-]*", text) and text != "null"
    return text if plain else json.dumps(text, ensure_ascii=False)


def draft(path: Path, spec_folder: Path, options: Data, progress: Progress) -> str:
    try:
        source = open_file(path, options)
        headers = [header for header in source.headers if header and source.find(header)]
        tallies = source.count([(header,) for header in headers], progress)
    except OSError as error:
        raise unreadable(path, error) from None

    ready, categorical, others = [], [], []
    for header in headers:
        tally, name = tallies.tally((header,)), _scalar(header)
        coder = Coder(source, Column(header, tallies.values(header), None, None, source.point_is_usual), tally, ())
        known, labels = coder.present - coder.missing, coder.by_value().labels
        if known and known == set.union(*coder.yes_no_members()):
            ready.append(f"  - column: {name}    # {', '.join(labels)}")
        # Values that seldom repeat may identify people, so they are counted and not listed.
        elif 2 <= len(labels) <= MOST_VALUES_LISTED and 2 * len(labels) <= tally.rows.sum():
            # Named levels say what is compared with what, so nothing has to be guessed about 1 and 2.
            categorical += [f"- column: {name}", "  levels:    # the first is the reference"]
            categorical += [f"    - {{label: {value}, values: [{value}]}}" for value in map(_scalar, labels)]
        elif known and all(coder.column.numbers[index] is not None for index in known):
            others.append(f"  # - {{column: {name}, exposed: {{from: CUT}}, unexposed: {{below: CUT}}}}")
        else:
            others.append(f"  # {name}: {len(labels):,} distinct values")
    # One yes/no column may turn out to be the outcome, which would leave nothing to analyse.
    prefix = "  # " if len(ready) > 1 else "  "

    settings = {"file": Path(os.path.relpath(path, spec_folder)).as_posix(), "sheet": options.sheet}
    likely = [header for header in headers if fold(header) in ("ill", "case", "outcome", "status", "disease")]
    lines = [
        "# Fill in the design and the outcome's column, then run: reportgen build <this file>",
        "spec_version: 1",
        f"title: {_scalar(f'Analysis of {path.name}')}",
        "design:    # case-control, cohort or cross-sectional",
        "data:",
        *(f"  {key}: {_scalar(value)}" for key, value in settings.items() if value),
        *(
            [f"  # encoding: {source.guessed_encoding}    # a guess; check accented text"]
            * bool(source.guessed_encoding)
        ),
        "  # weight: n             # a column that says how many people each row stands for",
        "  # missing: [unknown]    # besides empty, NA, N/A, NaN and '.'",
        "outcome:",
        f"  column:    # {f'perhaps {_scalar(likely[0])}' if likely else 'the column that says who is a case'}",
        "  # label: gastroenteritis",
        "  # cases: [case]         # not needed for yes/no, y/n, true/false or 1/0",
        "  # noncases: [control]",
        "exposures:    # delete the outcome, and any column that is not an exposure",
        *ready,
        *(prefix + line for line in categorical),
        *others,
    ]
    return "\n".join(lines) + "\n"
