name: Thompson et al. (1989)
citation: >-
  Thompson, P. A., Bell, W. R., Long, J. F. and Miller, R. B. (1989). Multivariate Time Series Projections of
  Parameterized Age-Specific Fertility Rates. Journal of the American Statistical Association 84(407), 689-699.
claim: >-
  A gamma curve reduces each year's rates to a level, a mean age and a spread, which a small vector
  autoregression can forecast. Carrying each age's misfit forward makes the first years accurate, and the
  level turns out to say little about the shape.
data:
  original: The rates of U.S. white women, from the file named in white_rates.
  calibrated: >-
    White women's single-age rates are not public in a pinned form. All women's schedules stand in, moved each
    year to the printed white TFR and mean age; the spread is therefore approximate.
  reconstructed: >-
    Nothing was downloaded. Das Gupta's 17 printed schedules stand in, interpolated and moved each year to the
    printed white TFR and mean age; the spread is too smooth.
tables:
  table-1: Stepwise autoregressions of the differenced, war-adjusted logs, with the χ² test of the last lag and AIC.
  table-2: TFR forecasts from 1980 against what followed.
  table-3: TFR, mean age and standard deviation of age as forecast from 1984, beside the Census Bureau's.
  table-4: TFR forecasts from 1984 with 67% limits, beside the Census Bureau's low, middle and high series.
  estimates: War effects, the restricted VAR, the diagonal model and the transfer function form.
  census-1988: The Census Bureau's 1988 assumptions applied to this model, beside its printed projections.
figures:
  figure-1: Period rates in 1927, 1957 and 1977 differ in level and share one smooth shape.
  figure-2: The cohorts born in 1902, 1932 and 1952 share no such shape.
  figure-3: The gamma curve's parameters, year by year.
  figure-4: The fitted curves of 1927 and 1977 against the observed shares of births.
  figure-5: The curve's mean age, with forecasts from 1980 and 1984.
  figure-6: The curve's standard deviation of age, with forecasts from 1980 and 1984.
  figure-7: The TFR, with forecasts and 67% limits from 1984.
  figure-8: Signs of the cross-correlations that exceed two standard errors, at lags 1 to 8.
  figure-9: Rates forecast from 1980 for 1982 and 1984, with and without bias adjustment.
  figure-10: The ultimate age distribution from the model, and under the Census Bureau's assumptions.
