"""As sitecustomize.py, this takes from every process some things that Windows lacks."""

import os
import selectors
import signal
import stat

del signal.SIGHUP, os.killpg, os.fork, os.sched_getaffinity


class SocketsOnly(selectors.SelectSelector):
    def register(self, file, events, data=None):
        if not stat.S_ISSOCK(os.fstat(file if isinstance(file, int) else file.fileno()).st_mode):
            raise OSError(10038, "not a socket")
        return super().register(file, events, data)


selectors.DefaultSelector = SocketsOnly
