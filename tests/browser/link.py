"""The radio link between a phone and the server, on loopback.

It can be cut, lose replies, or answer as a server does that fails on a request with certain words.
It can also put off each post to the API with a reply of the test's own, or never answer it.
"""

import random
import select
import socket
import threading
from contextlib import contextmanager, suppress
from socketserver import BaseRequestHandler, ThreadingTCPServer

FAILURE = b"HTTP/1.1 500 Internal Server Error\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"


class Link(ThreadingTCPServer):
    daemon_threads, request_queue_size = True, 64

    def __init__(self, url):
        super().__init__(("127.0.0.1", 0), Relay)
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self.is_up, self.loss, self.lost, self.dice = True, 0, 0, random.Random(3)
        self.fails_on = self.puts_off_with = None
        self.failure = FAILURE
        self.put_off = 0
        self.lead_to(url)

    def lead_to(self, url):
        self.port = int(url.rpartition(":")[2])

    @contextmanager
    def open(self):
        threading.Thread(target=self.serve_forever, daemon=True).start()
        try:
            yield self
        finally:
            self.is_up = False
            self.shutdown()
            self.server_close()


class Relay(BaseRequestHandler):
    def handle(self):
        link, phone, is_doomed = self.server, self.request, False
        with suppress(OSError), socket.create_connection(("127.0.0.1", link.port)) as server:
            while link.is_up:
                for end in select.select([phone, server], [], [], 0.2)[0]:
                    if not (data := end.recv(1 << 16)) or not link.is_up:
                        return
                    if end is phone and link.fails_on and link.fails_on in data:
                        phone.sendall(link.failure)
                        return
                    if end is phone and data.startswith(b"POST /api/"):
                        if (reply := link.puts_off_with) is not None:
                            link.put_off += 1
                            phone.sendall(reply)
                            while phone.recv(1 << 16):  # until the phone hangs up
                                pass
                            return
                        is_doomed = link.dice.random() < link.loss
                    if end is server and is_doomed:
                        link.lost += 1
                        return
                    (server if end is phone else phone).sendall(data)
