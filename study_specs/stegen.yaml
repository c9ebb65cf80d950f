# Data and facts: the EPIET case study by Alain Moren and Gilles Desve (CC BY-SA 3.0), from an investigation by Anja
# Hauri of the Robert Koch Institute, as distributed by RECON learn. The map coordinates are left out.
title: Gastroenteritis after a graduation party in Stegen, Germany, June 1998
design: cohort
measure: risk-ratio
attributable: true
sort: estimate
data:
  file: data/stegen.csv
  id: Unique key
outcome: {label: gastroenteritis, verb: fell ill, column: ill, onset: Date-onset}
exposures:
  - {column: tiramisu, exposed_label: those who ate tiramisu, unexposed_label: those who did not}
  - id: mousse
    label: mousse of either kind
    column: mousse
    stratify_by: &tiramisu
      - {column: tiramisu, levels: [{label: "no", values: [0]}, {label: "yes", values: [1]}]}
  - {id: dark_mousse, label: dark mousse, column: dmousse}
  - {id: white_mousse, label: white mousse, column: wmousse}
  - {id: jelly, label: red jelly, column: redjelly}
  - {id: fruit, label: fruit salad, column: Fruit salad}
  - {label: beer, column: Beer}
  - {column: tomato}
  - {column: mince}
  - {column: salmon, missing: [9]}
  - {column: horseradish, missing: [9]}
  - {id: chicken, label: chicken wings, column: chickenwin}
  - {id: beef, label: roast beef, column: roastbeef}
  - {label: pork, column: PORK, missing: [9]}
characteristics_by: outcome
characteristics:
  - {column: Age, label: age, unit: years}
  - {column: SEX, label: sex, levels: [{label: female, values: [1]}, {label: male, values: [0]}]}
text:
  background: >
    On 2 July 1998, the health office in Freiburg told the Robert Koch Institute of many cases of gastroenteritis among
    guests at a school graduation party. Some had been admitted to hospital, and 19 stool samples had yielded
    *Salmonella* Enteritidis.
  objectives: We reanalysed the investigation’s data to find which food or drink was associated with illness.
  design: The cohort was defined after the event, as those who had attended the party.
  setting: >
    The party was held on 26 June 1998 at St Sebastian High School in Stegen, which expected 250 to 350 guests. A
    caterer made the food that day. A self-service buffet opened at 8.30 pm, and desserts followed from 10 pm.
  participants: >
    Students who had been at the party named other guests by telephone. Everyone who answered the enquiries is included.
  variables: >
    A case was a guest who had diarrhoea (three or more loose stools in 24 hours) from 27 to 29 June, or at least three
    of vomiting, fever above 38.5 °C, nausea, abdominal pain and headache. Each exposure is whether the guest had that
    food or drink.
  confounders: >
    Guests often had several desserts, so we stratified the second-ranking item, mousse, by the first, tiramisu. This
    choice followed from the unadjusted results.
  study_size: The size of the study was set by the number of guests who answered.
  key_results: >
    Illness was reported by {tiramisu.exposed_percent} of those who ate tiramisu and {tiramisu.unexposed_percent} of
    those who did not, a risk ratio of {tiramisu.risk_ratio} ({tiramisu.risk_ratio_interval}).
  limitations: >
    Most of those who fell ill already suspected the tiramisu, which may have coloured what they recalled. None was left
    to test. The estimates for the other desserts are unadjusted, and may reflect that the same guests ate tiramisu.
  interpretation: >
    Tiramisu is the most plausible vehicle: at least {tiramisu.exposed_cases} of the {cases} cases had eaten it. Among
    guests who had none, illness was associated with mousse, so a second contaminated dessert cannot be ruled out.
  generalisability: The findings concern one meal and say nothing of these foods in general.
  sources: >
    The data and the account of the outbreak come from a case study by Alain Moren and Gilles Desve of the European
    Programme for Intervention Epidemiology Training, based on an investigation by Anja Hauri of the Robert Koch
    Institute, as distributed by RECON learn.
