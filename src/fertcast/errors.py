"""What fertcast raises and warns with."""


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the remedy."""


class DataWarning(UserWarning):
    """Something was filled in, left out or skipped, and the work went on."""
