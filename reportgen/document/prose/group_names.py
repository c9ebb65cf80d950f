"""How a stratum or a subgroup is named within a sentence."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.comparisons import ExposureResult
from reportgen.data.counts import Subgroups
from reportgen.document.prose.level_names import (
    ANSWERS,
    CODE,
    DOING,
    FIGURES,
    PEOPLE,
    answer_name,
    needs_no_quotes,
    typeset,
)
from reportgen.document.prose.names import plural

_SEXES = {"f": "females", "female": "females", "m": "males", "male": "males"}
_AGE = ("age", "age group")
_A_PLACE = re.compile(r"\b(trial|study|centre|center|site|hospital|clinic|region|cohort|survey|wave|school|ward)$")
_A_TERRITORY = re.compile(r"^(country|city|state|county|province|town)$")
_A_STATE = re.compile(r"\w{3,}[^e]ed|pregnant|obese|overweight|insured")


def _is_a_name(label: str) -> bool:
    return bool(re.fullmatch(r"[A-Z][^\W\dA-Z]{2,}( [A-Z][^\W\d]+)?", label)) and label.split()[0] not in (
        "Other",
        "United",
    )


@dataclass(frozen=True)
class Grouping:
    """One variable and its groups, which all take the same form of words."""

    variable: str
    labels: Sequence[str]
    unit: str | None = None

    def name(self, label: str) -> str:
        """For a table: '65 years or more'."""
        if not (self.unit and CODE.fullmatch(label) and re.search("[0-9]", label)):
            return answer_name(self.variable, self.labels, label)
        figures, more, _ = label.partition(" or more")
        return f"{figures}{'' if self.unit == '%' else ' '}{self.unit}{more}"

    @property
    def _answers(self) -> list[str]:
        return [answer_name(self.variable, self.labels, each).casefold() for each in self.labels]

    def _answer(self, label: str) -> bool | None:
        is_yes_or_no = set(self._answers) <= ANSWERS.keys()
        return ANSWERS[answer_name(self.variable, self.labels, label).casefold()] if is_yes_or_no else None

    def people(self, label: str) -> str | None:
        if all(map(PEOPLE.fullmatch, self.labels)):
            return label
        is_sex = self.variable.casefold().endswith(("sex", "gender")) and set(self._answers) <= _SEXES.keys()
        return _SEXES[label.casefold()] if is_sex else None

    def _amount(self, label: str) -> str | None:
        every = list(map(typeset, self.labels))
        are_figures = all(re.fullmatch(rf"{FIGURES}( [^\W\d]+){{0,4}}", each) for each in every)
        return typeset(self.name(label)) if are_figures and (self.unit or not all(map(str.isdigit, every))) else None

    @property
    def rises(self) -> bool:
        """Whether the groups are ranges of a measurement, from the lowest up."""
        figures = [re.search(r"[0-9]+(\.[0-9]+)?", each.replace(",", "")) for each in self.labels]
        starts = [float(found[0]) for found in figures if found]
        are_codes = _A_PLACE.search(self.variable) or all(re.fullmatch(r"(\S+ )?[0-9]+", each) for each in self.labels)
        return len(starts) == len(figures) and starts == sorted(starts) and not are_codes

    def _with_variable(self, label: str) -> str | None:
        """As a noun phrase that says which variable it is of."""
        words, every = self.variable.casefold().split(), list(map(typeset, self.labels))
        if amount := self._amount(label):
            return f"{self.variable} {amount}"
        if all(words[-1] in each or words[0] in each for each in self._answers if len(words[0]) > 2):
            return label
        if all(map(CODE.fullmatch, every)) or all(re.fullmatch("[IV]+([–-][IV]+)?", each) for each in every):
            return f"{self.variable} {typeset(label)}"
        return None

    def _answered(self, is_yes: bool) -> str:
        if DOING.match(self.variable):
            return f"among those {self.variable}" if is_yes else "among the others"
        if _A_STATE.fullmatch(self.variable):
            return f"among those who were {'' if is_yes else 'not '}{self.variable}"
        return f"among those {'with' if is_yes else 'without'} {self.variable}"

    def phrase(self, label: str, noun: str) -> str:
        """'in men', 'for stage II' or 'in the rural subgroup', whose last word is `noun`."""
        if people := self.people(label):
            return f"in {people}"
        if all(any(map(PEOPLE.fullmatch, each.split())) for each in self.labels):
            return f"among {label}"
        if (is_yes := self._answer(label)) is not None:
            return self._answered(is_yes)
        if label.startswith("the ") or (_A_TERRITORY.search(self.variable) and all(map(_is_a_name, self.labels))):
            return f"in {label}"
        if (self.variable in _AGE or self.variable.startswith("age at ")) and (amount := self._amount(label)):
            return f"in those aged {amount}"
        if named := self._with_variable(label):
            return f"{'in' if _A_PLACE.search(self.variable) else 'for'} {named}"
        if any(each.startswith("the ") for each in self.labels):  # so they were written to follow "in"
            return f"in {label}"
        return f"in the {label if all(map(needs_no_quotes, self.labels)) else f'“{label}”'} {noun}"

    def trait(self, label: str) -> str:
        """As it follows a noun for people: 'aged under 35', 'without diabetes' or 'with stage II'."""
        if self.variable in _AGE and (amount := self._amount(label)):
            return f"aged {amount}"
        if (is_yes := self._answer(label)) is not None:
            if DOING.match(self.variable):
                return self.variable if is_yes else f"not {self.variable}"
            return self._answered(is_yes).removeprefix("among those ")
        if named := self._with_variable(label):
            return f"with {named}"
        is_adjective = all(needs_no_quotes(each) and " " not in each for each in self.labels)
        return f"with {label} {self.variable}" if is_adjective else f"with {self.variable} “{label}”"


def subgroups_by(subgroups: Subgroups) -> Grouping:
    return Grouping(subgroups.label, subgroups.levels, subgroups.unit)


class Strata:
    """With several stratifiers, a stratum's label has each variable's name before its value."""

    def __init__(self, exposure: ExposureResult) -> None:
        variables, labels = exposure.stratified_by or (), [each.label or "" for each in exposure.counts.strata or ()]
        pattern = ", ".join(f"{re.escape(variable)} (.+)" for variable in variables) if len(variables) > 1 else "(.+)"
        found = [match for label in labels if (match := re.fullmatch(pattern, label))]
        self._values = {match[0]: match.groups() for match in found} if variables else {}
        units = exposure.stratifier_units or [None] * len(variables)
        self._groupings = [
            Grouping(variable, list(dict.fromkeys(values[index] for values in self._values.values())), unit)
            for index, (variable, unit) in enumerate(zip(variables, units, strict=True))
        ]

    @property
    def plural(self) -> str | None:
        """'trials', where the stratifier is a noun that can be counted."""
        return None if self.nouns[0] == "stratum" else self.nouns[1]

    @property
    def nouns(self) -> tuple[str, str]:
        place = self.only_variable and _A_PLACE.search(self.only_variable.variable)
        return (place[0], plural(place[0])) if place else ("stratum", "strata")

    @property
    def only_variable(self) -> Grouping | None:
        return self._groupings[0] if len(self._groupings) == 1 else None

    def _parts(self, label: str) -> list[tuple[Grouping, str]]:
        return list(zip(self._groupings, self._values[label], strict=True)) if label in self._values else []

    def name(self, label: str) -> str:
        """For a table."""
        parts = self._parts(label)
        if len(parts) < 2:
            return parts[0][0].name(label) if parts and parts[0][0].unit else label
        if any(each.people(value) for each, value in parts):
            return self.phrase(label).removeprefix("in ")
        return "; ".join(f"{each.variable}: {each.name(value)}" for each, value in parts)

    def phrase(self, label: str) -> str:
        """'in men', or 'in women aged under 35'."""
        parts = self._parts(label)
        if len(parts) < 2:
            return parts[0][0].phrase(label, "stratum") if parts else f"in the “{label}” stratum"
        people = next((part for part in parts if part[0].people(part[1])), None)
        traits = [each.trait(value) for each, value in parts if (each, value) != people]
        traits.sort(key=lambda trait: not trait.startswith("aged "))
        told = traits[0]
        for before, trait in itertools.pairwise(traits):
            if before.startswith("aged "):
                told += f" {trait}"
            else:
                told += f" and {trait.removeprefix('with ') if before.startswith('with ') else trait}"
        return f"in {people[0].people(people[1]) if people else 'those'} {told}"
