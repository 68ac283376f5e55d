import os

SECRET_KEY = os.environ["WEAKLINK_SECRET_KEY"]
INSTALLED_APPS = ["equipment", "analysis"]
