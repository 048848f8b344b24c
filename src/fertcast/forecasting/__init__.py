"""From a model to a result: paths, assumptions, regions, births and intervals."""
