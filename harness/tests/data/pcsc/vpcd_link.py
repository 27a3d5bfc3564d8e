"""The card's end of vpcd's link, for the mock cards."""
import signal
import socket
import sys


def serve(port, atr, answer, reset=lambda: None):
    """Gives each command to `answer`, in hex, and lists all that comes in the file `seen`."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    link = socket.create_connection(("127.0.0.1", port))
    seen = open("seen", "w", 1)

    def receive(size):
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
        return link.recv(size, socket.MSG_WAITALL) or sys.exit(0)

    def send(text):
        link.sendall((len(text) // 2).to_bytes(2, "big") + bytes.fromhex(text))

    while True:
        message = receive(int.from_bytes(receive(2), "big")).hex().upper()
        if message == "04":
            send(atr)
            continue
        print({"00": "off", "01": "on", "02": "reset"}.get(message, message), file=seen)
        if len(message) == 2:
            reset()
        else:
            send(answer(message))
