import numpy as np
import pytest


@pytest.fixture
def losses():
    """From hundreds to hundreds of thousands, in cents, with one negative value."""
    values = np.round(400 / np.random.default_rng(1).random(60), 2)
    values[5] = -1234.5
    return values


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save
