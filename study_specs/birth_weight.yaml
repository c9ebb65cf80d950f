# Data: Hosmer and Lemeshow (1989), as in `birthwt` of the R package MASS.
title: Smoking in pregnancy and low birth weight
design: cohort
style: jama
paper: letter
data:
  file: data/birthwt.csv
outcome: {label: low birth weight, column: low}
exposures:
  - id: smoking
    label: smoking in pregnancy
    column: smoke
    exposed_label: smokers
    unexposed_label: non-smokers
    adjust_for:
      - &age {column: age, label: age, unit: years}
      - &weight {column: lwt, label: weight, unit: lb}
      - &race
        column: race
        levels: [{label: white, values: [1]}, {label: black, values: [2]}, {label: other, values: [3]}]
characteristics: [*age, *weight, *race]
text:
  setting: The data were collected in 1986 at Baystate Medical Center in Springfield, Massachusetts.
  variables: >
    Low birth weight means under 2.5 kg. Age, weight (at the last menstrual period), race and smoking are the mother’s.
  sources: >
    The data are from Hosmer and Lemeshow’s *Applied Logistic Regression* (Wiley, 1989), as distributed in the R package
    MASS.
