"""What a sentence says of an estimate without naming it: "twice the odds", "61% lower", "after adjustment"."""

import re
from dataclasses import replace

from reportgen.analysis.measures import EFFECTIVENESS, ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from reportgen.audit.proofread.figures import Stated
from reportgen.audit.proofread.numerals import Numeral

_WAY = r"(?:(?P<up>higher|greater|more|increased?)|(?P<down>lower|less|reduced|reduction|decreased?))\b"
_COMPARED = re.compile(
    rf"(?:(?P<percent>\s?%)|[\s-](?:times|fold))\s(?:{_WAY}|the\b|as\b)"
    r"(?:\s(?:in\s)?(?:the\s)?(?P<noun>odds|risk|prevalence|likely)\b)?"
)
_SUBJECT = re.compile(r"\b[Tt]he\s(odds|risk|prevalence)(?:\sof\s[a-z\s-]{1,40})?\s(?:was|were|is|are)\s$")
# Only where the phrase ends the clause: "…, and after adjustment it was" is about the next figure.
_AFTERWARDS = re.compile(
    r"\s?%?[)\]]{1,2}\s(?:(?P<crude>before|without)|after)\s(?:adjust|controll)\w+(?!\sfor\smultipl)\b"
    r"(?![^.;0-9]{0,120}\b(?:was|were|is|fell|rose|became)\b)"
)


def with_words_around(stated: Stated, text: str, estimate: Numeral, end: int) -> Stated:
    """`end` is where the interval, or its p-value, ends."""
    if stated.adjusted is None and (said := _AFTERWARDS.match(text, end)):
        stated = replace(stated, adjusted=not said["crude"])
    compared = _COMPARED.match(text, estimate.end)
    if compared is None:
        return stated
    if compared["percent"]:
        if not (compared["up"] or compared["down"]):
            return stated
        stated = replace(stated, way=1 if compared["up"] else -1)
    subject = _SUBJECT.search(text, max(0, estimate.start - 70), estimate.start)
    noun = compared["noun"] or (subject and subject[1])
    if not noun or stated.firm:
        return stated
    measures = {ODDS_RATIO} if noun == "odds" else {RISK_RATIO}
    if compared["percent"] and noun != "odds":
        measures |= {RISK_DIFFERENCE, EFFECTIVENESS}
    return replace(stated, measures=frozenset(measures), firm=True)
