"""What a user sets in place of a forecast: a floor, held ages, an ultimate schedule, a path of the TFR."""
