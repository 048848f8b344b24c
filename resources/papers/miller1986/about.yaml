name: Miller (1986)
order: 2
citation: >-
  Miller, R. B. (1986). A Bivariate Model for Total Fertility Rate and Mean Age of Childbearing.
claim: >-
  Once the war years are allowed for, changes in the TFR help to predict changes in the mean age at childbearing,
  but not the reverse. A rise in the TFR lowers the mean age at once, and raises it in the long run.
data:
  original: The TFR and mean age of U.S. white women in 1921-80, as the paper prints them, with one misprint corrected.
  extended: Figure 1 alone needs rates by age. It uses those of white_rates, and a stand-in for any years that they lack.
  calibrated: >-
    Figure 1 alone needs rates by age. All women's schedules stand in, given the shape of white women's age groups
    (NCHS) and moved each year to the printed TFR and mean age.
  reconstructed: >-
    Figure 1 alone needs rates by age. Das Gupta's 17 printed schedules stand in, interpolated and moved each year
    to the printed TFR and mean age.
  printed-parameters: The paper computes Table 2, d, η and the gain from its rounded estimates. These checks do the same.
tables:
  table-1: War effects, autoregression and covariances, with φ12 restricted to zero and free.
  table-2: The response of the mean age to a lasting rise of 1 in the TFR, from the printed estimates and from our unrounded ones.
  table-3: Forecasts for 1981-94, with the model's standard errors and the larger ones that the paper prints.
  transfer-function: The transfer function's parameters and gain, from the printed estimates and from our unrounded ones, and the test of φ12 = 0.
  checks: Tests of the residuals, of φ12 = 0 and of effects for 1948.
  residual-correlations: The residuals' autocorrelations and cross-correlations.
figures:
  figure-1: Rates by birth cohort and age, and the same rates by calendar year.
  figure-2: The TFR and the mean age, with and without the war effects, and their forecasts.
  figure-3: Yearly changes in the TFR and the mean age, which are largest in 1942-47.
  figure-4: The change in the mean age against the change in the TFR.
  residuals: The residuals, and their correlations with earlier ones.
analysis:
  years_needed: 20
  summary: >-
    The yearly changes in the TFR and in the mean age at childbearing are regressed on last year's, with the
    intervention years' effects taken out. That shows how the mean age responds to the TFR, and forecasts both.
  tables:
    table-1: Effects of the intervention years (beta), autoregression (phi) and covariances (sigma). 1 is the TFR, 2 the mean age.
    table-2: The response of the mean age to a lasting rise of 1 in the TFR.
    table-3: Forecasts, with standard errors.
    transfer-function: The transfer function's parameters. The gain is the response in the long run.
    checks: Tests of the model. Where one is rejected, the model does not suit these data.
    residual-correlations: The residuals' autocorrelations and cross-correlations.
  figures:
    figure-1: Rates by birth cohort and age, and the same rates by calendar year.
    figure-2: The TFR and the mean age, and their forecasts.
    figure-3: Yearly changes in the TFR and the mean age.
    figure-4: The change in the mean age against the change in the TFR.
    residuals: The residuals, and their correlations with earlier ones.
