"""A commented starter spec, drafted from a data file."""

import itertools
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from reportgen.drafting import entries
from reportgen.drafting.entries import commented, scalar
from reportgen.drafting.survey import OUTCOME_NAMES, Survey, survey
from reportgen.errors import InputError, Problem, quoted, suggestion
from reportgen.sources.open_source import open_file
from reportgen.sources.row_source import RowSource, row_list
from reportgen.sources.source import Progress
from reportgen.sources.values import fold
from reportgen.spec.exposures import default_id
from reportgen.spec.source import FileOptions
from reportgen.textfiles import unreadable

MOST_EXPOSURES, MOST_LEVEL_LINES, MOST_REMARKS = 25, 24, 8
RISK_RATIO_HINT = "# measure: risk-ratio    # a cohort gives risks, so this is the usual measure"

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


@dataclass(frozen=True)
class Choices:
    """What the user said on the command line."""

    design: str | None = None
    outcome: str | None = None  # a column, or COLUMN=VALUE for the value that marks a case
    exposures: Sequence[str] = ()  # each a column, or several with commas between them
    sheet: str | None = None


@dataclass(frozen=True)
class Draft:
    text: str
    blanks: list[str]  # what the user still has to fill in
    warnings: list[str]


def draft(path: Path, spec_folder: Path, choices: Choices, progress: Progress) -> Draft:
    words = [*choices.exposures, *filter(None, [choices.outcome])]
    wanted = [*words, *(part for word in words for part in re.split("[,=]", word) if part.strip())]
    catalogs = [file for file in path.parent.glob("*.sas7bcat") if path.suffix.lower() == ".sas7bdat"]
    catalog = catalogs[0] if len(catalogs) == 1 else None
    try:
        source = open_file(path, FileOptions.model_construct(sheet=choices.sheet), wanted, wanted, catalog)
        outcome, case = _outcome(source, choices.outcome) if choices.outcome else (None, None)
        exposures = list(dict.fromkeys(name for word in choices.exposures for name in _columns(source, word)))
        found = survey(source, [*exposures, *filter(None, [outcome])], bool(exposures and outcome), progress)
    except OSError as error:
        raise unreadable(path, error) from None

    files = {key: _relative(file, spec_folder) for key, file in (("file", path), ("catalog", catalog)) if file}
    outcome_lines, outcome_blank = _outcome_section(source, found, outcome, case)
    exposure_lines = list(_named(source, found, exposures, outcome) if exposures else _offered(source, found, outcome))
    blanks = [*([] if choices.design else ["the design"]), *filter(None, [outcome_blank])]
    if not any(line.startswith("- ") for line in exposure_lines):
        blanks.append("an exposure")
    lines = [
        f"# {next_step(blanks)}: reportgen build <this file>",
        "spec_version: 1",
        f"title: {scalar(f'Analysis of {path.name}')}",
        f"design: {choices.design}" if choices.design else "design:    # case-control, cohort or cross-sectional",
        *([RISK_RATIO_HINT] if choices.design == "cohort" else []),
        commented("data:", found.tool and f"a {found.tool} export; its bookkeeping columns are not listed below"),
        *(f"  {key}: {scalar(value)}" for key, value in (files | {"sheet": choices.sheet}).items() if value),
        *(f"  {line}" for line in _data_lines(source, found)),
        "outcome:",
        *outcome_lines,
        commented("exposures:", None if exposures else "delete any column that is not an exposure"),
        *(f"  {line}" for line in exposure_lines),
    ]
    skipped = [
        f"{path}: the draft skips {row_list(rows)}, which looked like {kind}; check data.skip_rows"
        for rows, kind in found.not_people
    ]
    return Draft("\n".join(lines) + "\n", blanks, skipped)


def next_step(blanks: Sequence[str]) -> str:
    return f"Fill in {' and '.join(blanks)}, then run" if blanks else "Check it, then run"


def _relative(path: Path, folder: Path) -> str:
    """The file's name in the spec. It is whole where no path leads from the folder, as on another Windows drive."""
    try:
        name = os.path.relpath(path, folder)
        # From a folder that is a link, .. leads elsewhere.
        if os.path.realpath(os.path.join(folder, name)) != os.path.realpath(path):
            name = os.path.relpath(os.path.realpath(path), os.path.realpath(folder))
    except ValueError:
        name = os.path.abspath(path)
    return name.replace(os.path.sep, "/")


def _header(source: RowSource, option: str, name: str) -> str:
    if name.strip() and (header := source.find(name)):
        return header
    remedy = suggestion(name, filter(None, source.headers))
    raise InputError(Problem(option, None, f"{source.name} has no column {quoted(name)}; {remedy}"))


def _columns(source: RowSource, word: str) -> list[str]:
    names = [word] if source.find(word) else [name.strip() for name in word.split(",") if name.strip()]
    return [_header(source, "--exposures", name) for name in names]


def _outcome(source: RowSource, word: str) -> tuple[str, str | None]:
    name, _, case = word.rpartition("=")
    if name and not source.find(word) and source.find(name):
        return _header(source, "--outcome", name), case
    return _header(source, "--outcome", word), None


def _wording(source: RowSource, header: str) -> str | None:
    wording = source.questions.get(header) or source.variable_labels.get(header)
    return wording if wording != header else None


