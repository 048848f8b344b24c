# The U.S. Census Bureau's assumptions of 1988 (Thompson et al. 1989, section 5 and Tables 3-4).
# Every number here is a published input, but for the outlier threshold, which the paper does not give.
models: [gamma]
origin: 1984
horizon: 36
levels: [67, 95]
tfr_floor: 1
outlier_threshold: 3.5
preliminary_tfr: {1985: 1.746, 1986: 1.747}
hold_from_age: 40
ultimate:
  year: 2020
  model_years: 6
  tfr: 1.8
  low_tfr: 1.5
  high_tfr: 2.2
  mean_age: 26.92
  sd_age: 5.54
  variant_level: 67
