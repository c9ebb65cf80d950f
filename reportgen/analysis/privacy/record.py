"""The thresholds, and the record of what they kept out of the results."""

from dataclasses import dataclass
from typing import Literal

FEWEST = 3  # in a group of two, each can work out the other
FEWEST_AMONG_SMALL = 5  # where most groups are smaller than this, their listing is close to a row for each person
FEWEST_MEASURED = 4  # the quartiles of three values give all three

Kind = Literal["strata", "subgroups", "categories", "covariate-values", "summaries", "columns", "second-listing"]


@dataclass(frozen=True, kw_only=True)
class Withheld:
    kind: Kind
    variable: str | None = None  # for strata and subgroups, as in the rows' `subgroup`; otherwise a label
    outcome: str | None = None
    exposure: str | None = None
    groups: int | None = None  # how many are not listed
    fewer_than: int  # the size that was too small


def rare_values(count: int) -> str:
    """What stands in a listing for the names that it leaves out."""
    return f"other ({count:,} rare value{'' if count == 1 else 's'})"
