# Data: NHANES 2009–2010 (US National Center for Health Statistics), as in `nhanes` of the R package survey.
title: High cholesterol by sex and age among US adults, 2009–2010
design: cross-sectional
measure: risk-ratio
paper: letter
data:
  file: data/nhanes.csv
  include: {agecat: ["(19,39]", "(39,59]", "(59,Inf]"]}
exclusions: {agecat: aged under 20}
survey: {weight: WTMEC2YR, strata: SDMVSTRA, psu: SDMVPSU}
outcome: {label: high cholesterol, column: HI_CHOL}
exposures:
  - {label: sex, column: RIAGENDR, exposed: [2], unexposed: [1], exposed_label: women, unexposed_label: men}
  - id: age
    label: age
    column: agecat
    levels: &ages
      - {label: 20–39, values: ["(19,39]"]}
      - {label: 40–59, values: ["(39,59]"]}
      - {label: 60 or over, values: ["(59,Inf]"]}
models:
  - mutual: true
    adjust_for:
      - &race
        column: race
        label: race or ethnicity
        levels:
          - {label: non-Hispanic white, values: [2]}
          - {label: non-Hispanic black, values: [3]}
          - {label: Hispanic, values: [1]}
          - {label: other, values: [4]}
characteristics_by: sex
characteristics:
  - {column: agecat, label: age, levels: *ages}
  - *race
subgroups:
  - {column: agecat, label: age, levels: *ages}
text:
  participants: We included those aged 20 or over in the 2009–2010 National Health and Nutrition Examination Survey.
  variables: High cholesterol means a total cholesterol above 240 mg/dL.
  sources: The data are from the US National Center for Health Statistics, as distributed in the R package survey.
