"""Altering one digit of a printed estimate or limit. They are located without the proofreader's own finder."""

import re
import shutil
from collections import Counter
from dataclasses import replace
from functools import cache

import reportgen
from reportgen.audit.proofread.judging import rulings
from reportgen.audit.proofread.scanning import figures_in
from tests.helpers import SPECS

STYLES = ("default", "jama", "nejm", "lancet", "apa")
_NUMBER = r"[−-]?([0-9]+[.·][0-9]+)%?"
_PRINTED = re.compile(
    rf"(?<![0-9.·]){_NUMBER}(?:\sper\s[\w ]{{1,12}}|\spercentage\spoints)?[\s,;(\[]{{1,3}}"
    rf"(?:(?<=[(\[])|(?<=;\s)|95%\sCI,?\s\[?){_NUMBER}(?:\sto\s|[-–]|,\s){_NUMBER}"
)
# On a PDF's page, a table with a column for each limit is a label, three numbers and a p-value.
_IN_COLUMNS = re.compile(rf"(?m)^[^0-9\n]+ {_NUMBER} {_NUMBER} {_NUMBER} (?=[<>]?0?[.·][0-9]|—)")


def built(example, style, folder, formats):
    """An example in another style."""
    specs = folder / "specs"
    if not specs.exists():
        shutil.copytree(SPECS, specs)
    spec = specs / f"{example}.yaml"
    spec.write_text(re.sub(r"(?m)^style:.*\n", "", spec.read_text("utf-8")) + f"\nstyle: {style}\n", "utf-8")
    return reportgen.build(spec, folder / style, formats).folder


def digits_in(text):
    """For each printed estimate or limit, the offsets of its digits."""
    spans = (
        found.span(group) for found in (*_PRINTED.finditer(text), *_IN_COLUMNS.finditer(text)) for group in (1, 2, 3)
    )
    return [[offset for offset in range(*span) if text[offset].isdigit()] for span in spans]


def altered(text, offsets, dice):
    offset = dice.choice(offsets)
    return text[:offset] + dice.choice([d for d in "0123456789" if d != text[offset]]) + text[offset + 1 :]


def trials(passages, judge, dice, count):
    """How each of so many alterations ends. Only a mismatch, which fails the run, counts as caught."""

    @cache
    def outcomes(passage):
        return [ruling.outcome for ruling in rulings(figures_in([passage], SPECS), judge)]

    places = [(passage, offsets) for passage in passages for offsets in digits_in(passage.text)]
    ends = Counter()
    for passage, offsets in dice.choices(places, k=count):
        before, after = outcomes(passage), outcomes(replace(passage, text=altered(passage.text, offsets, dice)))
        if after.count("mismatch") > before.count("mismatch"):
            ends["caught"] += 1
        else:
            ends["listed as far" if "far" in after else "passed as right" if after == before else "not read"] += 1
    return ends
