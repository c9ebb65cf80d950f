"""The sources of the methods, in Vancouver form. Asterisks enclose the journal or book."""

from reportgen.document.model.text import ITALIC

_SOURCES = {
    "armitage": "Armitage P. Tests for linear trends in proportions and frequencies. *Biometrics*. 1955;11:375–386.",
    "austin": "Austin PC. Balance diagnostics for comparing the distribution of baseline covariates between treatment"
    " groups in propensity-score matched samples. *Stat Med*. 2009;28:3083–3107.",
    "baptista-pike": "Baptista J, Pike MC. Algorithm AS 115: exact two-sided confidence limits for the odds ratio in "
    "a 2 × 2 table. *Appl Stat*. 1977;26:214–220.",
    "benjamini-hochberg": "Benjamini Y, Hochberg Y. Controlling the false discovery rate: a practical and powerful "
    "approach to multiple testing. *J R Stat Soc B*. 1995;57:289–300.",
    "binder": "Binder DA. On the variances of asymptotically normal estimators from complex surveys. *Int Stat Rev*. "
    "1983;51:279–292.",
    "blaker": "Blaker H. Confidence curves and improved exact confidence intervals for discrete distributions. *Can J"
    " Stat*. 2000;28:783–798.",
    "bland-altman": "Bland JM, Altman DG. Statistics notes: the odds ratio. *BMJ*. 2000;320:1468.",
    "breslow-day": "Breslow NE, Day NE. *Statistical Methods in Cancer Research, Volume I: The Analysis of "
    "Case-Control Studies*. Lyon: IARC; 1980.",
    "campbell": "Campbell I. Chi-squared and Fisher–Irwin tests of two-by-two tables with small sample "
    "recommendations. *Stat Med*. 2007;26:3661–3675.",
    "cornfield": "Cornfield J. A statistical problem arising from retrospective studies. *Proc Third Berkeley Symp "
    "Math Stat Probab*. 1956;4:135–148.",
    "firth": "Firth D. Bias reduction of maximum likelihood estimates. *Biometrika*. 1993;80:27–38.",
    "fisher": "Fisher RA. The logic of inductive inference. *J R Stat Soc*. 1935;98:39–82.",
    "fleiss": "Fleiss JL. Confidence intervals for the odds ratio in case-control studies: the state of the art. *J "
    "Chronic Dis*. 1979;32:69–77.",
    "gart-1966": "Gart JJ. Alternative analyses of contingency tables. *J R Stat Soc B*. 1966;28:164–179.",
    "gart-1970": "Gart JJ. Point and interval estimation of the common odds ratio in the combination of 2 × 2 tables "
    "with fixed marginals. *Biometrika*. 1970;57:471–475.",
    "greenland-1987": "Greenland S. Variance estimators for attributable fraction estimates consistent in both large "
    "strata and sparse data. *Stat Med*. 1987;6:701–708.",
    "greenland-robins": "Greenland S, Robins JM. Estimation of a common effect parameter from sparse follow-up data. "
    "*Biometrics*. 1985;41:55–68.",
    "harrell": "Harrell FE Jr. *Regression Modeling Strategies*. 2nd ed. Cham: Springer; 2015.",
    "holm": "Holm S. A simple sequentially rejective multiple test procedure. *Scand J Stat*. 1979;6:65–70.",
    "hosmer-lemeshow": "Hosmer DW, Lemeshow S. Confidence interval estimation of interaction. *Epidemiology*. "
    "1992;3:452–456.",
    "katz": "Katz D, Baptista J, Azen SP, Pike MC. Obtaining confidence intervals for the risk ratio in cohort "
    "studies. *Biometrics*. 1978;34:469–474.",
    "knol-vanderweele": "Knol MJ, VanderWeele TJ. Recommendations for presenting analyses of effect modification and "
    "interaction. *Int J Epidemiol*. 2012;41:514–520.",
    "koopman": "Koopman PAR. Confidence intervals for the ratio of two binomial proportions. *Biometrics*. "
    "1984;40:513–517.",
    "lancaster": "Lancaster HO. Significance tests in discrete distributions. *J Am Stat Assoc*. 1961;56:223–234.",
    "liang-zeger": "Liang KY, Zeger SL. Longitudinal data analysis using generalized linear models. *Biometrika*. "
    "1986;73:13–22.",
    "mantel": "Mantel N. Chi-square tests with one degree of freedom; extensions of the Mantel–Haenszel procedure. *J"
    " Am Stat Assoc*. 1963;58:690–700.",
    "mantel-haenszel": "Mantel N, Haenszel W. Statistical aspects of the analysis of data from retrospective studies "
    "of disease. *J Natl Cancer Inst*. 1959;22:719–748.",
    "mcnemar": "McNemar Q. Note on the sampling error of the difference between correlated proportions or "
    "percentages. *Psychometrika*. 1947;12:153–157.",
    "miettinen": "Miettinen O. Estimability and estimation in case-referent studies. *Am J Epidemiol*. "
    "1976;103:226–235.",
    "miettinen-nurminen": "Miettinen O, Nurminen M. Comparative analysis of two rates. *Stat Med*. 1985;4:213–226.",
    "newcombe": "Newcombe RG. Interval estimation for the difference between independent proportions: comparison of "
    "eleven methods. *Stat Med*. 1998;17:873–890.",
    "pearson": "Pearson K. On the criterion that a given system of deviations from the probable in the case of a "
    "correlated system of variables is such that it can be reasonably supposed to have arisen from random sampling. "
    "*Philos Mag*. 1900;50:157–175.",
    "robins": "Robins J, Breslow N, Greenland S. Estimators of the Mantel–Haenszel variance consistent in both sparse"
    " data and large-strata limiting models. *Biometrics*. 1986;42:311–323.",
    "sato": "Sato T. On the variance estimator for the Mantel–Haenszel risk difference. *Biometrics*. "
    "1989;45:1323–1324.",
    "strobe": "von Elm E, Altman DG, Egger M, Pocock SJ, Gøtzsche PC, Vandenbroucke JP. The Strengthening the "
    "Reporting of Observational Studies in Epidemiology (STROBE) statement: guidelines for reporting observational "
    "studies. *Lancet*. 2007;370:1453–1457.",
    "tarone": "Tarone RE. On heterogeneity tests based on efficient scores. *Biometrika*. 1985;72:91–95.",
    "vanderweele-ding": "VanderWeele TJ, Ding P. Sensitivity analysis in observational research: introducing the "
    "E-value. *Ann Intern Med*. 2017;167:268–274.",
    "wilson": "Wilson EB. Probable inference, the law of succession, and statistical inference. *J Am Stat Assoc*. "
    "1927;22:209–212.",
    "woolf": "Woolf B. On estimating the relation between blood group and disease. *Ann Hum Genet*. 1955;19:251–253.",
    "yates": "Yates F. Contingency tables involving small numbers and the χ² test. *J R Stat Soc Suppl*. "
    "1934;1:217–235.",
    "zou": "Zou G. A modified Poisson regression approach to prospective studies with binary data. *Am J Epidemiol*. "
    "2004;159:702–706.",
}
# Only those seen in a published listing; a source without one is cited without one.
_DOIS = {
    "armitage": "10.2307/3001775",
    "austin": "10.1002/sim.3697",
    "baptista-pike": "10.2307/2347041",
    "benjamini-hochberg": "10.1111/j.2517-6161.1995.tb02031.x",
    "binder": "10.2307/1402588",
    "blaker": "10.2307/3315916",
    "bland-altman": "10.1136/bmj.320.7247.1468",
    "campbell": "10.1002/sim.2832",
    "firth": "10.1093/biomet/80.1.27",
    "fisher": "10.2307/2342435",
    "greenland-robins": "10.2307/2530643",
    "harrell": "10.1007/978-3-319-19425-7",
    "hosmer-lemeshow": "10.1097/00001648-199209000-00012",
    "katz": "10.2307/2530610",
    "knol-vanderweele": "10.1093/ije/dyr218",
    "koopman": "10.2307/2531405",
    "lancaster": "10.1080/01621459.1961.10482105",
    "liang-zeger": "10.1093/biomet/73.1.13",
    "mantel": "10.1080/01621459.1963.10500879",
    "mantel-haenszel": "10.1093/jnci/22.4.719",
    "mcnemar": "10.1007/BF02295996",
    "miettinen": "10.1093/oxfordjournals.aje.a112220",
    "miettinen-nurminen": "10.1002/sim.4780040211",
    "newcombe": "10.1002/(SICI)1097-0258(19980430)17:8<873::AID-SIM779>3.0.CO;2-I",
    "pearson": "10.1080/14786440009463897",
    "robins": "10.2307/2531052",
    "strobe": "10.1016/S0140-6736(07)61602-X",
    "tarone": "10.1093/biomet/72.1.91",
    "vanderweele-ding": "10.7326/M16-2607",
    "wilson": "10.1080/01621459.1927.10502953",
    "woolf": "10.1111/j.1469-1809.1955.tb01348.x",
    "yates": "10.2307/2983604",
    "zou": "10.1093/aje/kwh090",
}


def reference(key: str) -> str:
    source = _SOURCES[key].replace("*", ITALIC)
    return f"{source} doi:{_DOIS[key]}" if key in _DOIS else source
