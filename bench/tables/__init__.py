"""A module for each table of the manual. Each has `run(settings)`."""
