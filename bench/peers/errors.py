class UsageError(Exception):
    """Something that the user can mend."""
