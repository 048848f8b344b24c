name: Thompson et al. (1989)
order: 1
citation: >-
  Thompson, P. A., Bell, W. R., Long, J. F. and Miller, R. B. (1989). Multivariate Time Series Projections of
  Parameterized Age-Specific Fertility Rates. Journal of the American Statistical Association 84(407), 689-699.
claim: >-
  A gamma curve reduces each year's rates to a level, a mean age and a spread, which a small vector
  autoregression can forecast. Carrying each age's misfit forward makes the first years accurate, and the
  level turns out to say little about the shape.
# The page shows this figure straight after the summary of the papers.
opening_figure: figure-7
data:
  original: The rates of U.S. white women, from the file named in white_rates.
  extended: >-
    The true rates of U.S. white women, from the file named in white_rates. The years that it lacks are a stand-in,
    and the line under each figure names them.
  calibrated: >-
    White women's rates by single age cannot be downloaded. All women's schedules stand in. They are given the shape
    of white women's age groups (NCHS), and moved each year to the printed TFR and mean age. The way in which 1980-84
    are built was chosen after eight variants had been tried.
  reconstructed: >-
    Nothing was downloaded. Das Gupta's 17 printed schedules stand in. They are moved to all women's mean age and spread
    in each year, given the shape of white women's age groups (NCHS), and moved to the printed TFR and mean age. The
    way in which 1980-84 are built was chosen after eight variants had been tried.
  printed-parameters: These checks use only the estimates that the paper prints.
tables:
  table-1: Stepwise autoregressions of the centred changes in the war-adjusted logs, with determinant × 10¹³, χ² and AIC.
  table-2: TFR forecasts from 1980 against what followed.
  table-3: TFR, mean age and standard deviation of age as forecast from 1984, beside the Census Bureau's.
  table-4: TFR forecasts from 1984 with 67% limits, beside the Census Bureau's low, middle and high series.
  estimates: War effects, the restricted VAR, the diagonal model and the transfer function form.
  bias-adjustment: Mean absolute errors of the rates forecast from 1980, per 1,000 women, without and with bias adjustment.
  forecast-gap: Table 3's printed forecasts less ours, split into the gap of 1984, the part due to Φ, and the rest.
  census-1988: The Census Bureau's method of section 5, beside its printed projections.
figures:
  figure-1: Period rates in 1927, 1957 and 1977 differ in level and share one smooth shape.
  figure-2: The cohorts born in 1902, 1932 and 1952 share no such shape.
  figure-3: The gamma curve's parameters, year by year.
  figure-4: The fitted curves of 1927 and 1977 against the observed shares of births.
  figure-5: The curve's mean age, with forecasts from 1980 and 1984.
  figure-6: The curve's standard deviation of age, with forecasts from 1980 and 1984.
  figure-7: The TFR, with forecasts and 67% limits from 1984, ours and the printed ones.
  figure-8: Signs of the cross-correlations that exceed two standard errors, at lags 1 to 8.
  figure-9: Rates forecast from 1980 for 1982 and 1984, with and without bias adjustment, and their errors by age.
  figure-10: The ultimate age distribution from the model, and under the Census Bureau's assumptions.
analysis:
  years_needed: 24
  summary: >-
    A gamma curve is fitted to each year's rates. A vector autoregression (VAR) forecasts the logs of the TFR (T) and of
    the curve's mean age (M) and spread (S), and each age's last misfit, its bias, is carried forward. The last four
    years are also held out as a test.
  tables:
    table-1: Stepwise autoregressions of the centred changes in T, M and S, with determinant × 10¹³, χ² and AIC.
    table-2: TFR forecasts for the four years held out, against what followed.
    table-3: The forecast TFR, mean age and standard deviation of age.
    table-4: TFR forecasts with 67% limits.
    estimates: Effects of the intervention years, the restricted VAR, the diagonal model and the transfer function form.
    bias-adjustment: Mean absolute errors of the rates in the years held out, per 1,000 women, without and with bias adjustment.
  figures:
    figure-1: Rates by age in three years.
    figure-2: Rates by age of the three cohorts that were 25 in those years.
    figure-3: The gamma curve's parameters, year by year.
    figure-4: The curves with the smallest and largest shape α, against the observed shares of births.
    figure-5: The curve's mean age, with forecasts from the last year and from four years before.
    figure-6: The curve's standard deviation of age, with the same forecasts.
    figure-7: The TFR, with its forecast and 67% limits.
    figure-8: Signs of the cross-correlations that exceed two standard errors, at lags 1 to 8.
    figure-9: Rates forecast for two of the years held out, with and without bias adjustment, and their errors by age.
