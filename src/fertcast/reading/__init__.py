"""One reader for the tables of fertility rates that statistical offices hand out."""
