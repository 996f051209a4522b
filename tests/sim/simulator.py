"""Runs build/sim/pitsim and reads its log.

    log = simulate("pit.latch board=xt pit.latch_no_hold=1", seed=3)
    assert "pit.latch.holds" in log.failed
    assert log.measurements["video.retrace.rate"].holds(log.truth("frame_rate"))
"""

import io
import os
import socket
import subprocess
import tempfile
import threading
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from reporting import model
from reporting.model import Verdict
from reporting.parse import parse_log

BUILD = Path(__file__).resolve().parents[2] / "build" / "sim"
BOARDS = ("xt", "at", "mca", "modern")
# The simulator's work goes by the count of port accesses, of which a modern board makes the most.
SLOWER_PORTS = "io.ns=3000 io.jitter_ns=1200"

FINISHED, USAGE, HANG, CRASH = 0, 2, 3, 4


@dataclass(frozen=True)
class Measurement:
    value: float
    unit: str | None
    bound: float | None

    def holds(self, truth):
        return abs(self.value - truth) <= self.bound


class Run:
    """One TAP stream, as the report tool reads it. Every key is a full id."""

    def __init__(self, run):
        def having(verdict):
            return [check for check in run.checks if check.verdict is verdict]

        values = [value for probe in run.probes.values() for value in probe.values]
        self.passed = {check.id for check in having(Verdict.PASSED)}
        # To expected, observed, meaning, level and steps, as far as they were logged.
        self.failed = {check.id: dict(check.details()) for check in having(Verdict.FAILED)}
        self.skipped = {check.id: check.reason for check in having(Verdict.SKIPPED)}
        self.facts = {value.id: value.text for value in values}  # of every `# id = text`
        self.measurements = {  # those of them that are numbers
            v.id: Measurement(float(v.number), v.unit or None,
                              None if v.bound is None else float(v.bound))
            for v in values if v.number is not None}
        self.histograms = {each.id: list(each.bins)  # to a list of (low, high, count)
                           for probe in run.probes.values() for each in probe.histograms}
        self.live = [text[len("live: "):] for text in run.messages if text.startswith("live:")]
        self.findings = run.findings  # each with level, parts, text, evidence and next
        self.verdict = run.verdict  # good, warning, fault or unknown
        self.complete = run.closed and not run.bailed_out
        self.bailed_out = run.bailed_out

    @property
    def verdicts(self):
        kinds = (("pass", self.passed), ("fail", self.failed), ("skip", self.skipped))
        return {check: verdict for verdict, checks in kinds for check in checks}


class Log:
    """A whole process. The attributes of its last run can be read from it directly."""

    def __init__(self, text, status):
        self.text, self.status = text, status
        self.sim = {}  # each `# sim.NAME`, to all its values in order
        logged = []
        for line in text.splitlines():
            if "# sim." in line:  # a UART that sticks leaves its last line unfinished
                name, _, value = line.partition("# sim.")[2].partition(" = ")
                self.sim.setdefault(name, []).append(value)
            else:
                logged.append(line + "\n")
        self.runs = [Run(run) for run in parse_log("".join(logged).encode()).runs]
        self.harm = self.sim.get("harm", [])
        self.changed = self.sim.get("changed", [])

    def __getattr__(self, name):
        return getattr(self.runs[-1] if self.runs else Run(model.Run(0, 0)), name)

    def __repr__(self):
        return self.text

    def truth(self, name):
        """The last number that the simulator printed as sim.NAME."""
        return float(self.sim[name][-1].split()[0])

    def assert_clean(self):
        """Nothing failed, no harm was done, and the hardware is as it was found."""
        assert not any(run.failed for run in self.runs), self.text
        assert not self.harm and not self.changed, self.text


def pitsim(*arguments):
    return subprocess.run(
        [BUILD / "pitsim", *arguments], capture_output=True, encoding="latin-1", check=False
    )


class Server:
    """Runs pitsim without starting it each time; see serve.h."""

    def __init__(self):
        self.output = tempfile.TemporaryFile(buffering=0)
        self.line, far_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with far_end:
            self.process = subprocess.Popen([BUILD / "pitsim", "--serve"], stdin=far_end,
                                            stdout=self.output, stderr=self.output)

    def run(self, words):
        """The exit status, or None if the server has gone, and all that was printed."""
        self.output.seek(0)
        self.output.truncate()
        self.line.send("".join(f"{word}\0" for word in words).encode())
        answer = self.line.recv(1)
        self.output.seek(0)
        text = io.TextIOWrapper(io.BytesIO(self.output.read()), "latin-1").read()
        return answer[0] if answer else None, text


@cache
def server_of(process, thread):
    return Server()


def simulate(command, *arguments, status=FINISHED, **options):
    """`command` is split at spaces and `arguments` are not. Any other status is an error."""
    words = [*command.split(), *arguments, *(f"{k}={v}" for k, v in options.items())]
    ended, text = server_of(os.getpid(), threading.get_ident()).run(words)
    assert ended == status, f"pitsim {' '.join(words)}\n{text}"
    return Log(text, status)


def options(kind):
    """The names of the options of one kind: setup, truth, variant or fault."""
    rows = (line.split() for line in pitsim("--list").stdout.splitlines())
    return [row[1].partition("=")[0] for row in rows if row[0] == kind]
