"""Earlier names of `persons` and `births`."""

from fertcast.forecasting.people.births import count_births as count_births
from fertcast.forecasting.people.persons import Persons

Women = Persons
