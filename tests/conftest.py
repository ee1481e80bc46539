import os
import signal

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "agg")

# Seeded and quick by default. QPF_EXAMPLES=2000 runs a longer, random search.
_examples = os.environ.get("QPF_EXAMPLES")
settings.register_profile(
    "qpf",
    max_examples=int(_examples or 30),
    derandomize=_examples is None,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("qpf")


@pytest.fixture
def interruptible():
    """Let Ctrl-C through, which a shell turns off for its background jobs."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
