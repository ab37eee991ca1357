"""Which processes count as stopped. This process stands in for the raylet."""

import os
import signal
import subprocess
import time
from types import SimpleNamespace

import psutil
import pytest

from oneround.experiments.engines.ray import stopped_workers


@pytest.fixture
def worker():
    started = []

    def start(title, stopped):
        process = psutil.Popen(
            [title, "-c", "echo; while :; do :; done"], executable="sh", stdout=subprocess.PIPE
        )
        started.append(process)
        process.stdout.readline()
        if stopped:
            stop(process)
        return process

    yield start
    for process in started:
        with process:
            if process.poll() is None:
                process.kill()


def stop(process):
    process.suspend()
    os.waitpid(process.pid, os.WUNTRACED)


def test_only_our_workers_that_stay_stopped_are_killed(worker, monkeypatch):
    doomed = [worker(title, True) for title in ["ray::PlayerActor.send", "ray::IDLE"]]
    busy = worker("ray::RefereeActor.decide", False)
    strangers = worker("ray::Trainer", True)
    resumed = worker("ray::_apply", True)
    throttled = worker("ray::_apply", True)

    def pass_a_second(_):
        resumed.resume()
        before = throttled.cpu_times()
        throttled.resume()
        while throttled.cpu_times() == before:
            time.sleep(0.01)
        stop(throttled)

    monkeypatch.setattr(stopped_workers, "time", SimpleNamespace(sleep=pass_a_second))
    stopped_workers.kill_stopped_workers(os.getpid())
    assert [process.wait(10) for process in doomed] == [-signal.SIGKILL] * 2
    assert psutil.wait_procs([busy, strangers, resumed, throttled], timeout=0.1)[0] == []
