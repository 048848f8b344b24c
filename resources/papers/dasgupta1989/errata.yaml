- id: age-range
  where: Page 265, the childbearing ages
  correction: The ages "14-19" are 14-49.
  evidence: There are 36 equations, and every other mention has 14 to 49.
- id: lost-leading-digits
  where: Table 3, rates of 1,000 and more, and the TFRs
  correction: The scan drops or garbles many leading 1s and 2s, which are restored.
  evidence: >-
    With them, each observed row but 1985's sums exactly to its printed TFR, and each projected row does
    within rounding. The rows up to 1980 also equal Heuser's rates.
- id: age-47-observed
  where: Table 3, age 47 in 1950, 1955, 1960, 1965, 1981 and 1982
  correction: >-
    These cells are illegible in the scan, and are restored from each row's printed TFR as 6, 5, 6, 2, 1 and
    1. They have no scorecard rows. In 1975, 1979 and 1983-88, the marks "]", "C" and "()" are 1, 0 and 0.
  evidence: Each is what its row lacks of the printed TFR. Heuser has the same values in the years up to 1980.
- id: age-47-projected
  where: Table 3, age 47 from 1989 to 2150
  correction: These cells are illegible in the scan and stay empty.
  evidence: Projected rates are rounded one by one, so the row's TFR cannot restore a single digit.
- id: row-1985
  where: Table 3, the rates of 1985
  correction: >-
    The row gives a TFR of 1.8402 and a mean age of 26.318, not the printed 1.8396 and 26.33. The wrong digits are
    unknown, so the row stays as it is.
  evidence: >-
    The other sixteen observed rows give their TFRs exactly. Taking the excess from any one age does not restore
    the mean age, so more than one rate is wrong.
- id: scanned-96
  where: Table 3, the year 1996 and age 33 in 2000
  correction: The scan's "19%" is 1996, and its "6%" is 696.
  evidence: The year lies between 1995 and 1997, and with 696 the row of 2000 sums to its TFR.
- id: cohort-mean-age-1950
  where: Table 3, the cohort mean age of 1950
  correction: The printed 0.00 marks a missing value, and stays empty.
  evidence: That cohort was 14 in 1915, and the rates start in 1917.
- id: scanned-table-2
  where: Table 2, B4 at age 20 and R24 at age 46
  correction: The scan's "-0,1024" is -0.1024, and its "9.979" is 0.979.
  evidence: A correlation cannot exceed 1, and the refit gives both values.
- id: lost-terms
  where: Equation 1, and the worked example on page 267
  correction: The scan loses the terms B3 X3 + B4 X4, and the example's minus sign before 0.0259.
  evidence: Table 2's footnote has the whole equation, and only the minus gives the example's 0.0799.
- id: table-1-year
  where: Table 1, the third row's label
  correction: The scan's "19S0" is 1950.
  evidence: The rows above are 1948 and 1949, and the refit from 1950 gives the row's values.
