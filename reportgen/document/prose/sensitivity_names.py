"""What a sentence calls a sensitivity analysis."""

import re

from reportgen.analysis.results import Further
from reportgen.document.context import Context
from reportgen.document.prose.level_names import is_human

_THAT = "that sensitivity analysis"
_FOLLOWS_ANALYSIS = re.compile(
    r"(excluding|including|omitting|using|treating|counting|with|without|among|of|"
    r"((also|additionally|further|not) )?(adjusted|adjusting|restricted|limited|confined|based)) "
)


def _named(analysis: Further) -> str:
    """A label may be any kind of phrase, so one of a kind that is not known here stays in quotation marks."""
    label = analysis.label
    if _FOLLOWS_ANALYSIS.match(label):
        return f"the analysis {label}"
    if re.match(r"((no|further|additional|full) )?adjustment\b|.* as (the )?outcome$", label):
        return f"the analysis with {label}"
    if label == analysis.outcome or is_human(re.split(" (?:with|without|who|aged|under|over|in|from) ", label)[0]):
        return f"the analysis of {label}"
    if re.match(r"(\w+ )?\w+s (where|in which|that|who|with|without) ", label):
        return f"the analysis of {label}"
    if re.fullmatch(r"(first|second|third|last|final|baseline) \w+ only", label):
        return f"the analysis restricted to the {label.removesuffix(' only')}"
    if label.endswith(" only") and re.search(r"s only$|(men|children) only$", label):
        return f"the analysis restricted to {label.removesuffix(' only')}"
    return f"the “{label}” analysis"


def analysis_names(context: Context) -> dict[str, str]:
    """By id."""
    return {each.id: _named(each) for each in context.results.sensitivity or ()}


def without_repeated_names(text: str, names: dict[str, str]) -> str:
    """A sentence need not name again the one analysis that was last spoken of."""
    told, current = list[str](), None
    for each in re.split(r"(?<=[.]) (?=[A-Z])", text):
        named = [name for name in names.values() if name in each]
        is_same = named == [current] and len(names) > 1
        if is_same and _THAT in told[-1] and each.startswith("There was") and f" in {named[0]}" in each:
            told.append(f"In the same analysis, t{each[1:].replace(f' in {named[0]}', '')}")
        else:
            told.append(each.replace(named[0], _THAT) if is_same else each)
        if named:
            current = named[0] if len(named) == 1 else None
        if re.search(r"\b(these|both|other) analyses\b|\bevery analysis\b", each):
            current = None
    return " ".join(told)
