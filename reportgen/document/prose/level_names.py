"""How an exposure's level is named within a sentence."""

import re
from collections.abc import Sequence

# Labels that name a variable rather than something that one group has and the other lacks.
_VARIABLE = re.compile(
    r"(.*[ _])?(sex|gender|age|race|ethnicity|status|type|group|arm|class|level|category|score|region|site|weight|"
    r"height|bmi|income|education|stage|grade|size|year)",
    re.IGNORECASE,
)
STATE = re.compile(r"[0-9]|\b(fe)?male\b|\b(low|high|old|young|advanced|large|small|poor|black|white|minority)", re.I)
PEOPLE = re.compile(
    r"(?:[\w-]+ ){0,2}(?:\w+-)?((wo)?men|(fe)?males|boys|girls|children|infants|adults|mothers|patients|passengers|"
    r"smokers|drinkers|users|workers|students|residents|participants|people|recipients|respondents|guests|veterans|"
    r"babies|adolescents|pupils|donors|employees|nurses|volunteers|subjects|individuals|attendees|survivors|"
    r"doctors|miners|farmers|applicants|candidates|voters|senators|teachers|drivers|owners|travellers|visitors|"
    r"soldiers|prisoners|inmates|parents|fathers|siblings|twins|neonates|newborns|carers|athletes|players|customers|"
    r"clients|graduates|members|contacts|representatives|decedents|casualties|emigrants|villagers|electors|runners|beneficiaries|\w*holders|borrowers|citizens|defendants|offenders|suspects|claimants|developers|immigrants|migrants|natives|officers|couples|teenagers|seniors|\w+(ians|ists|[^rn]ees))"
)
FIGURES = r"((under|over|below|above|less than|more than) |[<>≤≥] ?)?[\d.,]+(( to (under )?| or | ?[–-] ?)[\d.,]+|\+)?"
CODE = re.compile(rf"({FIGURES}|[IV]+|[A-Za-z])( (or|and) (more|over|above|older|less|fewer|under|below))?")
_ADJECTIVE = re.compile(
    r"(very )?(low(er|est)?|high(er|est)?|medium|middle|intermediate|normal|mild|moderate|severe|never|former|current|"
    r"light|heavy|small|large|early|late|poor|fair|good|white|black|other|first|second|third|fourth|1st|2nd|3rd|4th)",
    re.IGNORECASE,
)
ANSWERS = {"yes": True, "present": True, "true": True, "no": False, "absent": False, "false": False}
_FUNCTION_WORD = re.compile(r"\b(no|not|none|any|some|never|ever|with|without|in|on|at|the|other|yes|all)\b", re.I)
# Something that people do, as in "eating oysters", but not "eating disorder" or "drinking water source".
DOING = re.compile(
    r"(eating|drinking|having|being|using|taking|receiving|attending|visiting|wearing|owning|keeping|living|working|"
    r"swimming) (?!.*\b(disorders?|habits?|source|conditions?|hours|arrangements?|quality|pools? use)$)"
)


def is_a_variable(label: str) -> bool:
    return bool(_VARIABLE.fullmatch(label)) and not STATE.search(label)


def is_human(plural_noun: str) -> bool:
    return bool(PEOPLE.fullmatch(plural_noun))


def variable_name(label: str) -> str:
    """What was recorded, where an exposure is named for one of its values."""
    return re.sub(r"^(fe)?male (?=sex$|gender$)", "", label)


def measurement_name(label: str) -> str:
    """What can be missing: age and creatinine, and not "age of 65 years or more" or "raised creatinine"."""
    label = re.sub(r"(?i)^(old(er)?|young(er)?|advanced|(non-)?(white|black)) (?=age$|race$)", "", label)
    name = re.sub(rf"( of)? {FIGURES}( [\w/²]+)?( or \w+)?$", "", label)
    if not is_a_variable(name) or name.endswith(("type", "stage", "grade", "year")):
        name = variable_name(label)
    return re.sub("^(raised|elevated) ", "", name)


def without_article(label: str) -> str:
    """As a caption names a variable."""
    return re.sub("^an? ", "", label)


def increasing(label: str) -> str:
    name = label.removeprefix("the ")
    return f"an increasing {name}" if name.startswith("number of ") else f"increasing {name}"


def answer_name(variable: str, labels: Sequence[str], label: str) -> str:
    """0 and 1 read as no and yes, unless they are codes of something such as sex."""
    answers = set(labels) == {"0", "1"} and not (is_a_variable(variable) or "number" in variable)
    return {"0": "no", "1": "yes"}[label] if answers else label


def typeset(label: str) -> str:
    """A range as a compositor would set it."""
    signs = label.replace("<=", "≤").replace(">=", "≥")
    return re.sub(r"(?<=[0-9]) ?- ?(?=[0-9])", "–", signs) if re.fullmatch(rf"{FIGURES}( [^\W\d]+)*", signs) else label


def _unquoted(variable: str, labels: Sequence[str], label: str) -> str | None:
    """With the variable's noun where the label is only a code or an adjective."""
    labels, label = list(map(typeset, labels)), typeset(label)
    noun = re.split(" (?:of|at|in|per) ", variable)[0].split()[-1]
    noun = variable if noun in ("use", "intake", "group") and len(variable.split()) == 2 else noun
    is_singular = not re.search(r"[^sui]s$|[(),]|number|ed$", noun) and not re.search("[(,]", variable)
    if all(map(CODE.fullmatch, labels)):
        return f"{noun} {label}" if is_singular else None
    if label.casefold() == "none" and not (is_a_variable(variable) or re.search("number|dose|[(,]", variable)):
        return "no " + re.sub("^(daily|weekly|monthly) ", "", variable)
    if all(_ADJECTIVE.fullmatch(each) for each in labels if each.casefold() != "none") and label.casefold() != "none":
        return f"{label} {noun}" if is_singular else None
    unclear = (", " in each or " and " in each or each.casefold() in ANSWERS or each.isdigit() for each in labels)
    return None if any(unclear) else label


def level_name(variable: str, labels: Sequence[str], label: str) -> str:
    """As it follows "for" or "compared with"."""
    return _unquoted(variable, labels, label) or f"“{label}”"


def can_be_compared_with(name: str) -> bool:
    """Whether a level's name is surely a noun phrase, as "stage I", "no treatment" and "never smokers" are."""
    return bool(PEOPLE.fullmatch(name) or re.match(r"(no|stage|grade|class|group|type|usual) |placebo$|[0-9.]+–", name))


def needs_no_quotes(label: str) -> bool:
    """Before a noun, as in "the stage IV group"."""
    return bool(re.fullmatch(r"[^\W\d]+([ -][^\W\d]+)?", label)) and not _FUNCTION_WORD.search(label)
