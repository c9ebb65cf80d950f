import pytest
from scipy.stats.contingency import odds_ratio

import reportgen
from tests.helpers import typed

# Each holds one figure. With 6.19 changed to 6.79, each must be a mismatch.
ADJUSTED = [
    "Smoking was associated with low birth weight (aOR 2.87, 95% CI 1.38–6.19).",
    "(adjusted odds ratio [aOR], 2.87; 95% CI, 1.38-6.19; P = .004)",
    "(adjusted odds ratio, 2.87; 95% confidence interval [CI], 1.38 to 6.19; P=0.004).",
    "(adjusted OR 2·87 [95% CI 1·38–6·19]; p=0·0045)",
    "in smokers (2·87, 1·38–6·19)",
    "in smokers (2.87; 1.38 to 6.19)",
    "OR = 2.87, 95% CI [1.38, 6.19], p = .004",
    "OR = 2.9 [1.4, 6.19]",
    "(AOR=2.87, 95%CI=1.38-6.19, p<0.01)",
    "(AOR = 2.87; 95% CI: 1.38, 6.19)",
    "[AOR: 2.87, 95% CI (1.38–6.19)]",
    "(OR 2.87; CI 1.38 - 6.19)",
    "(OR 2.87; CI95% 1.38–6.19)",
    "(OR 2.87; CI 95%: 1.38–6.19)",
    "(OR 2.87, CI~95%~ 1.38–6.19)",
    "(OR 2.87, CI95 1.38–6.19)",
    "(ORadj 2.87, 95 % C.I. 1.38−6.19)",
    "(OR = 2,87; IC 95 % : 1,38–6,19; p = 0,004)",
    "(OR 2.87, 95%-CI 1.38; 6.19)",
    "OR 2.87 (1.38,6.19)",
    "OR (95% CI) = 2.87 (1.38~6.19)",
    "odds ratio (OR) of 2.87 (95% confidence interval (CI): 1.38–6.19)",
    "an adjusted odds ratio of 2.87 with a 95% confidence interval of 1.38 to 6.19",
    "The odds ratio was 2.87 (95 per cent confidence limits 1.38 and 6.19).",
    "Smokers had 2.87 times the odds of low birth weight (95% CI 1.38 to 6.19; p < 0.005).",
    "Smokers had 2.87-fold (95% CI 1.38–6.19) higher odds.",
    "The odds ratio was 2.87 among women aged 14 to 45 (95% CI 1.38–6.19).",
    "(odds ratio 2.87 per 10 cigarettes, 95% CI 1.38 to 6.19)",
    "(odds ratio 2.87 per 0.5 packs, 95% CI 1.38 to 6.19)",
    "The adjusted odds ratio for smoking was 2.87 in 1986 (95% CI, 1.38 to 6.19).",
    "The 95% interval is 1.38 to 6.19.",
    "(OR 2.87, 95% profile-likelihood CI 1.38–\n6.19)",
    "(OR\u00a02.87,\u200995%\u00a0CI\u00a01.38\u20116.19)",
    "（OR＝2.87，95%CI：1.38-6.19）",
    "OR 2.87** (1.38–6.19)",
    "OR 2.87, 1.38–6.19",
    "Smoking\t2.87\t1.38–6.19\t0.004",
    "Smoking  2.87  1.38  6.19",
    "(OR 2.87, 95% CI 1.38–6.19, p = 4.5 × 10⁻³)",
    "(OR 2.87, 95% CI 1.38–6.19, p = 4.5e-3)",
    "After adjustment for age, smoking remained associated (OR 2.87, 95% CI 1.38–6.19).",
]


@pytest.mark.parametrize("suffix", ["txt", "md"])
@pytest.mark.parametrize("text", ADJUSTED)
def test_an_estimate_in_a_journals_spelling(outcomes, text, suffix):
    assert outcomes(text, suffix) == ["right"]
    assert outcomes(text.replace("6.19", "6.79").replace("6·19", "6·79").replace("6,19", "6,79"), suffix) == [
        "mismatch"
    ]


