from core.conftest import backend, own_folder, rng  # noqa: F401
