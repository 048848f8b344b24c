"""Earlier names of `headcounts`."""

from fertcast.forecasting.people.headcounts import Headcounts

Females = Headcounts
observed_women = Headcounts.mean_women
