"""Settings for every test, those that nbval makes of the notebooks included."""

import os

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_configure():
    # A progress bar would differ from the stored outputs.
    os.environ["TQDM_DISABLE"] = "1"
