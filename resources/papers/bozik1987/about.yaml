name: Bozik and Bell (1987)
order: 3
citation: >-
  Bozik, J. E. and Bell, W. R. (1987). Forecasting Age Specific Fertility Using Principal Components. Bureau of
  the Census, Statistical Research Division Report CENSUS/SRD/RR-87/19.
claim: >-
  A few principal components of the log relative rates fit each year's schedule far better than a gamma or
  double exponential curve, and are still few enough for one vector autoregression, which gives a forecast and
  an interval at every age.
data:
  original: The rates of U.S. white women, from the file named in white_rates.
  extended: >-
    The true rates of U.S. white women, from the file named in white_rates. The years that it lacks are a stand-in,
    and the line under each figure names them.
  calibrated: >-
    All women's schedules stand in, given the shape of white women's age groups (NCHS) and moved each year to the
    printed white TFR and mean age. The later components, and the errors at single ages, are largely those of all
    women.
  reconstructed: >-
    Nothing was downloaded. Das Gupta's 17 printed schedules stand in, interpolated and moved each year to the
    printed white TFR and mean age and to an estimate of the spread. They lack the yearly movement at single ages that Table 1 measures.
tables:
  table-1: Errors of 4, 8 and 12 components at each age, as multiples of that age's one-year forecast error.
  curves: The rates of 1980 beside the gamma curve, the double exponential curve and 4, 8 and 12 components.
  univariate: The war-adjusted models of ln TFR and four scores, and the outliers that remain in them.
  estimates: The coefficients of the restricted five-variable VAR(3) for 1921-84, and for the years to 1980.
  forecasts: The TFR and each age's rate as forecast from 1980, with 67% limits and what followed.
  coverage: How many values of 1981-84 lie inside the 67% limits, and how that turns on the mean age of 1980.
figures:
  figure-1: Shares of the TFR by age keep one smooth shape from 1921 to 1984.
  figure-2: The rates of 1980 against a gamma curve, a double exponential curve and four components.
  figure-3: The rates of 1980 against four and eight components.
  figure-4: The share of the TFR at age 25, and its fit by 4 components.
  figure-5: The share of the TFR at age 25, and its fit by 8 components.
  figure-6: The share of the TFR at age 25, and its fit by 12 components.
  figure-7: The TFR, with forecasts and 67% limits from 1980.
  figure-8: The rate at age 15, with forecasts and 67% limits from 1980.
  figure-9: The rate at age 20, with forecasts and 67% limits from 1980.
  figure-10: The rate at age 25, with forecasts and 67% limits from 1980.
  figure-11: The rate at age 30, with forecasts and 67% limits from 1980.
  figure-12: The rate at age 35, with forecasts and 67% limits from 1980.
  figure-13: The rate at age 40, with forecasts and 67% limits from 1980.
  figure-14: The rates of 1981 against their forecast from 1980.
  figure-15: The rates of 1982 against their forecast from 1980.
  figure-16: The rates of 1983 against their forecast from 1980.
  figure-17: The rates of 1984 against their forecast from 1980.
analysis:
  years_needed: 24
  summary: >-
    Each year's shares of the TFR by age are reduced to a few principal components. A vector autoregression (VAR)
    forecasts their scores (β) with ln TFR, which gives a forecast at every age. The last four years are also held
    out as a test.
  tables:
    table-1: Errors of 4, 8 and 12 components at each age, as multiples of that age's one-year forecast error.
    curves: The last year's rates beside the gamma curve, the double exponential curve and 4, 8 and 12 components.
    univariate: The models of ln TFR and of each score, and the outliers that remain in them.
    estimates: The significant coefficients of the VAR(3), with standard errors.
    forecasts: The TFR and each age's rate as forecast from the last year, with 67% limits.
    held-out: The same from four years earlier, with what followed.
    coverage: How many of the values held out lie inside their 67% limits.
  figures:
    figure-1: Shares of the TFR by age, in five years.
    figure-2: The last year's rates against a gamma curve, a double exponential curve and four components.
    figure-3: The last year's rates against four and eight components.
    figure-4: The share of the TFR at age 25, and its fit by 4 components.
    figure-5: The share of the TFR at age 25, and its fit by 8 components.
    figure-6: The share of the TFR at age 25, and its fit by 12 components.
    figure-7: The TFR, with forecasts and 67% limits.
    figure-8: The rate at age 15, with forecasts and 67% limits.
    figure-9: The rate at age 20, with forecasts and 67% limits.
    figure-10: The rate at age 25, with forecasts and 67% limits.
    figure-11: The rate at age 30, with forecasts and 67% limits.
    figure-12: The rate at age 35, with forecasts and 67% limits.
    figure-13: The rate at age 40, with forecasts and 67% limits.
    figure-14: The rates of the first year held out, against their forecast.
    figure-15: The rates of the second year held out, against their forecast.
    figure-16: The rates of the third year held out, against their forecast.
    figure-17: The rates of the fourth year held out, against their forecast.
