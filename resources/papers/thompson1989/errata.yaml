- id: variance-first-term
  where: Equation 4.3
  correction: The first term of V(k) is Σ, not I.
  evidence: >-
    With Σ, the printed coefficients give Table 4's limits around its forecasts. With I, the first
    year's standard error of ln TFR would be 1.
- id: transfer-sign
  where: Equation 3.3, the B³ term of the TFR's equation
  correction: The sign of .24B³ is misprinted; the third autoregressive coefficient is +.24.
  evidence: Miller's printed TFRs give about +.25, and the VAR's own third coefficient is +.324.
- id: scanned-comma
  where: Tables 3 and 4, the TFR of 1984
  correction: The scan's "1,710" is 1.710.
  evidence: Table 2 and the neighbouring cells have 1.710.
- id: lost-minus
  where: Table 2, the errors of 1981 and 1982
  correction: The scan's "46%" and "58%" are -.46% and -.58%.
  evidence: They follow from the forecasts and actual values in the same rows.
- id: figure-1-year
  where: Figure 1's caption
  correction: The year 1972 is 1927.
  evidence: The text and the rest of the caption name 1927.