def _data_lines(source: RowSource, found: Survey) -> Iterator[str]:
    if source.guessed_encoding:
        yield f"# encoding: {source.guessed_encoding}    # a guess; check accented text"
    if found.not_people:
        rows = ", ".join(map(str, source.options.skip_rows))
        kinds = " or ".join(suspects.looks_like for suspects in found.not_people)
        yield f"skip_rows: [{rows}]    # each looks like {kinds}; check that none is a person"
    if found.combines:
        yield f"id: {scalar(found.repeated_id or '')}"
        yield "repeats: combine    # a record has a row for each event or repeating instrument"
    elif found.repeated_id:
        yield f"# id: {scalar(found.repeated_id)}    # it repeats; if those rows are one person, use these two lines"
        yield "# repeats: first    # or last, or combine"
    if found.tool == "Qualtrics" and "Finished" in source.headers:
        yield "# include: {Finished: [true, 1]}    # leaves out unfinished responses"
    if source.case_weight in found.profiles and found.profiles[source.case_weight].are_counts:
        yield f"weight: {scalar(source.case_weight)}    # the file's case weight; delete this unless it counts people"
    elif not found.tool:
        yield "# weight: n             # a column that says how many people each row stands for"
    yield "# missing: [unknown]    # besides empty, NA, N/A, NaN and '.'"


def _outcome_section(
    source: RowSource, found: Survey, header: str | None, case: str | None
) -> tuple[list[str], str | None]:
    """Its lines, and what they leave to fill in."""
    if header is None:
        likely = [name for name in found.profiles if fold(name) in OUTCOME_NAMES]
        steady = [name for name in likely if found.profiles[name].kind != "varying"]
        return [
            f"  column:    # {f'perhaps {scalar(steady[0])}' if steady else 'the column that says who is a case'}",
            *(_choosing_a_row(source, likely[0]) if likely and not steady else []),
            "  # label: gastroenteritis",
            "  # cases: [case]         # not needed for yes/no, y/n, true/false or 1/0",
            "  # noncases: [control]",
        ], "the outcome's column"
    profile = found.profiles[header]
    cases = entries.evident_cases(profile.values) if profile.kind == "categories" else []
    if case is not None:
        cases = [value for value in profile.values if fold(value) == fold(case)]
        if not cases:
            remedy = suggestion(case, profile.values) if profile.values else "it has too many values to code this way"
            raise InputError(Problem("--outcome", None, f"{quoted(case)} is not a group of {quoted(header)}; {remedy}"))
    blank = None if cases or profile.kind == "yes/no" else "the outcome's cases and noncases"
    lines = entries.outcome_lines(header, profile, cases, _wording(source, header))
    return [*lines, *(_choosing_a_row(source, header) if profile.kind == "varying" else [])], blank


def _choosing_a_row(source: RowSource, header: str) -> list[str]:
    """`repeats: combine` refuses a column in which a record has two answers."""
    event = next((name for name in source.headers if fold(name) in ("redcap_event_name", "event name")), None)
    return [
        f"  # {scalar(header)} differs between a record's rows. To use it, replace data.repeats with",
        f"  #   include: {{{scalar(event) if event else 'COLUMN'}: VALUE}}    # the row whose answer counts",
        "  #   join: [{file: THE SAME FILE, prefix: any_, repeats: combine}]",
        "  # and put any_ before the name of each column that is filled in on another row",
    ]


def _entries(source: RowSource, found: Survey, headers: Sequence[str]) -> Iterator[list[str]]:
    ids: set[str] = set()
    for header in headers:
        lines = entries.exposure_lines(header, found.profiles[header], _wording(source, header))
        own = first = default_id(header)
        numbers = itertools.count(2)
        while own in ids:
            own = f"{first[:70]}_{next(numbers)}"
        ids.add(own)
        yield lines if own == first else [*lines, f"  id: {scalar(own)}"]


def _named(source: RowSource, found: Survey, headers: Sequence[str], outcome: str | None) -> Iterator[str]:
    causes = {
        "dates": "holds dates, which need a cut-off",
        "varying": "differs between one person's rows",
        "other": "is not yes and no, a few categories, or numbers",
    }
    for header in headers:
        if cause := "is the outcome" if header == outcome else causes.get(found.profiles[header].kind):
            message = f"column {quoted(header)} {cause}; leave it out here, and code it in the spec"
            raise InputError(Problem("--exposures", None, message))
    for lines in _entries(source, found, headers):
        yield from lines


def _offered(source: RowSource, found: Survey, outcome: str | None) -> Iterator[str]:
    """The file's likely exposures, and comments on some other columns, in a few dozen lines at most."""
    profiles = {name: profile for name, profile in found.profiles.items() if name not in (outcome, source.case_weight)}
    ready = [name for name, profile in profiles.items() if profile.kind == "yes/no"][:MOST_EXPOSURES]
    categorical, level_lines = [], 0
    for name, profile in profiles.items():
        if profile.kind == "categories" and level_lines + profile.distinct + 2 <= MOST_LEVEL_LINES:
            categorical.append(name)
            level_lines += profile.distinct + 2
    # One yes/no column may turn out to be the outcome, which would leave nothing to analyse.
    enough = len(ready) > (0 if outcome else 1)
    for name, lines in zip([*ready, *categorical], _entries(source, found, [*ready, *categorical]), strict=True):
        yield from (f"# {line}" if enough and name in categorical else line for line in lines)
    rest = [name for name in profiles if name not in ready and name not in categorical]
    remarked = [name for name in rest if profiles[name].kind != "yes/no"][:MOST_REMARKS]
    yield from (entries.remark_line(name, profiles[name]) for name in remarked)
    for name in found.repeated_headers[:3]:
        yield f"# {scalar(name)}: several columns have this header; rename the one that you need"
    if more := len(rest) - len(remarked) + found.unread:
        yield f"# Columns not shown: {more:,}. To draft the ones that you need, run init with --exposures a,b,c"
