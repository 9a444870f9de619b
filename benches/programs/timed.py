"""Prints how long the `main` of a file takes, and what it returns, as a JSON list."""

import json
import runpy
import sys
import time

main = runpy.run_path(sys.argv[1])["main"]
started: float = time.perf_counter()
result: object = main()
print(json.dumps([time.perf_counter() - started, result]))
