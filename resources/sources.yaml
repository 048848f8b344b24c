# Public files that the retrieve rule fetches on request. None of them is redistributed.
# The files of each country's people are pinned in sources-people.csv.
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
UNlocations.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data/UNlocations.txt
  sha256: 9d8cc77383c4dbd368a4c2cbbeeeff9dfc7037ace7c8ecb709ff17a0786be6eb
  credit: &un United Nations, World Population Prospects 2024 (CC BY 3.0 IGO); laid out by the PPgp group
tfr.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/tfr.txt
  sha256: bde11c184b9e0c6d94a46d11fd5ae7c971b97d3dd154636b60f244ecff778ca9
  credit: *un
percentASFR5.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/percentASFR5.txt
  sha256: 8c3240233b6a5d9fa86516c8207b196ac0cb57c2a94a74ee68e3c16145ef5d0d
  credit: *un
tfrprojMed.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/tfrprojMed.txt
  sha256: 74bd93221ab3b391f6eb2ef0d351ace5c2b9ee207fb9ef7b9ec20c56288cf76d
  credit: *un
tfrproj80l.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/tfrproj80l.txt
  sha256: ad8a66107fea2707d98a76aa8660bab69cbb7c61a928fb8ac6159e2f64842ca9
  credit: *un
tfrproj80u.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/tfrproj80u.txt
  sha256: 979e8a0463aaee4cdf28b5f9eacd9663b2cfd9d505aeafd9df92f052a5b6a05a
  credit: *un
tfrproj95l.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/tfrproj95l.txt
  sha256: 32a0c0844f2de8ff456c0d87b0fca01b3abfe25e8ab19c8696a11cca6b6ecdbe
  credit: *un
tfrproj95u.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/tfrproj95u.txt
  sha256: a005fd1b0657a4b4779ff2e45fcb516a7615d044733b6457fd960eaa405f4f01
  credit: *un
birthsprojMed.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/birthsprojMed.txt
  sha256: bef9765361a3f4113e6cc2bf3bb7d81655ae75b71a93c0c69156e6dae87973d1
  credit: *un
popprojMed.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/popprojMed.txt
  sha256: 3d4e9a9fda6a39c12e67f6bb90e33c71c069c3c73758064c90a0950ca2a5d8f7
  credit: *un
popproj80l.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/popproj80l.txt
  sha256: a4a3872dcfa86c25163df98faf53cfe198a6eedb9a1508ad13ee8ec0b2269ddf
  credit: *un
popproj80u.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/popproj80u.txt
  sha256: f42012a64fedd8ca48b49a5a612fff0a21feff344c72527e4e3015b70dabc72f
  credit: *un
births.txt:
  url: https://raw.githubusercontent.com/PPgp/wpp2024/2da7768ae64fc74105d3f9e98f9a74d37b62f99a/data-raw/births.txt
  sha256: da35ad49f417c9240ca7e6a63ca975943a1a00320863ce12e27bcb753844a883
  credit: *un
