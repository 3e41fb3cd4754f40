"""One subpackage a study: its parameters, its sources, its model and its practice data."""
