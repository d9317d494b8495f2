"""Runs the script that its arguments name, which is `wpt serve`, with two changes. Neither alters what is served."""

import multiprocessing
import os
import ssl
import sys

receive = ssl.SSLSocket.recv


def receive_until_closed(self: ssl.SSLSocket, *arguments: int) -> bytes:
    """The HTTP/2 server overlooks the end of a connection, and would keep a core busy reading from it."""
    if getattr(self, "has_ended", False):
        raise ConnectionResetError("the browser has closed the connection")
    data = receive(self, *arguments)
    self.has_ended = not data
    return data


# A server's process that is spawned imports this file too.
ssl.SSLSocket.recv = receive_until_closed

if __name__ == "__main__":
    if sys.platform == "linux":
        # Spawning has each of a dozen processes import everything anew, which takes seconds.
        fork = multiprocessing.get_context("fork")
        multiprocessing.get_context = lambda method=None: fork
    del sys.argv[0]
    script = os.path.abspath(sys.argv[0])
    sys.path[0] = os.path.dirname(script)
    with open(script, "rb") as source:
        exec(compile(source.read(), script, "exec"), {"__name__": "__main__", "__file__": script})
