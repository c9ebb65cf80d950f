# Data: Hosmer and Lemeshow (1989), as in `birthwt` of the R package MASS.
title: Maternal characteristics and low birth weight
design: cohort
data:
  file: data/birthwt.csv
outcome: {label: low birth weight, column: low}
exposures:
  - {label: smoking, column: smoke, exposed_label: smokers, unexposed_label: non-smokers}
  - {label: hypertension, column: ht}
  - {label: uterine irritability, column: ui}
  - column: race
    levels: [{label: white, values: [1]}, {label: black, values: [2]}, {label: other, values: [3]}]
  - {id: weight, label: maternal weight, column: lwt, per: 10, unit: lb}
models:
  - {id: age, label: age-adjusted, adjust_for: [age]}
  - {id: full, label: multivariable, adjust_for: [age], mutual: true}
sensitivity:
  - {id: adults, label: mothers aged 18 or more, include: {age: {from: 18}}}
characteristics_by: outcome
characteristics:
  - {column: age, label: age, unit: years, summary: mean}
  - {column: lwt, label: maternal weight, unit: lb, summary: median}
  - {column: smoke, label: smoking}
  - {column: ht, label: hypertension}
  - {column: ui, label: uterine irritability}
text:
  setting: The data were collected in 1986 at Baystate Medical Center in Springfield, Massachusetts.
  variables: >
    Low birth weight means under 2.5 kg. Smoking is during the pregnancy, hypertension is a history of it, and weight is
    that at the last menstrual period.
  sources: >
    The data are from Hosmer and Lemeshow’s *Applied Logistic Regression* (Wiley, 1989), as distributed in the R package
    MASS.
