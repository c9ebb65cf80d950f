"""Which of a column's values a message may quote. Messages end up in logs that more people read than the data."""

import re

import numpy as np

from reportgen.core.arrays import Flags, Integers
from reportgen.data.answers import is_only_non_answer
from reportgen.sources.column import Column
from reportgen.sources.repeated_ids import likely_id

_SHARED_BY = 3
_MOST_RARE = 8  # a few stray values are typing errors, which the message must show; more are people's own
_MOST_WORDS = 3
_PERSONAL = re.compile(
    r"((patient|participant|person|subject|respondent|full|first|last|given|family|middle)?name|surname|forename"
    r"|initials|e?mail(address)?|(tele|cell|mobile)?phone(no|number)?|mobile|(home|street)?address|postcode|zip(code)?"
    r"|ssn|(nhs|hospital|passport|medicalrecord)(no|number)|nationalid|dob|dateofbirth|birthdate)"
)


def is_named_as_identifier(column: Column) -> bool:
    _, certain = likely_id([column.name]) or ("", False)
    squeezed = re.sub(r"[\W_]", "", column.name.casefold())
    return column.identifies_people or certain or bool(_PERSONAL.fullmatch(squeezed))


def unquotable(column: Column, rows: Integers, at_fault: Flags) -> Flags:
    """Those of the values at fault that may identify someone. `rows` is how many hold each value."""
    rare = (rows > 0) & (rows < _SHARED_BY)
    if is_named_as_identifier(column):
        return at_fault
    if (rare & at_fault).sum() > _MOST_RARE:
        return rare & at_fault
    words = rare & ~column.is_number & ~column.dates.is_date & ~column.dates.is_time
    if words.sum() > _MOST_RARE:  # names or free text
        return rare & at_fault
    texts = {index: column.values[index].text for index in np.flatnonzero(words & at_fault).tolist()}
    # "Prefer not to say" is long, but no one's own.
    return column.flags(
        i for i, text in texts.items() if len(text.split()) > _MOST_WORDS and not is_only_non_answer(text)
    )
