"""The sources of the methods, in Vancouver form. Asterisks enclose the journal or book."""

from reportgen.document.model.text import ITALIC

_SOURCES = {
    "armitage": "Armitage P. Tests for linear trends in proportions and frequencies. *Biometrics*. 1955;11:375–386.",
    "baptista-pike": "Baptista J, Pike MC. Algorithm AS 115: exact two-sided confidence limits for the odds ratio "
    "in a 2 × 2 table. *Appl Stat*. 1977;26:214–220.",
    "blaker": "Blaker H. Confidence curves and improved exact confidence intervals for discrete distributions. *Can"
    " J Stat*. 2000;28:783–798.",
    "bland-altman": "Bland JM, Altman DG. Statistics notes: the odds ratio. *BMJ*. 2000;320:1468.",
    "breslow-day": "Breslow NE, Day NE. *Statistical Methods in Cancer Research, Volume I: The Analysis of "
    "Case-Control Studies*. Lyon: IARC; 1980.",
    "campbell": "Campbell I. Chi-squared and Fisher–Irwin tests of two-by-two tables with small sample "
    "recommendations. *Stat Med*. 2007;26:3661–3675.",
    "cornfield": "Cornfield J. A statistical problem arising from retrospective studies. *Proc Third Berkeley Symp "
    "Math Stat Probab*. 1956;4:135–148.",
    "firth": "Firth D. Bias reduction of maximum likelihood estimates. *Biometrika*. 1993;80:27–38.",
    "fisher": "Fisher RA. The logic of inductive inference. *J R Stat Soc*. 1935;98:39–82.",
    "fleiss": "Fleiss JL. Confidence intervals for the odds ratio in case-control studies: the state of the art. *J"
    " Chronic Dis*. 1979;32:69–77.",
    "gart-1966": "Gart JJ. Alternative analyses of contingency tables. *J R Stat Soc B*. 1966;28:164–179.",
    "gart-1970": "Gart JJ. Point and interval estimation of the common odds ratio in the combination of 2 × 2 "
    "tables with fixed marginals. *Biometrika*. 1970;57:471–475.",
    "greenland-robins": "Greenland S, Robins JM. Estimation of a common effect parameter from sparse follow-up "
    "data. *Biometrics*. 1985;41:55–68.",
    "katz": "Katz D, Baptista J, Azen SP, Pike MC. Obtaining confidence intervals for the risk ratio in cohort "
    "studies. *Biometrics*. 1978;34:469–474.",
    "koopman": "Koopman PAR. Confidence intervals for the ratio of two binomial proportions. *Biometrics*. "
    "1984;40:513–517.",
    "lancaster": "Lancaster HO. Significance tests in discrete distributions. *J Am Stat Assoc*. 1961;56:223–234.",
    "mantel": "Mantel N. Chi-square tests with one degree of freedom; extensions of the Mantel–Haenszel procedure. "
    "*J Am Stat Assoc*. 1963;58:690–700.",
    "mantel-haenszel": "Mantel N, Haenszel W. Statistical aspects of the analysis of data from retrospective "
    "studies of disease. *J Natl Cancer Inst*. 1959;22:719–748.",
    "mcnemar": "McNemar Q. Note on the sampling error of the difference between correlated proportions or "
    "percentages. *Psychometrika*. 1947;12:153–157.",
    "miettinen": "Miettinen O. Estimability and estimation in case-referent studies. *Am J Epidemiol*. "
    "1976;103:226–235.",
    "miettinen-nurminen": "Miettinen O, Nurminen M. Comparative analysis of two rates. *Stat Med*. 1985;4:213–226.",
    "newcombe": "Newcombe RG. Interval estimation for the difference between independent proportions: comparison of"
    " eleven methods. *Stat Med*. 1998;17:873–890.",
    "pearson": "Pearson K. On the criterion that a given system of deviations from the probable in the case of a "
    "correlated system of variables is such that it can be reasonably supposed to have arisen from random sampling."
    " *Philos Mag*. 1900;50:157–175.",
    "robins": "Robins J, Breslow N, Greenland S. Estimators of the Mantel–Haenszel variance consistent in both "
    "sparse data and large-strata limiting models. *Biometrics*. 1986;42:311–323.",
    "sato": "Sato T. On the variance estimator for the Mantel–Haenszel risk difference. *Biometrics*. "
    "1989;45:1323–1324.",
    "strobe": "von Elm E, Altman DG, Egger M, Pocock SJ, Gøtzsche PC, Vandenbroucke JP. The Strengthening the "
    "Reporting of Observational Studies in Epidemiology (STROBE) statement: guidelines for reporting observational "
    "studies. *Lancet*. 2007;370:1453–1457.",
    "tarone": "Tarone RE. On heterogeneity tests based on efficient scores. *Biometrika*. 1985;72:91–95.",
    "vanderweele-ding": "VanderWeele TJ, Ding P. Sensitivity analysis in observational research: introducing the "
    "E-value. *Ann Intern Med*. 2017;167:268–274.",
    "woolf": "Woolf B. On estimating the relation between blood group and disease. *Ann Hum Genet*. 1955;19:251–253.",
    "yates": "Yates F. Contingency tables involving small numbers and the χ² test. *J R Stat Soc Suppl*. "
    "1934;1:217–235.",
}


def reference(key: str) -> str:
    return _SOURCES[key].replace("*", ITALIC)