@pytest.mark.parametrize(
    "text",
    [
        "30 of 74 (40.5%)",
        "30 of the 74 smokers (41%)",
        "30 out of 74 (40.5 %)",
        "30/74 (40.5)",
        "30/74 [40.54%]",
        "30 (41%) of 74 smokers",
        "30 [40·5%] of 74",
        "30 infants (40.5%) of the 74",
        "40.5% (30/74)",
        "40.5% (n = 30/74)",
        "40.5% of smokers (30 of 74)",
        "(30 of 74, 40.5%)",
        "(30/74; 40.5%)",
        "(40.5%, 30/74)",
        "Of 74 smokers, 30 (40.5%) had a small baby",
        "Among the 74 women who smoked, 30 had a small baby (40.5%)",
    ],
)
def test_a_count_in_a_journals_spelling(outcomes, text):
    assert outcomes(text) == ["right"]
    assert outcomes(text.replace("30", "36")) == ["mismatch"]


@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("The crude and adjusted odds ratios were 2.02 (1.03–3.97) and 2.87 (1.38–6.19), respectively.", 2),
        ("The odds ratio and risk ratio were 2.02 (1.03–3.97) and 1.61 (1.06–2.44).", 2),
        ("The odds ratio was 2.02 (1.03–3.97) before adjustment and 2.87 (1.38–6.19) after.", 2),
        ("After adjustment, the odds ratio rose from 2.02 (1.03–3.97) to 2.87 (1.38–6.19).", 2),
        ("The adjusted odds ratio was larger than the crude one (2.02, 95% CI 1.03–3.97).", 1),
        ("The association (OR 2.02, 95% CI 1.03–3.97) persisted after adjustment (2.87, 1.38–6.19).", 2),
        ("In multivariable analysis, the crude association (OR 2.02, 95% CI 1.03–3.97) grew stronger.", 1),
        ("The unadjusted OR was 2.02 (1.03–3.97), and 2.87 (1.38–6.19) with covariates.", 2),
        ("Smokers or former smokers had a higher risk (1.61; 1.06 to 2.44).", 1),
        ("(RR 1.61, 95% CI 1.06–2.44; risk difference 15.3%, 95% CI 1.7% to 29.0%)", 2),
        ("The risk difference was 0.153 (95% CI 0.017 to 0.290).", 1),
        ("a difference of 15.3 percentage points (95% CI, 1.7 to 29.0)", 1),
        ("The risk was 61% higher (95% CI 6% to 144%) in smokers.", 1),
        ("30/74 (40.5%) vs 29/115 (25.2%); OR 2.02 (95% CI 1.03–3.97); Fisher's exact p = 0.04", 3),
        ("40.5% (30/74) versus 25.2% (29/115)", 2),
        ("(30 of 74 [40.5%] vs. 29 of 115 [25.2%]; relative risk, 1.61; 95% CI, 1.06 to 2.44)", 3),
        ("59 of 189 (31.2%; 95% CI 25.0–38.1) were small", 2),
        ("Mean age was 23, and the odds were higher in smokers (2.87; 1.38 to 6.19).", 1),
        ("(aOR 2.87, p = 0.004)", 1),
        ("(OR 2.02, 95% CI 1.08–3.78)", 1),  # Woolf's
    ],
)
def test_right_prose_raises_no_alarm(outcomes, text, figures):
    assert outcomes(text) == ["right"] * figures
    assert outcomes(text, "md") == ["right"] * figures


@pytest.mark.parametrize(
    "text",
    [
        "Women aged 23 (14–45) were seen in 1986 (1985–1987).",
        "J Chronic Dis. 1979;32(1-2):69–77. doi:10.1016/0021-9681(79)90015-8",
        "Median follow-up was 3.2 years (IQR 1.1–4.5), and mean weight 58.9 (36.3–113.4) kg.",
        "Blood pressure was 120/80 (10.2) on 12/03/1986 (3).",
        "See sections 2.1, 2.3–2.5 and references [3, 4], [5–7]; R 4.3.1 (2023-06-16).",
        "We give odds ratios with 95% confidence intervals, and an odds ratio of 1 means no difference.",
        "Page 3 of 13. Four of 11 methods agreed.",
        "Age, mean (range): 23.2 (14.0–45.0)",
    ],
)
def test_other_numbers_are_not_figures(outcomes, text):
    assert outcomes(text) == []


