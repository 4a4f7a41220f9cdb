"""Stands between a client and the tests' Neo4j, and lets a test step in at any moment."""

import select
import socket
import threading
from contextlib import suppress

#: The Bolt messages of these names, as they are on the wire.
RUN, COMMIT, ROUTE = b"\xb3\x10", b"\x00\x02\xb0\x12\x00\x00", b"\xb3\x66"
#: Break the connection before the server gets what was sent, or before the client gets the answer.
UNSENT, UNANSWERED = "unsent", "unanswered"


class Proxy:
    """`step_in` is given what a client sends, and may return a way to break.

    Statements and commits come with their place in `steps`, which no handshake shifts.
    """

    def __init__(self, server, step_in=lambda _data, _number: None):
        self._target = "127.0.0.1", int(server.uri.rsplit(":", 1)[1])
        self._step_in, self._lock, self._clients = step_in, threading.Lock(), []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.uri = f"bolt://127.0.0.1:{self._listener.getsockname()[1]}"
        self.sent, self.steps = [], []

    def __enter__(self):
        self._threads = [threading.Thread(target=self._accept)]
        self._threads[0].start()
        return self

    def __exit__(self, *_):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._threads[0].join()
        self._listener.close()
        self.cut_all()
        for thread in self._threads:
            thread.join()

    def cut_all(self):
        for client in self._clients:
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)

    def _accept(self):
        with suppress(OSError):
            while True:
                self._clients.append(client := self._listener.accept()[0])
                self._threads.append(thread := threading.Thread(target=self._carry, args=[client]))
                thread.start()

    def _carry(self, client):
        with client, suppress(OSError), socket.create_connection(self._target) as server:
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while True:
                end = select.select([client, server], [], [])[0][0]
                if not (data := end.recv(1 << 20)):
                    return
                if end is server:
                    client.sendall(data)
                    continue
                with self._lock:
                    self.sent.append(data)
                    if is_step := RUN in data or COMMIT in data:
                        self.steps.append(data)
                    number = len(self.steps) - 1 if is_step else None
                if (way := self._step_in(data, number)) == UNSENT:
                    return
                server.sendall(data)
                if way == UNANSWERED:
                    server.recv(1)
                    return
