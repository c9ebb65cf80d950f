"""Recording each derived variable for the report."""

from reportgen.data.counts import Coding
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import eligible_for
from reportgen.formulas.words import in_words


def record_definition(dataset: Dataset, name: str) -> None:
    formula, eligible = dataset.study.derive[name], eligible_for(dataset, [name])
    derivation, names = dataset.derivation(eligible.tally), [used.name for used in formula.names]
    missing = int(eligible.people[derivation.value(name).missing()].sum())
    words = in_words(formula.tree, dated=list(filter(derivation.holds_dates, names)), label=derivation.value_label)
    dataset.notes.add(Coding(name, ", ".join(names), "derived", (), missing, definition=words))
