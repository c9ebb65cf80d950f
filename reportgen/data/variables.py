"""Coding each kind of variable among the eligible, and recording how it was done."""

from dataclasses import replace

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.data.coding import MISSING, Coded, Coder, ranked
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import Eligible
from reportgen.errors import quoted
from reportgen.sources.tally import group
from reportgen.spec.exposures import Exposure, Variable


def code_exposure(dataset: Dataset, eligible: Eligible, exposure: Exposure, coder: Coder) -> Coded:
    if exposure.is_continuous:
        coded = ranked(coder.variable(Variable.model_construct(column=exposure.column, categorical=False), 1))
        dataset.screen_numbers(coder)
    elif exposure.levels:
        coded = coder.by_selectors([(level.label, level.selector) for level in exposure.levels])
    elif exposure.exposed and exposure.unexposed:
        coded = coder.by_selectors([("unexposed", exposure.unexposed), ("exposed", exposure.exposed)])
    else:
        coded = coder.yes_or_no("unexposed", "exposed")
    if coded.by_range:
        dataset.screen_numbers(coder)
    dataset.notes.record(exposure.name, exposure.column or "", "exposure", coded, eligible.people)
    return coded


def code_variable(
    dataset: Dataset, eligible: Eligible, variable: Variable, role: str, linear_from: int | None
) -> Coded:
    coder = dataset.coder(eligible.tally, variable.column, variable.missing)
    numeric = (
        variable.model_copy(update={"categorical": False}) if variable.knot_count or variable.summary else variable
    )
    coded = coder.variable(numeric, linear_from)
    dataset.screen_numbers(coder)
    if _lists_individuals(coded, eligible.people):
        raise dataset.source.error(
            None,
            f"most people have a value of their own in column {quoted(variable.column)}, and a report must "
            "not list individuals; group it with 'cuts' or 'levels', or use 'matched_by' for matched sets",
        )
    # A covariate's categories appear nowhere else in the report.
    listed = replace(coded, definitions=coded.definitions or coded.labels) if role == "covariate" else coded
    outcome = eligible.outcome if role == "covariate" else None
    dataset.notes.record(variable.name, variable.column, role, listed, eligible.people, outcome)
    return coded


def _lists_individuals(coded: Coded, people: Integers) -> bool:
    """Categories are printed by name, so a column of identifiers would print people's own rows."""
    if len(coded.labels) <= 10 or coded.definitions:
        return False
    known = coded.groups != MISSING
    sizes = np.bincount(coded.groups[known], people[known])
    return bool((sizes == 1).sum() > sizes.sum() / 2)


def code_matched_sets(dataset: Dataset, eligible: Eligible, columns: tuple[str, ...]) -> Coded:
    """A set is a combination of the columns' values, since pairs are often numbered afresh at each site."""
    parts = []
    for column in columns:
        coder = dataset.coder(eligible.tally, column)
        dataset.screen_numbers(coder)
        parts.append(coder.identifiers().groups)
    known = np.logical_and.reduce([part != MISSING for part in parts])
    sets = np.full(len(known), MISSING)
    sets[known] = group([part[known] for part in parts])[0]
    coded = Coded(sets, ())
    dataset.notes.record(" and ".join(columns), ", ".join(columns), "matched set", coded, eligible.people)
    return coded
