- id: mean-age-1956
  where: Appendix 2, the mean age of 1956
  correction: 27.57 is 26.57.
  evidence: >-
    Its neighbours are 26.68 and 26.52. With 26.57 every printed estimate follows, and with 27.57 φ22 turns
    negative.
- id: scanned-comma
  where: Appendix 2, the TFR of 1924
  correction: The scan's "3,0693" is 3.0693.
  evidence: All other TFRs have a point and four decimals.
- id: mid-ages
  where: Equation 3
  correction: The printed mean ages use λ = ½, not the stated λ = 0.
  evidence: NCHS's rates for white women in 1980 give 26.18 at mid-ages, against the printed 26.13.
- id: transfer-noise-variance
  where: The line after equation 16
  correction: Var(e) is σ22 - σ21² / σ11, not σ22.
  evidence: Appendix 1 derives it, as v2.
- id: transfer-lag
  where: Appendix 1, equation A.7 and the one after it
  correction: The operator acts on the TFR's change in year t, not t - 1.
  evidence: Equations A.6b, 16 and 17 and Table 2 all have a response in the same year.
- id: long-run-mean-age
  where: Section 4, the forecasts beyond 1994
  correction: The mean age settles near 26.158. The printed 26.128 is the forecast for 1981.
  evidence: Table 3 rises steadily from 26.128 to 26.157 in 1994.
- id: lost-table-1
  where: Table 1
  correction: >-
    The scan keeps only the war effects on the mean age and their standard errors. φ and σ are taken from section
    3.4. The war effects on the TFR and the standard errors of φ are lost, and have no scorecard rows.
  evidence: The column that is left is headed β2, and its signs are those that section 3.3 describes.
