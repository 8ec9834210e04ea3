"""Stopping the command promptly, at Ctrl-C or at a batch system's time limit."""

import os
import signal
import sys
import threading
import time


def stop_on_signals() -> None:
    """Python can sleep through a signal that comes just as a wait begins, or that reaches another thread.

    Dask's waits have no time limit except on Windows, so a harmless second signal follows to end them.
    """
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform == "win32":
        return
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
    signal.signal(signal.SIGURG, lambda *_: None)
    waiting = threading.get_ident()

    def wake() -> None:
        while number := os.read(reader, 1):
            for pause in (0.05, 0.5) if number[0] in (signal.SIGINT, signal.SIGTERM) else ():
                time.sleep(pause)
                signal.pthread_kill(waiting, signal.SIGURG)

    threading.Thread(target=wake, daemon=True).start()
