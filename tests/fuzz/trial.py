"""Read inputs in a child process, so that a hang, a crash or a flood of memory is a finding like any other."""

import multiprocessing
import os
import re
import resource
import tempfile
import time
import traceback
import warnings
from pathlib import Path

import psutil

from plugins.sdk import BadInput, File
from tests.fuzz import targets

MOST_CPU_SECONDS = 10
MOST_BYTES = 2**30
"""Beyond what the process holds when it starts."""
_PATIENCE_S = 120  # Generous, since the first read of a grid compiles code.
READ, REFUSED = "read", "refused"
_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\"""")
_NOT_FINITE = re.compile(r"\b(?:nan|inf)\b")


class Trial:
    def __init__(self, folder):
        self.samples, self._inputs = folder / "samples", folder / "inputs"
        self.samples.mkdir()
        self._inputs.mkdir()
        targets.write_samples(self.samples)
        self._start()

    def _start(self):
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._child = context.Process(target=_serve, args=(theirs, self.samples, self._inputs), daemon=True)
        self._child.start()
        theirs.close()

    def close(self):
        self._child.kill()
        self._child.join()
        self._pipe.close()

    def sample(self, name):
        return (self.samples / name).read_bytes()

    def outcome(self, name, data):
        """`READ`, `REFUSED`, or else what went wrong."""
        (self._inputs / name).write_bytes(data)
        self._pipe.send(name)
        try:
            outcome = self._pipe.recv() if self._pipe.poll(_PATIENCE_S) else "it hangs"
        except EOFError:
            outcome = "the process died"
        if outcome not in (READ, REFUSED):
            self.close()
            self._start()
        return outcome


def _peak_bytes():
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024


def _serve(pipe, samples, inputs):
    warnings.simplefilter("ignore")
    # This process ends by being killed, so its temporary files must lie where the trial removes them.
    tempfile.tempdir = tempfile.mkdtemp(dir=inputs.parent)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)  # Native libraries complain there.
    room = psutil.Process().memory_info().vms + 4 * MOST_BYTES
    resource.setrlimit(resource.RLIMIT_AS, (room, room))
    at_start, loaded = _peak_bytes(), set()
    while name := pipe.recv():
        if name not in loaded:  # Loading and compiling is not the input's doing.
            _read(name, samples / name, samples)
            loaded.add(name)
        start = time.process_time()
        outcome = _read(name, inputs / name, samples)
        if time.process_time() - start > MOST_CPU_SECONDS:
            outcome = "it takes too long"
        pipe.send("it takes too much memory" if _peak_bytes() - at_start > MOST_BYTES else outcome)


def _read(name, path, samples):
    try:
        result = repr(targets.read(name, File.at(path), samples, lambda _: None))
    except BadInput as error:
        is_clear = error.problems and all(problem.message for problem in error.problems)
        return REFUSED if is_clear and str(path.parent) not in str(error) else f"an unclear refusal: {error}"
    except Exception:
        return traceback.format_exc()
    return f"a number that is not finite: {result[:2000]}" if _NOT_FINITE.search(_QUOTED.sub("", result)) else READ
