"""Run Python in a child under caps that end a runaway, and learn how much memory it took."""

import os
import resource
import subprocess
import sys

from tests.servers import ROOT

MOST_MEGABYTES = 300
RUNAWAY_BYTES, RUNAWAY_SECONDS = 1024**3, 60
# Its own ru_maxrss would count the pytest process that it was forked from.
REPORT = """
import atexit, re, resource, sys
def _report():
    own = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
    children = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(f"\\n{max(own, children) // 1024}", file=sys.stderr)
atexit.register(_report)
"""


def run_capped(code, *arguments, **env):
    """Gives the finished process, and the peak megabytes of it or of any process under it."""

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (RUNAWAY_BYTES, RUNAWAY_BYTES))
        resource.setrlimit(resource.RLIMIT_CPU, (RUNAWAY_SECONDS, RUNAWAY_SECONDS))

    done = subprocess.run(
        [sys.executable, "-c", REPORT + code, *map(str, arguments)],
        cwd=ROOT,
        env=os.environ | {"LANGUAGE": "en"} | env,
        preexec_fn=cap,
        capture_output=True,
        text=True,
        timeout=3 * RUNAWAY_SECONDS,
    )
    assert done.returncode >= 0, done.stderr
    return done, int(done.stderr.splitlines()[-1])
