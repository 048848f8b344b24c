name: Heckman and Walker (1989)
order: 5
citation: >-
  Heckman, J. J. and Walker, J. R. (1989). Forecasting Aggregate Period Specific Birth Rates: The Time Series
  Properties of a Microdynamic Neoclassical Model of Fertility. NBER Working Paper 3133.
claim: >-
  Hazards fitted to birth histories and summed over women track annual birth rates better than autoregressions do.
  In them, higher wages for women delay and reduce births and higher incomes for men do the opposite, which linear
  regressions on aggregate rates fail to show.
data:
  substitute: >-
    The 1981 Swedish Fertility Survey is not public. The survey named in heckman.survey stands in, or else the
    white women of the U.S. National Survey of Family Growth 1982 with the Census Bureau's median incomes; the
    figure's footer says which. Women and units differ, so only signs and conclusions can be compared.
  simulated: >-
    Nothing was downloaded. A seeded survey, drawn from a birth process with made-up wages and parameters, shows
    the method at work. It says nothing about the paper's findings.
tables:
  table-1: Effects of male income and the female wage on the hazards of the first three births.
  table-2: Regressions of the logit of aggregate birth rates, by OLS and with AR(1) errors.
  table-3: The same regressions, with male income times the share married.
  table-2-by-cohort: The regressions of Table 2, with one observation for each cohort and year. The paper does not print them.
  table-3-by-cohort: The regressions of Table 3, with one observation for each cohort and year. The paper does not print them.
  table-4: Autoregressions of the birth process's errors in predicting annual rates.
  table-5: Mean squared error of the logit of annual rates, for the birth process and for autoregressions.
  findings: In how many cases each of the paper's conclusions holds, in the paper and here.
  robustness: >-
    The signs of the effects beside a trend, age, marriage or schooling, and with the calendar year as a placebo for the
    female wage. A positive gain in ln L means a better fit than Table 1's.
  robustness-estimates: The estimates behind those counts.
  wage-errors: >-
    A simulation of our own design. Births are drawn from each woman's own wage and income, and the wage's effect is
    then estimated from the averages.
  estimates: Every parameter of every hazard, and how each fit ended.
  wald-tests: Whether each effect is the same in all cohorts.
  parity-fit: Observed and predicted parities at ages 20, 25, 30 and 35, with the χ² test.
  annual-rates: Observed annual birth rates, and those predicted by the recursion and by Monte Carlo.
figures:
  figure-1: Each cohort's annual birth rates, as observed and as predicted. This figure is ours, for the paper has none.
