"""Opening the study's source, finding its columns and having them counted."""

from reportgen.data.dataset import Dataset, question
from reportgen.data.notes import Notes
from reportgen.data.uses import Use, analyses, uses
from reportgen.errors import InputError, quoted, suggestion
from reportgen.sources.open_source import open_source
from reportgen.sources.source import Progress, Source
from reportgen.sources.values import Column, evident_mark, fold
from reportgen.spec import Spec
from reportgen.spec.source import Data
from reportgen.textfiles import unreadable

COUNT_HEADERS = ("n", "count", "freq", "frequency")


def read(spec: Spec, options: Data, progress: Progress) -> Dataset:
    named = list(uses(spec.study))
    try:
        source = open_source(spec, [name for _, name in named])
        headers = _find_headers(spec, source, named)
        tallies = source.count([question(spec.study, headers, names) for names in analyses(spec.study)], progress)
    except OSError as error:
        raise unreadable(spec.beside(options.file or ""), error) from None
    values = {name: tallies.values(name) for name in tallies.columns}
    mark = evident_mark(value for column in values.values() for value in column)
    columns = {
        name: Column(name, found, options.decimal, mark, source.point_is_usual) for name, found in values.items()
    }
    dataset = Dataset(spec, options, source, headers, tallies, columns, Notes(source.name, list(source.warnings)))
    _note_unused_counts(dataset)
    _note_guessed_encoding(dataset)
    return dataset


def _find_headers(spec: Spec, source: Source, named: list[Use]) -> dict[str, str]:
    headers = {name: header for _, name in named if (header := source.find(name)) is not None}
    unknown = [spec.problem(location, _unknown(source, name)) for location, name in named if name not in headers]
    if unknown:
        raise InputError(*unknown)
    return headers


def _unknown(source: Source, name: str) -> str:
    known = [header for header in source.headers if header]
    message = f"{source.name} has no column {quoted(name)}; {suggestion(name, known)}"
    if len(known) < 2:
        message += " (if that is not its header, set data.delimiter or data.header_row)"
    return message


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
    if guess and not all(value.text.isascii() for column in dataset.columns.values() for value in column.values):
        dataset.notes.warn(f"it is not UTF-8 and was read as {guess}; if accented text looks wrong, set data.encoding")
