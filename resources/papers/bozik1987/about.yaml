name: Bozik and Bell (1987)
citation: >-
  Bozik, J. E. and Bell, W. R. (1987). Forecasting Age Specific Fertility Using Principal Components. Bureau of
  the Census, Statistical Research Division Report CENSUS/SRD/RR-87/19.
claim: >-
  A few principal components of the log relative rates fit each year's schedule far better than a gamma or
  double exponential curve, and are still few enough for one vector autoregression, which gives a forecast and
  an interval at every age.
data:
  original: The rates of U.S. white women, from the file named in white_rates.
  calibrated: >-
    All women's schedules stand in for white women's, moved each year to the printed white TFR and mean age.
    The later components, and the errors at single ages, are therefore largely those of all women.
  reconstructed: >-
    Nothing was downloaded. Das Gupta's 17 printed schedules stand in, interpolated and moved each year to the
    printed white TFR and mean age. They lack the yearly movement at single ages that Table 1 measures.
tables:
  table-1: Errors of 4, 8 and 12 components at each age, as multiples of that age's one-year forecast error.
  curves: The rates of 1980 beside the gamma curve, the double exponential curve and 4, 8 and 12 components.
  univariate: The war-adjusted models of ln TFR and four scores, and the outliers that remain in them.
  estimates: The coefficients of the restricted five-variable VAR(3), with standard errors.
  forecasts: The TFR and each age's rate as forecast from 1980, with 67% limits and what followed.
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