@pytest.mark.parametrize(
    ("text", "cause", "nearest"),
    [
        ("aOR 2.37 (1.38–6.19)", "a wrong digit in the estimate", "2.87 (1.38 to 6.19)"),
        ("aOR 9.87 (1.38–6.19)", "a wrong digit in the estimate", "2.87 (1.38 to 6.19)"),
        ("aOR 2.87 (1.83–6.19)", "swapped digits in the lower limit", "2.87 (1.38 to 6.19)"),
        ("aOR 2.87 (1.38–61.9)", "a misplaced decimal point in the upper limit", "2.87 (1.38 to 6.2)"),
        ("aOR 2.87 (6.19–1.38)", "wrong order", "2.87 (1.38 to 6.19)"),
        ("RD 15.3 (95% CI −1.7 to 29.0)", "a wrong sign in the lower limit", "15.3 (1.7 to 29.0)"),
        ("RR 2.02 (1.03–3.97)", "another measure", "risk ratio for smoking in pregnancy is 1.61 (1.06 to 2.44)"),
        ("The hazard ratio was 2.87 (1.38–6.19)", "another measure", "adjusted odds ratio"),
        ("The relative risk of a small baby was 2.87 (1.38–6.19)", "another measure", "adjusted odds ratio"),
        ("aOR 2.02 (1.03–3.97)", "crude for adjusted", "2.87 (1.38 to 6.19)"),
        ("After adjustment, smokers had higher odds (OR 2.02, 95% CI 1.03–3.97).", "crude for adjusted", "unadjusted"),
        ("crude OR 2.87 (1.38–6.19)", "adjusted for crude", "2.02 (1.03 to 3.97)"),
        ("aOR 0.35 (0.16–0.72)", "inverted", "2.87 (1.38 to 6.19)"),
        ("aOR 2.87 (90% CI 1.38–6.19)", "90% interval", "2.87"),
        ("aOR 2.87 (1.38–6.19), p = 0.04", "in the p-value", "p = 0.004"),
        ("aOR 2.87 (1.38–6.19), p < 0.001", "p-value", "p = 0.004"),
        ("aOR 2.95 (1.42–6.31)", "earlier analysis", "2.87 (1.38 to 6.19)"),
        ("aOR 2.87 (1.55–5.45)", "another method or level", "2.87 (1.38 to 6.19)"),
        ("30 of 74 (45.5%)", "a wrong digit in the percentage", "30 of 74 (40.5%)"),
        ("30 of 47 (40.5%)", "swapped digits in the total", "30 of 74 (40.5%)"),
        ("31 of 74 (41.9%)", "earlier analysis", "30 of 74 (40.5%)"),
        ("500 of 900 (65.6%)", "give 55.6%", ""),
    ],
)
def test_a_mistake_is_named_with_its_cause(proof, text, cause, nearest):
    (ruling,) = proof(text).rulings
    assert ruling.outcome == "mismatch" and cause in ruling.cause and nearest in ruling.nearest


@pytest.mark.parametrize(
    "text",
    [
        "A Swedish cohort gave an odds ratio of 1.21 (95% CI 1.15–1.28).",
        "Smith et al. found much the same (OR 2.9, 95% CI 1.4–5.7).",
        "In Norway the figure was similar (aOR 2.95, 1.42–6.31) (14).",
        "An earlier study reported an aOR of 2.95 (1.42–6.31).",
        "The hazard ratio for death was 2.95 (1.42–6.31).",
        "412 of 3,433 (12%) replied",
        "The study could detect an odds ratio of 2.5.",
    ],
)
def test_other_studies_figures_are_set_apart(outcomes, text):
    assert outcomes(text) == ["far"]


def test_large_negative_and_unbounded_numbers(outcomes, write_spec):
    exposures = [typed(12000, 28000, 20000, 20000), typed(5, 0, 3, 7, label="rare")]
    results = reportgen.analyse(write_spec(exposures=exposures, methods=["woolf", "exact"]))
    # 0.3 − 0.5, with a standard error of 0.00339
    for text in (
        "12,000 of 40,000 (30%)",
        "12 000 (30·0%) of 40 000",
        "aged over 40 12 000/40 000 (30.0)",
        "RD −20.0 (95% CI −20.7 to −19.3)",
        "risk difference –20·0% (–20·7 to –19·3)",
        "RD = -0.200, 95% CI [-0.207, -0.193]",
        "RD -20.0 (-20.7--19.3)",
        "an absolute risk reduction of 20.0 percentage points (95% CI 19.3 to 20.7)",
        "The risk was 40% lower (95% CI 39% to 41%).",
        f"OR ∞ (95% CI {odds_ratio([[5, 0], [3, 7]]).confidence_interval().low:.2f} to ∞)",
    ):
        assert outcomes(text, results=results) == ["right"], text
    assert outcomes("RD 20.0 (95% CI 19.3 to 20.7)", results=results) == ["mismatch"]


