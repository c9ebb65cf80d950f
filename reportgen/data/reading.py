"""Opening the study's source, finding its columns and having them counted."""

from functools import partial

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.data.checkboxes import checkbox_questions
from reportgen.data.dataset import Dataset, covering, question
from reportgen.data.eligibility import included
from reportgen.data.labels import with_variable_labels
from reportgen.data.notes import Notes
from reportgen.data.uses import Use, analyses, inputs_of, uses
from reportgen.errors import InputError, quoted, suggestion
from reportgen.sources.column import Column, evident_mark
from reportgen.sources.open_source import open_source
from reportgen.sources.source import Progress, Rules, Source
from reportgen.sources.tally import Question, Tallies
from reportgen.sources.values import fold
from reportgen.spec import Spec
from reportgen.spec.source import Data
from reportgen.spec.variants import variants
from reportgen.spec.yaml_tree import Location
from reportgen.textfiles import unreadable

COUNT_HEADERS = ("n", "count", "freq", "frequency")
_MEANT_IN_A_FORMULA = {
    "true": "for yes, write True",
    "false": "for no, write False",
    **dict.fromkeys(("none", "null", "na", "nan", "missing"), "for a missing value, write None"),
}


def read(spec: Spec, options: Data, progress: Progress) -> Dataset:
    named = list(uses(spec.study))
    try:
        source = open_source(spec, [name for _, name in named])
        headers = _find_headers(spec, source, named)
        checkboxes = checkbox_questions(spec.study, headers, source.headers)
        headers |= {box: box for boxes in checkboxes for box in boxes}
        if options.include:
            inputs = dict.fromkeys(headers[used] for name in options.include for used in inputs_of(spec.study, name))
            source.rules = Rules(tuple(inputs), partial(_rules_met, spec, options, source, headers))
        tallies = source.count(_questions(spec, headers, checkboxes), progress)
    except OSError as error:
        raise unreadable(spec.beside(options.file or ""), error) from None
    columns, notes = _columns(source, tallies, options), Notes(source.name, list(source.warnings))
    study = with_variable_labels(spec.study, headers, source.variable_labels, columns)
    dataset = Dataset(spec, study, options, source, headers, tallies, columns, notes, checkboxes)
    _note_unused_counts(dataset)
    _note_guessed_encoding(dataset)
    return dataset


def _rules_met(spec: Spec, options: Data, source: Source, headers: dict[str, str], tallies: Tallies) -> Integers:
    """As in finding who is eligible, each rule sees only the rows that met those before it."""
    columns, notes = _columns(source, tallies, options), Notes(source.name, [])
    dataset = Dataset(spec, spec.study, options, source, headers, tallies, columns, notes, [])
    tally = tallies.tally(tallies.questions[0])
    met, rows = np.zeros(len(tally.rows), dtype=np.int64), np.arange(len(tally.rows))
    for name, selector in options.include.items():
        coder = dataset.coder(tally, name)
        keep = included(dataset, coder, selector)[coder.codes]
        tally, rows = tally.where(keep), rows[keep]
        met[rows] += 1
    # The rows that a doubtful reading rules out will be gone when the rules are applied again.
    source.warnings += notes.warnings
    return met


def _questions(spec: Spec, headers: dict[str, str], checkboxes: list[list[str]]) -> list[Question]:
    questions = [question(spec.study, headers, names) for names in (*analyses(spec.study), *checkboxes)]
    if not questions[0]:
        raise InputError(spec.problem(("outcome", "column"), "the outcome's formula uses no column; correct it"))
    for variant in variants(spec.study):
        questions += [question(variant.study, headers, [*names, *variant.include]) for names in analyses(variant.study)]
    # Every definition has its missing values counted, which a question already asked can usually do.
    for name in reversed(spec.study.derive):
        wanted = question(spec.study, headers, [name])
        if not covering(questions, wanted):
            questions.append(wanted)
    return questions


def _columns(source: Source, tallies: Tallies, options: Data) -> dict[str, Column]:
    origins = {header: source.origin(header) for header in tallies.columns}
    # A joined file has its own decimal mark.
    marks = {
        origin: evident_mark(tallies.values(header) for header in origins if origins[header] is origin)
        for origin in set(origins.values())
    }
    identifiers, columns = {source.find(name) for name in options.id}, {}
    for header, origin in origins.items():
        reading = options.decimal, marks[origin], origin.point_is_usual, options.date_order
        columns[header] = Column(header, tallies.values(header), *reading, identifies_people=header in identifiers)
    return columns


def _find_headers(spec: Spec, source: Source, named: list[Use]) -> dict[str, str]:
    headers = {name: header for _, name in named if (header := source.find(name)) is not None}
    problems = [
        spec.problem(place, _unknown(spec, source, place, name)) for place, name in named if name not in headers
    ]
    for name in spec.study.derive:
        if source.find(name) is not None:
            message = f"{name}: {source.name} already has a column of this name; give the derived one another"
            problems.append(spec.problem(("derive", name), message))
    if problems:
        raise InputError(*problems)
    return headers


def _unknown(spec: Spec, source: Source, place: Location, name: str) -> str:
    known = [header for header in source.headers if header]
    message = f"{source.name} has no column {quoted(name)}; {suggestion(name, [*known, *spec.study.derive])}"
    if len(known) < 2:
        message += " (if that is not its header, set data.delimiter or data.header_row)"
    if place[0] != "derive":
        return message
    position = next(used.position for used in spec.study.derive[str(place[1])].names if used.name == name)
    hint = _MEANT_IN_A_FORMULA.get(name.lower(), "if it is text, put quotes around it")
    return f"{place[1]}: at character {position}, {message} ({hint})"


def _note_unused_counts(dataset: Dataset) -> None:
    if dataset.options.weight:
        return
    for header in sorted(set(dataset.source.headers) - set(dataset.columns)):
        if fold(header) in COUNT_HEADERS:
            dataset.notes.warn(
                f"each row counts as one person; if column {quoted(header)} counts people, set data.weight"
            )


def _note_guessed_encoding(dataset: Dataset) -> None:
    guess = dataset.source.guessed_encoding
    if guess and not all(value.text.isascii() for column in dataset.columns.values() for value in column.values.listed):
        dataset.notes.warn(f"it is not UTF-8 and was read as {guess}; if accented text looks wrong, set data.encoding")
