import pandas as pd
import pytest

from epibook.studies import orphanhood as study


@pytest.fixture(scope="session")
def inputs():
    return study.read_study_inputs()


@pytest.fixture(scope="session")
def fitted(inputs):
    return study.fit_estimates(inputs, replicates=100)


@pytest.fixture(scope="session")
def shipped():
    return study.shipped_estimates()


@pytest.fixture(scope="session")
def practice():
    return study.practice_study()


@pytest.fixture
def flat_fertility():
    """Women have 0.1 births a year from 20 to 39, and men from 25 to 44."""
    return pd.DataFrame(
        {"age": ["20-39", "25-44"], "sex": ["female", "male"], "fertility_rate": 0.1}
    )


@pytest.fixture
def few_deaths():
    return pd.DataFrame(
        {"age": ["30", "50-51"], "sex": ["female", "male"], "deaths": [100.0, 200.0]}
    )