def test_bare_numbers_beside_a_right_estimate_are_no_figure(outcomes):
    # The last three share two numbers with the adjusted odds ratio.
    assert outcomes("Smoking 2.02 1.03 3.97 1.38 6.19") == ["right"]


def test_a_tie_may_round_either_way(outcomes, write_spec):
    results = reportgen.analyse(write_spec(exposures=[typed(1, 15, 8, 8)]))
    found = [outcomes(f"1 of 16 ({percent}%)", results=results) for percent in ("6.2", "6.3", "6.4")]
    assert found == [["right"], ["right"], ["mismatch"]]


@pytest.mark.parametrize(
    "right, wrong",
    [
        ("The risk was 61% higher (95% CI 6% to 144%).", "The risk was 61% lower (95% CI 6% to 144%)."),
        ("They had 2.87 times the odds (95% CI 1.38–6.19).", "They had 2.87 times the risk (95% CI 1.38–6.19)."),
        ("They were 1.61 times as likely (95% CI 1.06–2.44).", "They were 2.87 times as likely (95% CI 1.38–6.19)."),
        ("The risk was 1.61 times higher (95% CI 1.06–2.44).", "The odds were 1.61 times higher (95% CI 1.06–2.44)."),
        (
            "The OR was 2.87 (1.38–6.19) after adjustment for age.",
            "The OR was 2.02 (1.03–3.97) after adjustment for age.",
        ),
        ("The OR was 2.02 (1.03–3.97) before adjustment.", "The OR was 2.87 (1.38–6.19) before adjustment."),
        ("(OR 2.87, 95% CI 1.38–6.19; p-value 0.004)", "(OR 2.87, 95% CI 1.38–6.19; p-value 0.4)"),
        ("The adjusted odds ratio for smoking was 2.87.", "The adjusted odds ratio for smoking was 2.02."),
        ("The aOR was 2.87.", "The aOR was 8.27."),
        ("It affected 29 of 115 (25.2%).", "It affected 29 of 151 (19.2%)."),
    ],
)
def test_the_words_around_a_figure_are_held_to(outcomes, right, wrong):
    assert (outcomes(right), outcomes(wrong)) == (["right"], ["mismatch"])


def test_crude_and_adjusted_respectively(outcomes):
    text = "The crude and adjusted odds ratios were {} and {}, respectively."
    figures = "2.02 (1.03–3.97)", "2.87 (1.38–6.19)"
    assert (outcomes(text.format(*figures)), outcomes(text.format(*figures[::-1]))) == (["right"] * 2, ["mismatch"] * 2)


@pytest.mark.parametrize(
    "text",
    [
        "Adjustment barely changed the odds ratio of 2.02 (95% CI 1.03–3.97).",
        "The OR was 2.02 (1.03–3.97) after adjustment for multiple testing.",
        "Crudely it was 2.02 (1.03–3.97) after adjustment it was higher.",
    ],
)
def test_adjustment_that_is_spoken_of_but_not_claimed(outcomes, text):
    assert outcomes(text) == ["right"]


def test_an_infinite_estimate_after_an_axis(outcomes, write_spec):
    results = reportgen.analyse(write_spec(exposures=[typed(130, 860, 0, 1480)], measure="risk-ratio"))
    text = "Risk ratio (95% CI) 1 2 5 10 20 50 100 Risk ratio (log scale) Thorotrast\n∞ (50.7 to ∞)"
    assert outcomes(text, results=results) == ["right"]


def test_a_numbered_row_that_starts_from_a_limit_is_no_estimate(outcomes):
    assert outcomes("Step ω x\n2 1.03385 23.4228\n") == []
