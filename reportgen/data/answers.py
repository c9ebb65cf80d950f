"""Words that mean yes, no, or no answer, in English, French, Spanish, German and Portuguese."""

import re

from reportgen.sources.values import fold

# No single letters but y and n: S and N may be south and north.
YES = ("yes", "y", "true", "checked", "oui", "sí", "si", "ja", "sim", "vrai", "verdadero", "wahr", "verdadeiro")
NO = ("no", "n", "false", "unchecked", "non", "nein", "não", "nao", "faux", "falso", "falsch")
DITTO_MARKS = ('"', '""', "''", "〃", "„", "″", ",,", '-"-', "-//-", "ditto", "dito", "idem", "do.", "same as above")
SOUNDS_PRESENT = re.compile(
    r"(cases?|exposed|ill|positive|present|ever|cas|casos?|fall|malade|enfermo|krank|doente|positi(f|v|vo))$",
    re.IGNORECASE,
)
SOUNDS_ABSENT = re.compile(
    r"(controls?|unexposed|negative|absent|never|none|non|not|no|témoins?|controles?|kontrollen?|nicht|nie|nunca"
    r"|jamais|não|n[eé]gati(f|v|vo))\b|non\w",
    re.IGNORECASE,
)
_NON_ANSWER = re.compile(
    r"\b(refus\w*|declined|don'?t know|do not know|not known|unknown|dk|not sure|unsure|missing|no (answer|response)"
    r"|not (applicable|answered|asked|stated|recorded|ascertained|reported|available)|inapplicable|prefer not"
    r"|not (measured|weighed|assessed|examined|obtained|collected|determined)|unmeasured"
    r"|non mesur[ée]e?|no medid[oa]|nicht (gemessen|erhoben)|n[ãa]o (medid|aferid)[oa]"
    r"|ne sait pas|nsp|inconnue?|manquante?|non r[ée]ponse|sans objet"
    r"|no sabe|no contesta|no responde|no aplica|ns/nc|desconocid[oa]|se niega"
    r"|weiss nicht|keine angabe|verweigert|unbekannt|fehlend|trifft nicht zu"
    r"|n[ãa]o (sabe|respondeu|se aplica)|ignorad[oa]|recus\w+)\b"
)
# What programs write for no value: a spreadsheet's errors, Stata's and SAS's .a to .z, and a database's null.
_EXPORTED_BLANK = re.compile(r"#(null!|n/a|div/0!|value!|ref!|name\?|num!)|\.[a-z_]|null|\\n|<na>", re.IGNORECASE)


def is_exported_blank(text: str) -> bool:
    return bool(_EXPORTED_BLANK.fullmatch(text))


def is_only_non_answer(text: str) -> bool:
    """For a cell's own text, where "fever of unknown origin" is an answer."""
    if len(text) > 40:
        return False
    rest, found = _NON_ANSWER.subn("", fold(text))
    return rest == "?" or bool(found and set(re.findall(r"[^\W\d]+", rest)) <= {"i", "or", "to", "say", "answer"})


def is_non_answer(label: str) -> bool:
    return bool(_NON_ANSWER.search(fold(label)))
