import pytest

from epibook.studies import contact_matrices as study


@pytest.fixture(scope="session")
def simulated():
    return study.simulate_diaries(study.load_estimates(as_published=False), seed=1)
