"""Naming the two sides of a comparison, so that a sentence holds whatever the label is.

A label may be singular or plural, so it is never the subject of a verb.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.comparisons import ExposureResult
from reportgen.analysis.estimates import Estimate
from reportgen.data.counts import Coding
from reportgen.document.model.numbers import Style
from reportgen.document.prose.level_names import (
    DOING,
    STATE,
    increasing,
    is_a_variable,
    is_human,
    needs_no_quotes,
    variable_name,
)
from reportgen.document.prose.names import with_unit

_BEFORE_WHAT_DIFFERS = ("with", "given", "receiving", "on", "in", "by", "from", "a", "an")
_QUALIFIED = re.compile(
    r"([\w-]+(?: [\w-]+)??) ((?:not |never )?(?:with|without|who|whose|that|given|aged|born|receiving|taking|reporting|"
    r"using|living|treated|assigned|allocated|exposed|on|in|from) .+)"
)
_DESCRIBED = re.compile(r"(\w+) ((?:not |never )?(?:\w+(?:ed|ing)|heard|seen|taken|held|sent|kept|fed) .+)")
_IRREGULAR = {"eat": "ate", "drink": "drank", "take": "took", "have": "had", "wear": "wore", "swim": "swam"}
_PLAIN_ANSWER = re.compile(r"((yes|y|no|n|true|false|[01]|checked|unchecked|none found)( \(.*\))?(, |$))+", re.I)


@dataclass(frozen=True)
class Groups:
    """Phrases that follow a noun or a figure, as in 'the odds among smokers'."""

    exposed: str
    unexposed: str
    unexposed_after: str  # the same, where `exposed` has just been said
    labels: tuple[str, str] = ("exposed", "unexposed")  # for the rows of a table


def names_exposure(label: str, text: str) -> bool:
    """Whether a text says which exposure it is about, as "smokers" does of smoking and "users" does not."""
    stems = [word[:4] for word in re.findall(r"\w{4,}", label.casefold())]
    if variable_name(label).casefold() in ("sex", "gender") and re.search(
        r"\b((wo)?men|(fe)?males?|boys|girls)\b", text, re.I
    ):
        return True
    nouns = [word[:6] for word in re.findall(r"\w{7,}", label.casefold()) if word not in ("without", "between")]
    return label in text or any(
        word.startswith((*stems[:1], *stems[-1:], *nouns)) for word in re.findall(r"\w+", text.casefold())
    )


def _shared_at_start(one: Sequence[str], other: Sequence[str]) -> int:
    differing = (index for index, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1])
    return next(differing, min(len(one), len(other)))


def versus(first: str, second: str) -> str:
    """Without the words that both share: 'aspirin versus placebo', 'urban versus rural women'."""
    if " with " in first and first.replace(" with ", " without ", 1) == second:
        return first.replace(" with ", " with versus without ", 1)
    one, other = first.split(" "), second.split(" ")
    shared = _shared_at_start(one, other)
    start = max((index + 1 for index in range(shared) if one[index] in _BEFORE_WHAT_DIFFERS), default=0)
    one, other = one[start:], other[start:]
    ending = _shared_at_start(one[::-1], other[::-1])
    if len(one) == len(other) == ending + 1:
        one = one[:1]
    return f"{' '.join(one)} versus {' '.join(other)}" if one and other else f"{first} versus {second}"


def _is_past_of(past: str, verb: str) -> bool:
    return past == _IRREGULAR.get(verb) or (past.endswith("ed") and past.startswith(verb[:-1]))


def the_others(first: str, second: str) -> str:
    """The second group, just after the first: 'those without', or 'those given placebo'."""
    one, other = _QUALIFIED.fullmatch(first), _QUALIFIED.fullmatch(second)
    if is_human(first.split(" ")[0]):
        one, other = _DESCRIBED.fullmatch(first) or one, _DESCRIBED.fullmatch(second) or other
    if not (one and other and one[1] == other[1] and (one[1].endswith("s") or is_human(one[1]))):
        return second
    if one[2].startswith("with ") and one[2].replace("with", "without", 1) == other[2]:
        return "those without"
    did, did_not = re.fullmatch(r"who (\w+) (.+)", one[2]), re.fullmatch(r"who did not (\w+) (.+)", other[2])
    if did and did_not and did[2] == did_not[2] and _is_past_of(did[1], did_not[1]):
        return "those who did not"
    return f"those {other[2]}"


def _named(exposed: str, unexposed: str, labels: tuple[str, str] = ("exposed", "unexposed")) -> Groups:
    return Groups(exposed, unexposed, unexposed, labels)


def _levels(level: str, reference: str) -> Groups:
    if all(re.match("(group|arm|the) ", label, re.I) for label in (level, reference)):
        return _named(f"in {level}", f"in {reference}", (level, reference))
    if any(re.match("an? ", label) for label in (level, reference)):
        return _named(f"with {level}", f"with {reference}", (level, reference))
    if any(label.startswith("the ") for label in (level, reference)):
        return _named(f"for {level}", f"for {reference}", (level, reference))
    if all(map(is_human, (level, reference))):
        return _named(f"among {level}", f"among {reference}", (level, reference))
    if all(map(needs_no_quotes, (level, reference))):
        return _named(f"in the {level} group", f"in the {reference} group", (level, reference))
    return _named(f"in the “{level}” group", f"in the “{reference}” group", (level, reference))


def groups_of(exposure: ExposureResult, row: Estimate, coding: Sequence[Coding], style: Style) -> Groups:
    if continuous := exposure.continuous:
        if not continuous.knots:
            return _named(f"with {increasing(exposure.label)}", f"with decreasing {exposure.label}")
        value, reference = (with_unit(x, continuous, style) for x in (float(row.level or 0), continuous.reference or 0))
        return _named(f"at {value}", f"at {reference}", (value, reference))
    if labels := exposure.counts.level_labels:
        return _levels(row.level or "", labels[0])
    if exposure.exposed_label or exposure.unexposed_label:
        exposed, unexposed = exposure.exposed_label or "the others", exposure.unexposed_label or "the others"
        named = re.fullmatch("the “(.*)” group", exposed), re.fullmatch("the “(.*)” group", unexposed)
        if named[0] and named[1]:
            return _levels(named[0][1], named[1][1])
        return Groups(
            f"among {exposed}",
            f"among {unexposed}",
            f"among {the_others(exposed, unexposed)}",
            (exposure.exposed_label or "others", exposure.unexposed_label or "others"),
        )
    own = {entry.groups: entry for entry in coding if (entry.role, entry.variable) == ("exposure", exposure.label)}
    if len(own) > 1:  # exposures that share a label cannot be told apart by it
        return _named("among the exposed", "among the unexposed")
    return _from_label(exposure.label, next((entry for entry in own.values() if len(entry.groups) == 2), None))


def _from_label(label: str, coding: Coding | None) -> Groups:
    names_variable = is_a_variable(label)
    if coding:
        unexposed, exposed = (values for _, values in coding.groups)
        answers = _PLAIN_ANSWER.fullmatch(exposed) and _PLAIN_ANSWER.fullmatch(unexposed)
        codes = not coding.grouped_by_range and not re.search(r"[^\W\d]", exposed + unexposed)
        unlabelled = label == coding.column
        # "With smoking" must not describe those whose answer was no.
        inverted = bool(answers) and bool(re.match(r"n|f|0|un", exposed, re.I)) and unlabelled
        if codes and (names_variable or inverted or (unlabelled and not answers)):
            return _named(f"with {label} coded {exposed}", f"with {label} coded {unexposed}", (exposed, unexposed))
        if names_variable or inverted or not (answers or codes or STATE.search(label)):
            if coding.grouped_by_range and (names_variable or unlabelled):
                return _named(f"with {label} {exposed}", f"with {label} {unexposed}", (exposed, unexposed))
            return _levels(exposed, unexposed)
    if names_variable or label == "exposure":
        return _named("among the exposed", "among the unexposed")
    if sex := re.fullmatch("((fe)?male)( sex| gender)?", label, re.I):
        return _named(f"among {sex[1].lower()} participants", "among the others", ("yes", "no"))
    if DOING.match(label):
        return _named(f"among those {label}", "among the others", ("yes", "no"))
    return Groups(f"with {label}", f"without {label}", "without", ("yes", "no"))
