"""The patterns of loss are told by ratios, so they hold at rates and delays far from the corpus's."""
import gzip
import json
import struct

from harness import CORPUS, ProgramTest

PATHS = CORPUS / "paths"


def rescaled(capture, factor):
    """A little-endian pcap with all its times multiplied, in nanoseconds."""
    data = gzip.decompress(capture.read_bytes())
    parts, place, origin = [struct.pack("<I", 0xA1B23C4D), data[4:24]], 24, None
    while place < len(data):
        seconds, microseconds, size = struct.unpack_from("<III", data, place)
        time = seconds * 10**9 + microseconds * 1000
        origin = origin or time
        parts += [struct.pack("<II", *divmod(origin + round((time - origin) * factor), 10**9)),
                  data[place + 8:place + 16 + size]]
        place += 16 + size
    return b"".join(parts)


class ScaleTest(ProgramTest):
    def first_finding(self, run, factor):
        capture = self.write("scaled.pcap", rescaled(PATHS / f"{run}.sender.pcap.gz", factor))
        return self.report(capture)["findings"][0]

    def test_a_policer_and_its_rate(self):
        for run in ("policer-large-7-ts-dsack", "policer-large-6-dsack"):
            rate = json.loads((PATHS / f"{run}.json").read_text())["data"]["police"][0]
            for factor in (0.02, 1, 8):
                with self.subTest(run=run, factor=factor):
                    finding = self.first_finding(run, factor)
                    self.assertEqual(finding["kind"], "policer")
                    self.assertAlmostEqual(finding["rate_bps"] * factor / rate, 1, delta=0.07)

    def test_congestion_and_random_loss(self):
        for run, kind in (("congestion-alone-3-ts-dsack", "congestion"),
                          ("random-loss-single-4-ts-dsack", "random-loss")):
            for factor in (0.02, 8):
                with self.subTest(run=run, factor=factor):
                    self.assertEqual(self.first_finding(run, factor)["kind"], kind)

    def test_simulated_paths(self):
        for kinds, options in (
            (["congestion"], "--rate 1G --delay 100us --queue 100 --bytes 10M --window 1000000"),
            (["random-loss"], "--rate 1G --delay 100us --queue 1000 --bytes 3M --loss 1%"),
            (["random-loss"], "--rate 100M --delay 20ms --bytes 1M --loss 20% --min-rto 200ms"),
            ([], "--rate 9600 --delay 100ms --segment-size 460 --bytes 100k --queue 500 --window 8000"),
        ):
            self.run_program("simulate", "-o", "run", *options.split())
            for view in ("sender", "receiver"):
                with self.subTest(options=options, view=view):
                    findings = self.report(f"run.{view}.pcap")["findings"]
                    self.assertEqual([finding["kind"] for finding in findings[:1]], kinds)
