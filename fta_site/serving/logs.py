"""Keeps private links out of the log."""

import logging
import re

# Whoever holds one of these addresses can answer a survey, set a password or become the administrator.
PRIVATE_PATH = re.compile(r"(/|%2F)(answer|reset|setup)(/|%2F)[^\s'\"]+", re.IGNORECASE)


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        is_refusal = record.name.startswith("django.security.") or getattr(record, "status_code", 500) < 500
        if is_refusal:  # which is no fault of the code's
            record = logging.makeLogRecord({**vars(record), "exc_info": None, "exc_text": None})
        return PRIVATE_PATH.sub(r"/\2/[hidden]", super().format(record))
