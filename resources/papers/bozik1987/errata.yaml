- id: double-log
  where: Section 4, the formula for s²
  correction: The differences are those of γ and its approximation, without a further logarithm.
  evidence: γ is the log of a share, so it is negative and has no logarithm.
- id: table-1-headings
  where: Table 1, the headings of the three ratios
  correction: k = 4, 8 and 12 are J = 4, 8 and 12, the number of components.
  evidence: k is the age, which labels the rows, and section 4 gives these three values for J.
- id: table-1-percentage
  where: Table 1, the title
  correction: The entries are ratios, not percentages.
  evidence: The headings divide s by the residual standard error, and the recomputed ratios have the printed size.
- id: weighted-transpose
  where: Section 3, the weighted sum of squares
  correction: The residual is γ - Λβ, not γ - Λ'β.
  evidence: Λ is 33 × J and β has J elements, so Λ'β does not exist.
