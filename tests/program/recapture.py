"""Derives from a recorded capture what another capture of the same traffic would have held.

Each change takes a list of packets and returns one. Checksums are left stale: nothing reads them.
"""
import dataclasses
import gzip
import pathlib
import struct

LINK_HEADER = {1: 14, 9: 2, 101: 0}  # Ethernet, PPP, raw IP
TIMESTAMPS = 8


@dataclasses.dataclass
class Packet:
    frame: int  # in the recorded capture
    time: float
    length: int
    data: bytearray
    ip: int

    @property
    def is_ipv4(self):
        return self.data[self.ip] >> 4 == 4

    @property
    def tcp(self):
        return self.ip + ((self.data[self.ip] & 15) * 4 if self.is_ipv4 else 40)

    @property
    def payload(self):
        return self.length - self.tcp - (self.data[self.tcp + 12] >> 4) * 4

    def get(self, form, at):
        return struct.unpack_from("!" + form, self.data, at)[0]

    def put(self, form, at, value):
        struct.pack_into("!" + form, self.data, at, value % 256 ** struct.calcsize("!" + form))

    def options(self):
        """Yields the kind, place and size of each."""
        at, end = self.tcp + 20, min(len(self.data), self.length - self.payload)
        while at < end and self.data[at]:
            size = 1 if self.data[at] == 1 else self.data[at + 1]
            yield self.data[at], at, size
            at += size


class Capture:
    def __init__(self, path):
        blob = gzip.decompress(pathlib.Path(path).read_bytes())
        self.header, self.packets, at = blob[:24], [], 24
        ip = LINK_HEADER[struct.unpack_from("<I", blob, 20)[0]]
        while at < len(blob):
            seconds, micros, kept, length = struct.unpack_from("<IIII", blob, at)
            data = bytearray(blob[at + 16:at + 16 + kept])
            self.packets.append(Packet(len(self.packets) + 1, seconds + micros / 1e6, length, data, ip))
            at += 16 + kept

    def change(self, *changes):
        for change in changes:
            self.packets = change(self.packets)
        return self

    def __bytes__(self):
        return self.header + b"".join(
            struct.pack("<IIII", *divmod(round(each.time * 1e6), 10**6), len(each.data), each.length) + each.data
            for each in self.packets)


def each_packet(edit):
    """Makes a change of a function that edits a packet, and is told whether the client sent it."""
    def change(packets):
        server_port = packets[0].get("H", packets[0].tcp + 2)
        for packet in packets:
            edit(packet, packet.get("H", packet.tcp) != server_port)
        return packets
    return change


def clock(offset=0.0, drift=0.0, jump=0.0):
    """The jump comes half-way through the packets."""
    def change(packets):
        start = packets[0].time
        for index, packet in enumerate(packets):
            packet.time += offset + drift * (packet.time - start) + jump * (index > len(packets) / 2)
        return packets
    return change


def keep(start, end):
    """A capture that runs for only this share of the packets."""
    return lambda packets: packets[int(len(packets) * start):int(len(packets) * end)]


def miss(every, run=1):
    return lambda packets: [each for index, each in enumerate(packets) if index % every < every - run]


@each_packet
def nat(packet, from_client):
    source_end, size = (packet.ip + 16, 4) if packet.is_ipv4 else (packet.ip + 24, 16)
    packet.data[source_end - 1 + (0 if from_client else size)] ^= 0x40
    port = packet.tcp + (0 if from_client else 2)
    packet.put("H", port, packet.get("H", port) ^ 0x1555)


@each_packet
def randomize_numbers(packet, from_client):
    own, peers = (0x9E3779B9, 0x12345678) if from_client else (0x12345678, 0x9E3779B9)
    places = [packet.tcp + 8] if packet.data[packet.tcp + 13] & 0x10 else []
    places += [edge for kind, at, size in packet.options() if kind == 5 for edge in range(at + 2, at + size, 4)]
    for at, shift in [(packet.tcp + 4, own)] + [(at, peers) for at in places]:
        packet.put("I", at, packet.get("I", at) + shift)


@each_packet
def scramble_ip_ids(packet, _):
    if packet.is_ipv4:
        packet.put("H", packet.ip + 4, packet.frame ** 3 * 40503 >> 3)


@each_packet
def remove_marks(packet, _):
    """Leaves nothing that tells a retransmission from its original."""
    if packet.is_ipv4:
        packet.put("H", packet.ip + 4, 0)
    for kind, at, size in list(packet.options()):
        if kind == TIMESTAMPS:
            packet.data[at:at + size] = b"\1" * size


def merge_segments(packets):
    """Receive offload: joins segments that follow each other in the capture and in sequence."""
    def header(packet):
        return (packet.data[packet.tcp:packet.tcp + 4], packet.data[packet.tcp + 8:packet.tcp + 13],
                packet.data[packet.tcp + 20:packet.length - packet.payload])

    merged, next_id = [], None
    for packet in packets:
        last = merged[-1] if merged else None
        ip_id = packet.get("H", packet.ip + 4) if packet.is_ipv4 else 0
        if (last and last.payload and packet.payload and header(last) == header(packet)
                and last.data[last.tcp + 13] == 0x10 and packet.data[packet.tcp + 13] in (0x10, 0x18)
                and packet.get("I", packet.tcp + 4) == last.get("I", last.tcp + 4) + last.payload
                and ip_id in (0, next_id) and last.length < 30000):
            size = last.ip + (2 if last.is_ipv4 else 4)
            last.put("H", size, last.get("H", size) + packet.payload)
            last.length += packet.payload
            last.data[last.tcp + 13], last.time = packet.data[packet.tcp + 13], packet.time
        else:
            merged.append(packet)
        next_id = ip_id + 1
    return merged
