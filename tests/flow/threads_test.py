"""No output depends on the number of threads."""
from harness import CORPUS, ProgramTest
from captures import FILE_HEADER, frame, record, records


def many_flows():
    """The corpus's Linux senders at once, amid lone SYNs, and again once they have fallen idle."""
    runs = [records(path) for path in sorted(CORPUS.glob("linux-*-ts-dsack.sender.pcap.gz"))]
    rows = [(when + wave * 100 * 10**6, data, length)
            for wave in range(2) for run in runs for when, data, length in run]
    rows += [(1000 * client, frame(client), None) for client in range(5000)]
    return FILE_HEADER + b"".join(record(*row) for row in sorted(rows, key=lambda row: row[0]))


class ThreadsTest(ProgramTest):
    def assert_same_bytes(self, *arguments):
        capture = self.write("many.pcap", many_flows())
        first, *others = (self.run_program(*arguments, "--threads", count, capture)
                          for count in (1, 2, 3, 8))
        for other in others:
            self.assertTrue((other.stdout, other.stderr) == (first.stdout, first.stderr), other.args)
        return first.stdout

    def test_the_summary(self):
        self.assertIn("spurious", self.assert_same_bytes("analyze"))

    def test_json_lines_and_their_order(self):
        self.assertGreater(self.assert_same_bytes("analyze", "--format", "jsonl").count("\n"), 5000)

    def test_flows_that_are_retired(self):
        self.assertIn('"retired"', self.assert_same_bytes("analyze", "--json", "--max-flows", 100))
