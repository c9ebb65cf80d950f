"""Unlike studies, whose whole Results sections are kept as snapshots."""

from tests.helpers import SPECS, counts, stratified, typed

EXAMPLES = sorted(path.stem for path in SPECS.glob("*.yaml"))
RACE = [{"label": label, "values": code} for code, label in enumerate(("white", "black", "other"), 1)]
SMOKING = {"label": "smoking", "column": "smoke", "exposed_label": "smokers", "unexposed_label": "non-smokers"}
BIRTHS = {"data": str(SPECS / "data/birthwt.csv"), "outcome": {"label": "low birth weight", "column": "low"}}
WEIGHT = {"label": "maternal weight", "column": "lwt", "unit": "lb"}
IRRITABILITY = {
    "column": "ui",
    "label": "uterine irritability",
    "levels": [{"label": "absent", "values": 0}, {"label": "present", "values": 1}],
}


def dose(*cells, label="alcohol intake", names=("none", "light", "moderate", "heavy")):
    levels = [{"label": name, "cases": a, "noncases": b} for name, (a, b) in zip(names, cells, strict=False)]
    return {"label": label, "ordered": True, "levels": levels}


def by_sex(men, women, label):
    return {
        "label": label,
        "strata_label": "sex",
        "strata": [{"label": "men", **counts(*men)}, {"label": "women", **counts(*women)}],
    }


STUDIES = {
    "no_labels": {"exposures": [{"id": "exposure", "table": counts(20, 10, 30, 40)}]},
    "plural_labels": {
        "outcome": "complications",
        "exposures": [typed(12, 88, 30, 70, label="statins")],
        "style": "lancet",
    },
    "precise_null": {"outcome": "autism", "exposures": [typed(5000, 495000, 5010, 494990, label="vaccination")]},
    "zero_cell": {
        "outcome": {"label": "death"},
        "exposures": [typed(0, 16, 15, 57, label="early surgery")],
        "methods": ["exact", "all"],
    },
    "reversal": {
        "outcome": {"label": "success", "verb": "were cured"},
        "exposures": [stratified((81, 6, 234, 36), (192, 71, 55, 25), label="open surgery")],
    },
    "strata_differ": {
        "outcome": "stroke",
        "measure": "risk-difference",
        "exposures": [by_sex((60, 140, 30, 170), (30, 170, 60, 140), "aspirin")],
    },
    "j_shape": {
        "outcome": "death",
        "exposures": [dose((100, 900), (50, 950), (60, 940), (160, 840))],
        "confidence_level": 0.99,
    },
    "pairs": {
        "design": "case-control",
        "outcome": "hip fracture",
        "exposures": [
            {
                "label": "sedative use",
                "pairs": {"both_exposed": 8, "case_only": 21, "control_only": 7, "neither_exposed": 44},
            }
        ],
    },
    "effectiveness_by_dose": {
        "design": "case-control",
        "measure": "effectiveness",
        "outcome": "influenza",
        "style": "nejm",
        "exposures": [
            dose((200, 300), (40, 110), (20, 150), label="vaccination", names=("none", "one dose", "two doses"))
        ],
    },
    "nothing_found": {
        "outcome": "asthma",
        "exposures": [
            typed(20 + n, 80, 22, 78, label=pet) for n, pet in enumerate(("cats", "dogs", "birds", "rabbits"))
        ],
    },
    "adjusted_risks": {
        **BIRTHS,
        "measure": "risk-difference",
        "exposures": [SMOKING | {"adjust_for": ["age"]}],
        "subgroups": [IRRITABILITY],
    },
    "slope": {
        **BIRTHS,
        "measure": "risk-ratio",
        "style": "apa",
        "exposures": [WEIGHT | {"per": 10}, {"column": "age", "per": 1, "unit": "years"}],
    },
    "spline": {
        **BIRTHS,
        "exposures": [WEIGHT | {"spline": 3, "reference": 120, "at": [100, 160], "adjust_for": ["age"]}],
    },
    "two_outcomes": {
        "data": BIRTHS["data"],
        "outcomes": [BIRTHS["outcome"], {"label": "hypertension", "column": "ht"}],
        "exposures": [SMOKING | {"adjust_for": ["age"]}],
        "multiplicity": "holm",
        "sensitivity": [
            {"label": "mothers aged 18 or more", "include": {"age": {"from": 18}}},
            {"label": "also adjusted for weight", "adjust_for": ["age", WEIGHT]},
            {"label": "mothers aged 60 or more", "include": {"age": {"from": 60}}},
        ],
    },
    "firth": {
        **BIRTHS,
        "firth": True,
        "exposures": [{"label": "hypertension", "column": "ht", "adjust_for": [{"column": "race", "levels": RACE}]}],
    },
    "clusters": {
        "design": "case-control",
        "data": str(SPECS / "data/bdendo.csv"),
        "outcome": {"label": "endometrial cancer", "column": "d"},
        "cluster_by": "set",
        "exposures": [
            {"label": "oestrogen use", "column": "est", "adjust_for": [{"column": "ob", "label": "obesity"}]}
        ],
    },
}
