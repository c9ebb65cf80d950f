"""How a level, a stratum or a subgroup is named within a sentence."""

import re
from collections.abc import Sequence

# Labels that name a variable rather than something that one group has and the other lacks.
_VARIABLE = re.compile(
    r"(.*[ _])?(sex|gender|age|race|ethnicity|status|type|group|arm|class|level|category|score|region|site|weight|"
    r"height|bmi|income|education|stage|grade|size|year)",
    re.IGNORECASE,
)
STATE = re.compile(r"[0-9]|\b(fe)?male\b|\b(low|high|old|young|advanced|large|small|poor|black|white|minority)", re.I)
_PEOPLE = re.compile(
    r"(?:[\w-]+ ){0,2}(?:\w+-)?((wo)?men|(fe)?males|boys|girls|children|infants|adults|mothers|patients|passengers|"
    r"smokers|drinkers|users|workers|students|residents|participants|people|recipients|respondents|guests|veterans|"
    r"babies|adolescents|pupils|donors|employees|nurses|volunteers|subjects|individuals|attendees|survivors|"
    r"doctors|miners|farmers|\w+(ians|ists|[^rn]ees))"
)
_FIGURES = r"((under|over|below|above|less than|more than) |[<>≤≥] ?)?[\d.,]+(( to (under )?| or | ?[–-] ?)[\d.,]+|\+)?"
_CODE = re.compile(rf"({_FIGURES}|[IV]+|[A-Z])( (or|and) (more|over|above|older|less|fewer|under|below))?")
_ADJECTIVE = re.compile(
    r"(very )?(low(er|est)?|high(er|est)?|medium|middle|intermediate|normal|mild|moderate|severe|never|former|current|"
    r"light|heavy|small|large|early|late|poor|fair|good|white|black|other|first|second|third|fourth|1st|2nd|3rd|4th)",
    re.IGNORECASE,
)
_ANSWERS = {"yes": "with", "present": "with", "true": "with", "no": "without", "absent": "without", "false": "without"}


def is_a_variable(label: str) -> bool:
    return bool(_VARIABLE.fullmatch(label)) and not STATE.search(label)


def is_human(plural_noun: str) -> bool:
    return bool(_PEOPLE.fullmatch(plural_noun))


def variable_name(label: str) -> str:
    """What was recorded, where an exposure is named for one of its values."""
    return re.sub(r"^(fe)?male (?=sex$|gender$)", "", label)


def answer_name(variable: str, labels: Sequence[str], label: str) -> str:
    """0 and 1 read as no and yes, unless they are codes of something such as sex."""
    answers = set(labels) == {"0", "1"} and not (is_a_variable(variable) or "number" in variable)
    return {"0": "no", "1": "yes"}[label] if answers else label


def _unquoted(variable: str, labels: Sequence[str], label: str) -> str | None:
    """With the variable's noun where the label is only a code or an adjective."""
    noun = re.split(" (?:of|at|in|per) ", variable)[0].split()[-1]
    noun = variable if noun in ("use", "intake", "group") and len(variable.split()) == 2 else noun
    is_singular = not re.search(r"[^sui]s$|[(),]|number|ed$", noun) and not re.search("[(,]", variable)
    if all(map(_CODE.fullmatch, labels)):
        return f"{noun} {label}" if is_singular else None
    if all(map(_ADJECTIVE.fullmatch, labels)):
        return f"{label} {noun}" if is_singular else None
    unclear = (", " in each or " and " in each or each.casefold() in _ANSWERS or each.isdigit() for each in labels)
    return None if any(unclear) else label


def level_name(variable: str, labels: Sequence[str], label: str) -> str:
    """As it follows "for" or "compared with"."""
    return _unquoted(variable, labels, label) or f"“{label}”"


def group_phrase(variables: Sequence[str], labels: Sequence[str], label: str) -> str:
    """'in men', 'without asthma' or 'where the ward was B': all of `labels` take one form."""
    if len(variables) != 1:
        parts = re.fullmatch(", ".join(f"{re.escape(name)} (.*)" for name in variables), label)
        if not (parts and variables):
            return f"for “{label}”"
        return "where " + " and ".join(
            f"{name} was {value}" for name, value in zip(variables, parts.groups(), strict=True)
        )
    variable, answers = variables[0], [answer_name(variables[0], labels, each).casefold() for each in labels]
    if all(map(_PEOPLE.fullmatch, labels)):
        return f"in {label}"
    if all(any(map(_PEOPLE.fullmatch, each.split())) for each in labels):
        return f"among {label}"
    if set(answers) <= _ANSWERS.keys():
        return f"{_ANSWERS[answer_name(variable, labels, label).casefold()]} {variable}"
    if variable in ("age", "age group") and all(_CODE.fullmatch(each.removesuffix(" years")) for each in labels):
        return f"in those aged {label}"
    name = _unquoted(variable, labels, label)
    names_itself = variable in (name or "") or all(
        variable.split()[-1] in each or variable.split()[0] in each for each in labels
    )
    is_range = any(re.search(r"[0-9]", each) and not each.isdigit() and _CODE.fullmatch(each) for each in labels)
    return f"for {name}" if name and names_itself and not is_range else f"where {variable} was {label}"
