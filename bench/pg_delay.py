"""A slow network in front of a private server, between two sockets."""

import queue
import socket
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Iterator

from pg_cluster import Cluster

SOCKET = ".s.PGSQL.5432"


def relay(source: socket.socket, sink: socket.socket, seconds: float) -> None:
    on_the_way: queue.Queue[tuple[float, bytes]] = queue.Queue()

    def deliver() -> None:
        with suppress(OSError):
            while (packet := on_the_way.get())[1]:
                time.sleep(max(0, packet[0] - time.monotonic()))
                sink.sendall(packet[1])
            sink.shutdown(socket.SHUT_WR)

    threading.Thread(target=deliver, daemon=True).start()
    with suppress(OSError):
        while data := source.recv(1 << 16):
            on_the_way.put((time.monotonic() + seconds, data))
    on_the_way.put((0, b""))


@contextmanager
def delayed(cluster: Cluster, seconds: float) -> Iterator[Cluster]:
    """The same server, that much later each way."""
    def serve() -> None:
        with suppress(OSError):
            while client := listener.accept()[0]:
                server = socket.socket(socket.AF_UNIX)
                server.connect(str(cluster.folder / SOCKET))
                for ends in (client, server), (server, client):
                    threading.Thread(target=relay, args=(*ends, seconds), daemon=True).start()

    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
        listener.bind(f"{folder}/{SOCKET}")
        listener.listen()
        threading.Thread(target=serve, daemon=True).start()
        yield Cluster(Path(folder), cluster.pid)
