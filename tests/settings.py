"""The product's settings on a throwaway data folder, whatever the developer's environment says."""

import atexit
import os
import shutil
import tempfile

for name in ("DATABASE_URL", "REDIS_URL", "PLATEAU_URL", "PLATEAU_DEBUG", "PLATEAU_SECRET_KEY"):
    os.environ.pop(name, None)
os.environ.pop("PLATEAU_SEAL_KEY_FILE", None)  # a laboratory's real key must never seal a test's certificate
os.environ["PLATEAU_DATA_DIR"] = tempfile.mkdtemp(prefix="plateau-test-")
atexit.register(shutil.rmtree, os.environ["PLATEAU_DATA_DIR"], ignore_errors=True)
# Playwright's synchronous API keeps an event loop in the test's thread, which Django takes for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin, in each of the many processes that the tests start

from uncertainty_app.settings import *  # noqa: E402, F403
from uncertainty_app.settings import DATA_DIR, DATABASES  # noqa: E402

# A file, not memory, so that threads meet the same locks as in the product.
DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

if os.environ.get("PLATEAU_TEST_DATABASE") == "postgresql":
    # conftest.py starts the server and fills in its port.
    DATABASES["default"] = {
        "ENGINE": "django.db.backends.postgresql",
        "HOST": "127.0.0.1",
        "USER": "plateau",
        "NAME": "postgres",
        "TEST": {},
    }
# The tables are made at once, as on a first start. tests/releases goes through the migrations.
DATABASES["default"]["TEST"]["MIGRATE"] = False
