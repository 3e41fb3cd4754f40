"""Frozen: released names that no chapter needs any more. They keep working, and gain nothing."""
