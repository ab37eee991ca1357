"""The first process of a test host: it builds a root folder as a container has, and waits.

Its argument is JSON: the host's name, an empty folder, the size of /dev/shm, the text of
/etc/hosts, and the folders to mount, as {target: [source, "ro" or "rw"]}.
"""

import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path


def mount(*arguments):
    subprocess.run(["mount", "--no-mtab", *map(str, arguments)], check=True)


def build(root, shm_bytes, hosts, folders):
    def inside(path):
        target = root / path.lstrip("/")
        target.mkdir(parents=True, exist_ok=True)
        return target

    os.umask(0o022)
    mount("-t", "tmpfs", "-o", "mode=755", "root", root)
    mount("-t", "tmpfs", "tmp", inside("/tmp"))
    mount("-t", "proc", "proc", inside("/proc"))
    mount("--rbind", "/dev", inside("/dev"))
    mount("--rbind", "/sys", inside("/sys"))
    mount("-t", "tmpfs", "-o", f"size={shm_bytes}", "shm", inside("/dev/shm"))
    for target, (source, mode) in sorted(folders.items()):
        mount("--bind", "-o", mode, source, inside(target))
    (root / "hosts").write_text(hosts)
    mount("--bind", root / "hosts", root / "etc/hosts")
    # With no name server, a name that is not in /etc/hosts is looked up nowhere.
    (root / "nsswitch.conf").write_text("passwd: files\ngroup: files\nhosts: files\n")
    mount("--bind", root / "nsswitch.conf", root / "etc/nsswitch.conf")


if __name__ == "__main__":
    given = json.loads(sys.argv[1])
    socket.sethostname(given["name"])
    build(Path(given["root"]), given["shm_bytes"], given["hosts"], given["folders"])
    os.chroot(given["root"])
    os.chdir("/tmp")
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    print("ready", flush=True)
    # The host and all its processes end with this one, and so with the tests.
    sys.stdin.read()
