name: Das Gupta (1989)
order: 4
citation: >-
  Das Gupta, P. (1989). A Regression Approach to the Projection of U.S. Fertility Based on Past Fertility Data.
  Social Biology 36(3-4), 262-270.
claim: >-
  An ultimate TFR and mean age need not be assumed. Regressing each age's rate on a period, a cohort and an age
  effect, and applying the regressions year after year, leads U.S. rates to a TFR of 2.00 and a mean age of 26.3.
data:
  original: The paper's own data on all U.S. women, from Heuser (NCHS) for 1917-80 and its Table 3 for 1981-86.
  reconstructed: >-
    Nothing was downloaded. The 17 years that the paper prints are used as they are. In the other years, those schedules
    are interpolated and moved to the TFR, mean age and spread of Heuser's rates. The regressions need each age's own
    yearly movement, so their coefficients differ.
  printed-parameters: These checks replay the projection from the printed coefficients, which have four decimals.
tables:
  table-1: The ultimate cohort TFR and mean age from nine periods of data.
  table-2: Simple, partial and multiple correlations and the coefficients of the 36 regressions, from 1949-86.
  table-3: Period and cohort TFR and mean age, observed and projected. A cohort is listed when it is aged 49.
  table-3-rates: The rates behind Table 3, per 10,000 women.
  windows: The ultimate TFR and mean age from each length of data that ends in 1986, or why there is none.
  low-middle-high: The paper's projection, between those of the windows with the lowest and highest ultimate TFR.
figures:
  figure-1: Period and cohort TFRs come together and settle. The cohort curve starts in 1952, and the paper's in 1930.
  figure-2: Period and cohort mean ages at childbearing come together and settle. The cohort curve starts in 1952, and the paper's in 1930.
  low-middle-high: Low, middle and high series, which differ only in how many years of data are fitted.
analysis:
  years_needed: 20
  summary: >-
    Each age's rate is regressed on last year's TFR, its cohort's recent fertility and the recent rates at nearby ages.
    The regressions are applied year after year, to find the TFR at which the rates settle. For most populations they
    never do, and the projection is then no forecast.
  tables:
    table-1: The ultimate cohort TFR and mean age from neighbouring periods of data, or why there is none.
    table-2: Simple, partial and multiple correlations, and the coefficients of each age's regression.
    table-3: Period and cohort TFR and mean age, observed and projected. A cohort is listed when it is at the last age.
    table-3-rates: The rates behind Table 3, per 10,000 women.
    windows: The ultimate TFR and mean age from each length of data, or why there is none.
    low-middle-high: The projections of the converging lengths with the lowest, a middle and the highest ultimate TFR.
  figures:
    figure-1: Period and cohort TFRs, observed and projected.
    figure-2: Period and cohort mean ages at childbearing, observed and projected.
    low-middle-high: Low, middle and high series, which differ only in how many years of data are fitted.
