"""Recording each derived variable for the report."""

from reportgen.data.counts import Coding
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import eligible_for
from reportgen.formulas.words import in_words


def record_definition(dataset: Dataset, name: str) -> None:
    formula, eligible = dataset.study.derive[name], eligible_for(dataset, [name])
    missing = int(eligible.people[dataset.derivation(eligible.tally).value(name).missing()].sum())
    inputs = ", ".join(used.name for used in formula.names)
    dataset.notes.add(Coding(name, inputs, "derived", (), missing, definition=in_words(formula.tree)))
