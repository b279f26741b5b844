import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

# Tests run side by side, so each keeps to one core.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Slow files go first, so that no worker is left with one while the others idle.

    Those with a long test lead. The folders follow in reverse, since the last ones run whole sessions.
    """
    long = {item.path for item in items if item.get_closest_marker("long")}
    items.sort(key=lambda item: (item.path in long, item.path), reverse=True)


def pytest_collection_finish():
    gc.freeze()  # or else every full collection walks through all that the tests have imported


@pytest.fixture(scope="session")
def shared():
    """The folder of real recordings and OpenViBE captures beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the reference data in ../shared is absent")
    return folder


@pytest.fixture(scope="session", autouse=True)
def scratch_folders(tmp_path_factory):
    """The language model is built once for all tests, and wider fixtures get a home too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VEPKEY_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("VEPKEY_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Keep profiles, recordings and typed text out of the real user's folders."""
    monkeypatch.setenv("VEPKEY_HOME", str(tmp_path / "home"))
    for name in ("VEPKEY_USER", "VEPKEY_DEBUG", "OPENVIBE_HOME"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path / "home"
