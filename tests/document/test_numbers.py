import math
import random

import pytest

from reportgen.core import Limits
from reportgen.document.model.numbers import PRESETS, Style
from reportgen.document.model.text import capitalised, plain


@pytest.mark.parametrize(
    ("name", "p_values", "interval", "negative"),
    [
        ("default", ["p = 0.032", "p = 0.004", "p < 0.001", "p > 0.999"], "95% CI 1.20 to 3.40", "−1.0 to 2.0"),
        ("jama", ["P = .03", "P = .004", "P < .001", "P > .99"], "95% CI, 1.20-3.40", "−1.0 to 2.0"),
        ("nejm", ["P=0.03", "P=0.004", "P<0.001", "P>0.99"], "95% CI, 1.20 to 3.40", "−1.0 to 2.0"),
        ("lancet", ["p=0·032", "p=0·0042", "p<0·0001", "p>0·99"], "95% CI 1·20–3·40", "−1·0 to 2·0"),
        ("apa", ["p = .032", "p = .004", "p < .001", "p > .999"], "95% CI [1.20, 3.40]", "[−1.0, 2.0]"),
    ],
)
def test_presets(name, p_values, interval, negative):
    style = Style(name, 0.95)
    assert [plain(style.p(p)) for p in (0.0321, 0.0042, 1e-9, 1.0)] == p_values
    assert style.interval(style.ratios(2, Limits(lower=1.2, upper=3.4))) == interval
    assert style.limits(style.points(-0.01), style.points(0.02)) == negative


def test_digits_are_added_where_rounding_would_mislead():
    style = Style("default", 0.95)
    values = (1.0017, 0.9963, 1.0, 0.000152, 3.49e-6, 1901.66, math.inf)
    assert [plain(style.ratio(v)) for v in values] == ["1.002", "0.996", "1.00", "0.00015", "3.5 × 10⁻⁶", "1,902", "∞"]
    assert [style.p_cell(p) for p in (0.049535, 0.0504, 0.0499626)] == ["0.0495", "0.0504", "0.04996"]
    assert style.ratios(1.02398, Limits(lower=1.02231, upper=1.02566)) == ("1.024", "1.022", "1.026")
    assert [style.share(1, 16), style.share(1, 50_000), style.share(49_999, 50_000)] == ["6.3%", "0.0020%", "99.998%"]
    assert Style("default", 0.9999).p_cell(0.0005) == "0.0005"


@pytest.mark.parametrize("name", PRESETS)
def test_a_printed_p_value_is_on_its_own_side_of_alpha(name):
    generator = random.Random(5)
    for _ in range(2000):
        style = Style(name, generator.choice([0.5, 0.9, 0.95, 0.975, 0.99, 0.999, 0.9995, 0.9999]))
        p = min(1.0, style.alpha * math.exp(generator.choice([-1, 1]) * 10 ** generator.uniform(-7, 0.7)))
        shown = style.p_cell(p).replace("·", ".")
        number = float(shown.lstrip("<>"))
        if shown[0] == "<":
            assert p < number <= style.alpha
        else:
            assert (number < style.alpha, number > style.alpha) == (p < style.alpha, p > style.alpha), (p, shown)
            assert abs(number - p) <= 0.5 * p


def test_only_ordinary_words_are_capitalised():
    labels = ["hay fever", "mRNA vaccine", "p53", "β-carotene", "=1+1"]
    assert [capitalised(label) for label in labels] == ["Hay fever", *labels[1:]]


def test_a_tie_is_rounded_alike_however_it_was_computed():
    style = Style("default", 0.95)
    assert {style.points(value) for value in (0.3625, 0.36249999999999993, 0.3625000000000001)} == {"36.3"}
