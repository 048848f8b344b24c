- id: residual-sd
  where: Table 4, the rows labelled σ²
  correction: The row labelled as the residual variance is the residual standard deviation.
  evidence: >-
    The constant's standard error is about σ / √N. For the first cohort, .0091 / √30 is .0017, printed as .002;
    a variance of .0091 would give .017.
- id: second-cohort-constant
  where: Table 4, the first-order constant of the cohort 1941-45
  correction: The printed -.118 cannot be right; the true value is unknown, and near zero.
  evidence: >-
    With ρ = .464 it implies a mean error of -.22 births per woman a year. The second-order fit to the same
    errors has the constant .000.
- id: wage-standard-error
  where: Table 2, OLS, the female wage's standard error for the cohort 1951-55
  correction: The printed .303 is probably near .030.
  evidence: The other three cohorts have .024 to .030, and the same cohort has .028 with AR(1) errors.
- id: scanned-points
  where: Tables 2 and 4, the cohorts 1946-50 and 1951-55
  correction: >-
    The scan's "-279", "- 001" and "- 363" are -2.79, -.001 and -.363. The standard error of the last cohort's
    constant with AR(1) errors is illegible, and is left out.
  evidence: The neighbouring cells have these magnitudes.
- id: table-5-labels
  where: Table 5 and section 4.2
  correction: The fourth cohort, printed as 1950-51, is 1951-55. The text's Table 6 is Panel B of Table 5.
  evidence: All other tables have 1951-55, and the paper has no Table 6.
- id: goodness-of-fit
  where: Sections 2.1 and 4.2
  correction: The cohort 1941-45 is taken to fail the test of the parity distribution.
  evidence: Section 2.1 has the model pass for all cohorts; sections 4.2 and 5 have it fail for this one.
