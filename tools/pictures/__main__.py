"""Render the manual's pictures: `python -m tools.pictures [TOPIC ...]`."""

import importlib
import pkgutil
import sys

from tools import pictures

topics = [module.name for module in pkgutil.iter_modules(pictures.__path__)]
for name in sys.argv[1:] or [topic for topic in topics if topic != "__main__"]:
    if main := getattr(importlib.import_module(f"tools.pictures.{name}"), "main", None):
        main()
