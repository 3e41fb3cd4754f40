from tests.renewal.conftest import data, invented  # noqa: F401
