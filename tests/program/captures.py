"""Small captures made on the spot, and ways to run the program on a terminal or a slow pipe."""
import fcntl
import gzip
import os
import pty
import signal
import struct
import subprocess
import termios
import time

from harness import CORPUS, EIFELTRACE, TIMEOUT_SECONDS

SYN, ACK = 0x02, 0x10
TCP, UDP = 6, 17
FILE_HEADER = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1)


def record(microseconds, frame, length=None):
    seconds, fraction = divmod(microseconds, 10**6)
    return struct.pack("<IIII", 1700000000 + seconds, fraction, len(frame), length or len(frame)) + frame


def frame(client, protocol=TCP, flags=SYN):
    """An Ethernet frame without payload, from the client of that number."""
    ip = struct.pack("!BBHHHBBHII", 0x45, 0, 40, 0, 0, 64, protocol, 0, 0x0A000000 + client, 0xC0000202)
    return bytes(12) + b"\x08\x00" + ip + struct.pack("!HHIIBBHHH", 40000, 80, 1, 0, 0x50, flags, 1000, 0, 0)


def syns(count):
    """A capture of as many flows, each an unanswered SYN."""
    return FILE_HEADER + b"".join(record(i, frame(i)) for i in range(count))


def records(path):
    """The arguments of record() for each frame of a gzipped pcap, with time starting at zero."""
    data = gzip.decompress(path.read_bytes())
    rows, offset, start = [], len(FILE_HEADER), None
    while offset < len(data):
        seconds, fraction, kept, length = struct.unpack_from("<IIII", data, offset)
        when = seconds * 10**6 + fraction
        start = start or when
        offset += 16 + kept
        rows.append((when - start, data[offset - kept:offset], length))
    return rows


def interleaved(*names):
    """The corpus's captures of those Linux runs as one, all starting together."""
    rows = [row for name in names for row in records(CORPUS / f"linux-{name}.sender.pcap.gz")]
    return FILE_HEADER + b"".join(record(*row) for row in sorted(rows, key=lambda row: row[0]))


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(condition)
        time.sleep(0.01)


def start(test, *arguments, **popen):
    """Starts the program on a pipe that stays open, with Ctrl-C as a terminal would leave it."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | popen
    process = subprocess.Popen([EIFELTRACE, *arguments], stdin=subprocess.PIPE, cwd=test.tmp,
                               preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options)
    test.addCleanup(process.__exit__, None, None, None)
    test.addCleanup(process.kill)
    return process


def feed(process, data):
    """Returns once the program has taken all of it from the pipe."""
    process.stdin.write(data)
    process.stdin.flush()
    wait_until(lambda: fcntl.ioctl(process.stdin, termios.FIONREAD, bytes(4)) == bytes(4))


class Terminal:
    """A pseudo-terminal: hand `device` to a program, and read what it shows."""

    def __init__(self, test):
        self.controller, self.device = pty.openpty()
        os.set_blocking(self.controller, False)
        test.addCleanup(os.close, self.controller)
        test.addCleanup(os.close, self.device)
        self.seen = b""

    def shows(self, text):
        try:
            self.seen += os.read(self.controller, 1 << 16)
        except BlockingIOError:
            pass
        return text in self.seen

    def everything(self):
        """All that was written, once the program has ended."""
        os.write(self.device, b"<end>")
        wait_until(lambda: self.shows(b"<end>"))
        return self.seen.removesuffix(b"<end>")
