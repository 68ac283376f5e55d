#!/usr/bin/env python
"""The `weaklink` command, for use in a clone."""

from fta_site.cli import main

if __name__ == "__main__":
    main()
