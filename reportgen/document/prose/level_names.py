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
    r"doctors|miners|farmers|applicants|candidates|voters|senators|teachers|drivers|owners|travellers|visitors|"
    r"soldiers|prisoners|inmates|parents|fathers|siblings|twins|neonates|newborns|carers|athletes|players|customers|"
    r"clients|members|contacts|\w+(ians|ists|[^rn]ees))"
)
_FIGURES = r"((under|over|below|above|less than|more than) |[<>≤≥] ?)?[\d.,]+(( to (under )?| or | ?[–-] ?)[\d.,]+|\+)?"
_CODE = re.compile(rf"({_FIGURES}|[IV]+|[A-Za-z])( (or|and) (more|over|above|older|less|fewer|under|below))?")
_ADJECTIVE = re.compile(
    r"(very )?(low(er|est)?|high(er|est)?|medium|middle|intermediate|normal|mild|moderate|severe|never|former|current|"
    r"light|heavy|small|large|early|late|poor|fair|good|white|black|other|first|second|third|fourth|1st|2nd|3rd|4th)",
    re.IGNORECASE,
)
_ANSWERS = {"yes": True, "present": True, "true": True, "no": False, "absent": False, "false": False}
_SEXES = {"f": "females", "female": "females", "m": "males", "male": "males"}
_FUNCTION_WORD = re.compile(r"\b(no|not|none|any|some|never|ever|with|without|in|on|at|the|other|yes|all)\b", re.I)
# Something that people do, as in "eating oysters", but not "eating disorder" or "drinking water source".
DOING = re.compile(
    r"(eating|drinking|having|being|using|taking|receiving|attending|visiting|wearing|owning|keeping|living|working|"
    r"swimming) (?!.*\b(disorders?|habits?|source|conditions?|hours|arrangements?|quality|pools? use)$)"
)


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


def _typeset(label: str) -> str:
    """A range as a compositor would set it."""
    signs = label.replace("<=", "≤").replace(">=", "≥")
    return re.sub(r"(?<=[0-9]) ?- ?(?=[0-9])", "–", signs) if re.fullmatch(rf"{_FIGURES}( [^\W\d]+)*", signs) else label


def _unquoted(variable: str, labels: Sequence[str], label: str) -> str | None:
    """With the variable's noun where the label is only a code or an adjective."""
    labels, label = list(map(_typeset, labels)), _typeset(label)
    noun = re.split(" (?:of|at|in|per) ", variable)[0].split()[-1]
    noun = variable if noun in ("use", "intake", "group") and len(variable.split()) == 2 else noun
    is_singular = not re.search(r"[^sui]s$|[(),]|number|ed$", noun) and not re.search("[(,]", variable)
    if all(map(_CODE.fullmatch, labels)):
        return f"{noun} {label}" if is_singular else None
    if label.casefold() == "none" and not (is_a_variable(variable) or re.search("number|dose|[(,]", variable)):
        return f"no {variable}"
    if all(_ADJECTIVE.fullmatch(each) for each in labels if each.casefold() != "none") and label.casefold() != "none":
        return f"{label} {noun}" if is_singular else None
    unclear = (", " in each or " and " in each or each.casefold() in _ANSWERS or each.isdigit() for each in labels)
    return None if any(unclear) else label


def level_name(variable: str, labels: Sequence[str], label: str) -> str:
    """As it follows "for" or "compared with"."""
    return _unquoted(variable, labels, label) or f"“{label}”"


def can_be_compared_with(name: str) -> bool:
    """Whether a level's name is surely a noun phrase, as "stage I", "no treatment" and "never smokers" are."""
    return bool(
        _PEOPLE.fullmatch(name) or re.match(r"(no|stage|grade|class|group|type|usual) |placebo$|[0-9.]+–", name)
    )


def _answered(variable: str, is_yes: bool) -> str:
    if DOING.match(variable):
        return f"among those {variable}" if is_yes else "among the others"
    if re.fullmatch(r"\w{3,}[^e]ed|pregnant|obese|overweight|insured", variable):
        return f"among those who were {'' if is_yes else 'not '}{variable}"
    return f"among those {'with' if is_yes else 'without'} {variable}"


def group_phrase(variables: Sequence[str], labels: Sequence[str], label: str, noun: str) -> str:
    """'in men', 'for stage II' or 'in the rural subgroup', whose last word is `noun`. All `labels` take one form."""
    if len(variables) != 1:
        return f"in the “{label}” {noun}"
    variable, answers = variables[0], [answer_name(variables[0], labels, each).casefold() for each in labels]
    if all(map(_PEOPLE.fullmatch, labels)):
        return f"in {label}"
    if all(any(map(_PEOPLE.fullmatch, each.split())) for each in labels):
        return f"among {label}"
    if set(answers) <= _ANSWERS.keys():
        return _answered(variable, _ANSWERS[answer_name(variable, labels, label).casefold()])
    if variable.casefold().endswith(("sex", "gender")) and set(answers) <= _SEXES.keys():
        return f"in {_SEXES[label.casefold()]}"
    every, shown = list(map(_typeset, labels)), _typeset(label)
    if all(re.fullmatch(rf"{_FIGURES}( [^\W\d]+){{0,4}}", each) for each in every) and not all(map(str.isdigit, every)):
        return f"in those aged {shown}" if variable in ("age", "age group") else f"for {variable} {shown}"
    words = variable.casefold().split()
    if all(words[-1] in each or words[0] in each for each in answers if len(words[0]) > 2):
        return f"for {label}"
    if all(map(_CODE.fullmatch, every)) or all(re.fullmatch("[IV]+([–-][IV]+)?", each) for each in every):
        return f"for {variable} {shown}"
    is_plain = all(
        re.fullmatch(r"[^\W\d]+([ -][^\W\d]+)?", each) and not _FUNCTION_WORD.search(each) for each in labels
    )
    return f"in the {label if is_plain else f'“{label}”'} {noun}"
