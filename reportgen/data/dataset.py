"""A study's data once they are counted: a tally for each analysis, and the values of each column."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.data.coding import Coder
from reportgen.data.notes import Notes
from reportgen.data.uses import shared_columns
from reportgen.sources.source import Source
from reportgen.sources.tally import Question, Tallies, Tally
from reportgen.sources.values import Column
from reportgen.spec import Spec, Study
from reportgen.spec.source import Data


def question(study: Study, headers: Mapping[str, str], names: list[str]) -> Question:
    """The headers to count together for an analysis of these columns."""
    return tuple(dict.fromkeys(headers[name] for name in (*shared_columns(study), *names)))


@dataclass(frozen=True)
class Dataset:
    spec: Spec
    options: Data
    source: Source
    headers: Mapping[str, str]  # the header that each name in the spec stands for
    tallies: Tallies
    columns: Mapping[str, Column]  # by header
    notes: Notes

    @property
    def study(self) -> Study:
        return self.spec.study

    def tally(self, names: list[str]) -> Tally:
        return self.tallies.tally(question(self.study, self.headers, names))

    def coder(self, tally: Tally, name: str, missing: tuple[str, ...] = ()) -> Coder:
        """`missing` are the variable's own codes, which add to the study's."""
        return Coder(self.source, self.columns[self.headers[name]], tally, self.options.missing + missing)
