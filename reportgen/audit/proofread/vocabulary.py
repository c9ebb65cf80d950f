"""The words by which journals name a measure and its adjustment."""

import re
from dataclasses import dataclass

from reportgen.analysis.measures import (
    ATTRIBUTABLE,
    EFFECTIVENESS,
    ODDS_RATIO,
    PREVENTED,
    RERI,
    RISK_DIFFERENCE,
    RISK_RATIO,
)
from reportgen.audit.proofread.figures import MEDIAN, OTHER_MEASURE, OTHER_RATIO

_FRACTIONS = (ATTRIBUTABLE, PREVENTED)
_IN_POPULATION = tuple(f"population-{name}" for name in _FRACTIONS)


def _short(letters: str) -> str:
    """An abbreviation, whose capitals tell OR from "or"."""
    return rf"(?-i:(?:[acmuACMU]|[Aa]dj\.?|MH)?(?:{letters})s?(?:_?(?:adj|crude|MH|mh|a|c))?)"


# The first that fits is taken, so a name comes before any shorter one within it.
_NAMES: tuple[tuple[str, tuple[str, ...]], ...] = (
    (rf"ratio of (?:odds|risk) ratios|(?:hazard|(?:incidence )?rate) ratios?|{_short('HR|IRR')}", (OTHER_RATIO,)),
    (rf"log[ -]odds(?: ratios?)?|mean differences?|means?|β|kappa|{_short('SMD|MD|AUC')}", (OTHER_MEASURE,)),
    (r"(?-i:ARR)", (RISK_RATIO, RISK_DIFFERENCE)),
    (rf"(?:prevalence )?odds[ -]ratios?|relative odds|{_short('OR|POR')}", (ODDS_RATIO,)),
    (r"relative risk reductions?|effectiveness|efficacy|(?-i:a?VE)", (EFFECTIVENESS, PREVENTED)),
    (rf"(?:risk|prevalence|attack[ -]rate)[ -]ratios?|relative risks?|{_short('RR|PR')}", (RISK_RATIO,)),
    (rf"(?:risk|prevalence) differences?|{_short('RD')}", (RISK_DIFFERENCE,)),
    (r"absolute (?:risk )?(?:difference|reduction)s?", (RISK_DIFFERENCE,)),
    (r"relative excess risk due to interaction|(?-i:RERI)", (RERI,)),
    (r"population[ -](?:attributable|prevented) (?:fraction|risk)s?|(?-i:PAFs?)", _IN_POPULATION),
    (r"(?:attributable|prevented) (?:fraction|proportion)s?|(?-i:AFe?)", (*_FRACTIONS, *_IN_POPULATION)),
    (r"medians?|interquartile range|(?-i:IQR)", (MEDIAN,)),
)  # fmt: skip
_ANY_NAME = "|".join(f"({pattern})" for pattern, _ in _NAMES).replace(" ", r"\s")
_LABEL = re.compile(rf"(?<![^\W_])(?:{_ANY_NAME})(?![^\W\d_¹²³⁰-⁹])", re.IGNORECASE)
_CRUDE = r"crude|un-?adjusted|non-?adjusted|(?:uni|bi)-?varia(?:te|ble)|(?:before|without|no|not)\s(?:any\s)?adjust\w*"
_ADJUSTED = r"adjust(?:ed|ing|ment)|adj|multi-?varia(?:te|ble)|controll(?:ed|ing)\sfor"
_ADJUSTMENT = re.compile(rf"\b(?:({_CRUDE})|{_ADJUSTED})\b", re.IGNORECASE)
_ADJECTIVE = re.compile(rf"\b(?:({_CRUDE})|{_ADJUSTED})\.?\s(?:(?:matched|common|pooled)\s)?$", re.IGNORECASE)
INTERVAL_NAME = r"(?:(?-i:C\.?[IL]s?|IC|KI)\b\.?|(?-i:CI|IC)(?=[0-9])|confidence\s(?:interval|limit)s?)"
NAMES_INTERVAL = re.compile(rf"(?<![^\W\d]){INTERVAL_NAME}|%\s(?:interval|limits)", re.IGNORECASE)
CHANGE = re.compile(r"\b(?:higher|lower|greater|more|less|fewer|increase|decrease|reduc|excess)", re.IGNORECASE)
OTHER_WORK = re.compile(
    r"\bet\sal\b|and\s(?:colleagues|co-?workers)|meta-analys[ie]s|systematic\sreview|\bliterature\b|\belsewhere\b"
    r"|\b(?:previous|earlier|prior|other|another|published|recent)\s(?:[\w-]{1,20}\s){0,2}"
    r"(?:stud|report|trial|cohort|work|outbreak|survey|review)|\b(?:previously|been)\s(?:reported|found|shown)"
    r"|\[[0-9]{1,3}(?:[,–-]\s?[0-9]{1,3}){0,9}\]|\[@|(?-i:[A-Z][a-z]{1,20}),?\s\(?(?:19|20)[0-9]{2}[a-z]?\)"
    r"|[a-z)\]]\s\([0-9]{1,3}(?:[,–-]\s?[0-9]{1,3}){0,9}\)[.,;]"
    r"|(?:[.,;)\]\s]|[a-z]{3})[⁰¹²³⁴-⁹]",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Label:
    measures: frozenset[str]
    adjusted: bool | None
    start: int
    end: int


def labels(text: str) -> list[Label]:
    found = []
    for match in _LABEL.finditer(text):
        name, start, adjusted = match[0], match.start(), None
        if adjective := _ADJECTIVE.search(text, max(0, start - 40), start):
            start, adjusted = adjective.start(), not adjective[1]
        elif re.fullmatch(r"(?:a|[Aa]dj\.?)[A-Z]{2,3}s?|A(?:OR|PR|POR)s?|[A-Z]{2,3}_?(?:adj|a)", name):
            adjusted = True
        elif re.fullmatch(r"[cuCU](?:OR|RR|PR|POR)s?|[A-Z]{2,3}_?(?:crude|c)", name):
            adjusted = False
        found.append(Label(frozenset(_NAMES[(match.lastindex or 1) - 1][1]), adjusted, start, match.end()))
    return found


def adjustments(text: str) -> set[bool]:
    """True if the text speaks of adjusted results, False if of crude ones; it may do both."""
    named = {label.adjusted for label in labels(text) if label.adjusted is not None}
    return named | {not found[1] for found in _ADJUSTMENT.finditer(text)}
