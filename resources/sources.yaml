# Public files that the retrieve rule fetches on request. None of them is redistributed.
heuser.dat:
  url: https://raw.githubusercontent.com/grodri/grodri.github.io/645d26aa56bb629b863ea6baec8c559674b4ac0d/datasets/heuser.dat
  sha256: 796ab1eac6b62563874826a396f03eda44de20a9c1aa5ad593a6d016e0a580ec
  credit: R. L. Heuser, National Center for Health Statistics (public domain); laid out by G. Rodríguez
US_births_age_year.csv:
  url: https://raw.githubusercontent.com/tomvogl/econ125/43b1a20af8f1d0ebfd28a263f09eaef6e40ccdff/data/US_births_age_year.csv
  sha256: 77d635e54476f0a83a8f78155d1cdfb394f45e0d70260d1f5fbe87e8afa0ec0a
  credit: Human Fertility Database, MPIDR and Vienna Institute of Demography (CC BY 4.0); reshaped by T. Vogl
1982NSFGData.dat.gz:
  url: https://raw.githubusercontent.com/AllenDowney/ThinkStats2/ed53b15755e08fccfdac07af5e5aac76e4507731/code/1982NSFGData.dat.gz
  sha256: 25fd2e06254aa3f818492fc6f4e362836e0d0dfe7cf64481885ee92a0b6650ea
  credit: National Center for Health Statistics, National Survey of Family Growth 1982 (statistical use only)
med_inc_data.csv:
  url: https://raw.githubusercontent.com/lbdeoliveira/app_median_income_sex_age/75c767cf02e821c438c3e4a84366ffb93eee475f/med_inc_data.csv
  sha256: 3e34902e9a4652a8a3eca1bf6570227e0774a4ef0178328daee87ef303d5b456
  credit: U.S. Census Bureau, table P-8 (public domain)
