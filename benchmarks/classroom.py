"""How soon `oneround demo --class` answers a class of scripted students, on loopback.

python benchmarks/classroom.py [--students 100] [--spread 2]

Each student asks what a phone asks: the page and its files, a look every second, and its moves.
All of them move within `--spread` seconds of seeing a stage. The projector looks on.
"""

import argparse
import json
import posixpath
import random
import re
import subprocess
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

import numpy as np

PHONE_SECONDS, PROJECTOR_SECONDS, PATIENCE_SECONDS = 1.0, 0.4, 120
LINKED_FILE = re.compile(r'(?:href=|src=|from )"([\w./]+\.(?:js|css))"')

waits: dict[str, list[float]] = defaultdict(list)


class ScriptedBrowser:
    def __init__(self, port: int) -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)
        self._headers = {"Content-Type": "application/json"}
        self._deadline = time.monotonic() + PATIENCE_SECONDS

    def request(self, kind: str, path: str, body: str | None = None) -> str:
        started = time.perf_counter()
        self._connection.request("POST" if body else "GET", path, body, self._headers)
        response = self._connection.getresponse()
        text = response.read().decode()
        waits[kind].append(time.perf_counter() - started)
        if response.status >= 400 or time.monotonic() > self._deadline:
            sys.exit(f"{path}: the game did not finish; the last answer was {response.status}")
        if cookie := response.getheader("Set-Cookie"):
            self._headers["Cookie"] = cookie.partition(";")[0]
        return text

    def load_page(self) -> None:
        paths = ["/"]
        for path in paths:
            for link in LINKED_FILE.findall(self.request("page", path)):
                linked = posixpath.normpath(posixpath.join(posixpath.dirname(path), link))
                if linked not in paths:
                    paths.append(linked)

    def move(self, role: str, action: str, **fields: Any) -> Any:
        kind = action if role == "student" else role
        return json.loads(
            self.request(kind, f"/api/{role}", json.dumps({"action": action} | fields))
        )


def play_student(port: int, number: int, spread: float) -> None:
    chance, phone = random.Random(number), ScriptedBrowser(port)

    def card_at(stage: str) -> Any:
        while (card := phone.move("student", "look")["card"]) is None or card["stage"] != stage:
            time.sleep(PHONE_SECONDS)
        looks, rest = divmod(chance.uniform(0, spread), PHONE_SECONDS)
        for _ in range(int(looks)):
            time.sleep(PHONE_SECONDS)
            phone.move("student", "look")
        time.sleep(rest)
        return card

    time.sleep(chance.uniform(0, spread))
    phone.load_page()
    phone.move("student", "join", name=f"Student {number}")
    card = card_at("pick")
    picked = chance.sample([each["vertex"] for each in card["neighbours"]], card["picks"])
    phone.move("student", "pick", deal=card["deal"], picked=picked)
    card_at("guess")
    phone.move("student", "guess", deal=card["deal"], connected=chance.random() < 0.5)
    kept = [entry for entry in card_at("sketch")["task"]["entries"] if entry["kept"]]
    a, b = sum(entry["j"] * entry["x"] for entry in kept), sum(entry["x"] for entry in kept)
    phone.move("student", "check", deal=card["deal"], a=a, b=b)
    phone.move("student", "send", deal=card["deal"])
    card_at("answer")


def play_teacher(projector: ScriptedBrowser, students: int) -> Any:
    def is_ready(room: Any) -> bool:
        deal = room["deal"]
        if deal is None:
            return len(room["students"]) == students
        stage = deal["stages"][-1]
        if stage in deal["bits"]:
            return np.count_nonzero(deal["bits"][stage]) == students
        return sum(deal["guesses"].values()) == students

    room = projector.move("teacher", "look")
    while not (room["deal"] and room["deal"]["stages"][-1] == "answer"):
        time.sleep(PROJECTOR_SECONDS)
        if not is_ready(room):
            room = projector.move("teacher", "look", version=room["version"]) or room
        elif deal := room["deal"]:
            room = projector.move(
                "teacher", "advance", deal=deal["number"], stage=deal["stages"][-1]
            )
        else:
            room = projector.move("teacher", "deal", graph="A barbell", picks=2, stage="pick")
    return room["deal"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=100)
    parser.add_argument("--spread", type=float, default=2.0)
    options = parser.parse_args()
    flags = "demo --class --host 127.0.0.1 --port 0 --no-browser --engine local"
    command = [sys.executable, "-m", "oneround.experiments.cli", *flags.split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = urlsplit(server.stdout.readline().split()[4])
            assert address.port
            projector, started = ScriptedBrowser(address.port), time.perf_counter()
            projector.request("teacher", f"{address.path}?{address.query}")
            with ThreadPoolExecutor(options.students) as pool:
                phones = [
                    pool.submit(play_student, address.port, number, options.spread)
                    for number in range(options.students)
                ]
                deal = play_teacher(projector, options.students)
            for phone in phones:
                phone.result()
        finally:
            server.terminate()
    verdict = "right" if deal["run"]["answer"]["correct"] else "not right"
    print(f"{options.students} students on a barbell of {deal['n']} vertices: ", end="")
    print(f"{time.perf_counter() - started:.0f} s, and the referee was {verdict}")
    print(f"{'request':8} {'count':>6} {'median':>7} {'95%':>7} {'longest':>7}  (ms)")
    everything = [wait for each in waits.values() for wait in each]
    for kind, seconds in (waits | {"all": everything}).items():
        figures = " ".join(f"{ms:7.0f}" for ms in 1000 * np.percentile(seconds, [50, 95, 100]))
        print(f"{kind:8} {len(seconds):6} {figures}")


if __name__ == "__main__":
    main()
