"""Seeded studies of every shape, many of them awkward."""

import numpy as np
from scipy.special import expit


def random_study(seed, folder):
    """Writes the data, and returns the spec's keys."""
    g = np.random.default_rng(seed)
    matched, count = seed % 4 == 3, int(g.choice([2, 2, 3, 4]))
    groups, size = [(3, 8), (2, 150), (40, 4), (60, 12), (5, 60), (3, 900)][g.integers(6)]
    if matched:
        groups, size = g.choice([8, 60]), g.choice([2, 4])
    n, stratum = groups * size, np.arange(groups).repeat(size)
    shift, z = g.normal(0, g.choice([0.1, 1.2]), groups)[stratum], g.normal(size=n)
    x = (expit(g.choice([-1, 1]) * shift + g.choice([0, 1]) * z + g.logistic(size=n)) * count).astype(int)
    effects = np.arange(count) * g.choice([0, 0.1, -0.5, 1]) + g.normal(0, g.choice([0, 1]), count)
    modified = np.where(stratum == 0, g.choice([1, 1, -1]), 1)
    logits = g.choice([-3, -1, 0.5]) + shift + effects[x] * modified + g.choice([0, 1.2]) * z
    y = (g.random(n) < expit(logits)).astype(int)
    if matched:
        scores = (logits + g.gumbel(size=n)).reshape(groups, size)
        y = (scores == scores.max(axis=1, keepdims=True)).ravel().astype(int)
    lost = g.random(n) < g.choice([0, 0, 0.3]) * np.where((x > 0) & (y == 1), 2, 0.3)
    grade = g.choice(list("abc"), n, p=[0.6, 0.39, 0.01])
    rows = [
        f"{'' if lost[i] and seed % 3 == 0 else stratum[i]},{x[i]},{y[i]},{'' if lost[i] else z[i]:.4},{grade[i]}"
        for i in range(n)
    ]
    (folder / "people.csv").write_text("\n".join(["s,x,y,z,grade", *rows]))

    exposure = {"column": "x", "label": "smoking"}
    if count > 2:
        exposure |= {
            "levels": [{"label": f"level {k}", "values": k} for k in range(count)],
            "ordered": g.random() < 0.7,
        }
    if not matched and g.random() < 0.6:
        exposure["stratify_by"] = [{"column": "s", "label": "site"}]
    if g.random() < 0.5:
        exposure |= {"adjust_for": [{"column": "z", "label": "age"}, "grade"], "firth": g.random() < 0.2}
    return {
        "design": str(
            g.choice(["cohort", "case-control"] if matched else ["cohort", "case-control", "cross-sectional"])
        ),
        "confidence_level": float(g.choice([0.9, 0.95, 0.95, 0.99])),
        "methods": [str(g.choice(["cornfield", "cornfield", "exact", "mid-p", "woolf", "gart"]))],
        "data": "people.csv",
        "outcome": {"column": "y", "label": "asthma"},
        "exposures": [exposure],
    } | ({"matched_by": "s"} if matched else {})
