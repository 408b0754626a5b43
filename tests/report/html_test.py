"""The HTML page: as a file, and in a browser."""
import base64
import html
import itertools
import os
import re
import shlex
import signal
import struct
import unittest

import captures
from browser import CHROMIUM, Browser
from harness import CASES, CORPUS, EIFELTRACE, TIMEOUT_SECONDS, ProgramTest

OUTAGE = CORPUS / "paths/outage-both-1-dsack.sender.pcap.gz"
HEALTHY = CORPUS / "paths/none-bulk-1-dsack.sender.pcap.gz"
SENDER = CORPUS / "linux-reorder-loss-ts-dsack.sender.pcap.gz"
RECEIVER = CORPUS / "linux-reorder-loss-ts-dsack.receiver.pcap.gz"
AWKWARD_NAME = "<img src=x onerror=console.log(1)>&amp;\"'{{script}}<!--.pcap"


def section(page, name):
    return re.search(f'<section id="{name}">(.*?)</section>', page, re.DOTALL)[1]


def words(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", re.sub("</?b>", "", markup))).split())


def plots(page):
    return [base64.b64decode(data, validate=True)
            for data in re.findall('src="data:image/png;base64,([^"]*)"', page)]


def bars(page, kind):
    """The height of that kind's bar in each step that has one, in percent of its lane."""
    path = re.search(f'<path class="{kind}" d="([^"]*)"', page)[1]
    return {int(step): float(height) for step, height in re.findall(r"M(\d+) \S+?h1v(\S+?)h", path)}


class PageTest(ProgramTest):
    def page(self, *arguments, **options):
        return self.run_program(*arguments, "--format", "html", **options).stdout

    def mixed(self, packets):
        """Many flows with all kinds of trouble."""
        sources = sorted(CORPUS.glob("linux-*.sender.pcap.gz"))
        run = self.run_command(EIFELTRACE.parent / "tests/bench/generate", "mixed", packets, *sources,
                               binary=True)
        return self.write("mixed.pcap", run.stdout)


class FileTest(PageTest):
    def test_the_name_chooses_the_format_and_threads_change_nothing(self):
        self.run_program("-o", "page.html", "--threads", 3, OUTAGE)
        self.assertEqual((self.tmp / "page.html").read_text(), self.page("--threads", 1, OUTAGE))

    def test_sections_come_in_order(self):
        self.assertEqual(re.findall('<section id="(.*?)"', self.page(OUTAGE)),
                         ["conclusion", "time", "findings", "flows", "quality"])

    def test_the_conclusion_is_the_summarys(self):
        for capture in OUTAGE, HEALTHY, SENDER:
            summary = self.run_program(capture).stdout.split("\nFLOW")[0]
            self.assertEqual(words(section(self.page(capture), "conclusion")),
                             "Conclusion " + " ".join(summary.split()))

    def test_each_finding_has_its_plot_evidence_filter_and_next_step(self):
        findings = self.report(SENDER)["findings"]
        articles = re.findall("<article.*?</article>", self.page(SENDER), re.DOTALL)
        self.assertGreater(len(findings), 1)
        for finding, article in zip(findings, articles, strict=True):
            self.assertEqual([png[:4] for png in plots(article)], [b"\x89PNG"])
            for part in finding["wireshark_filter"], finding["next"], f"frame {finding['frame']}:":
                self.assertIn(part, words(article))

    def test_goodput_stops_where_the_stall_is(self):
        page = self.page(OUTAGE)
        stalled = [step for step, height in bars(page, "stalled").items() if height > 99]
        moving = bars(page, "sending").keys()
        self.assertGreater(len(stalled), 10)
        self.assertTrue(moving.isdisjoint(stalled))
        self.assertTrue(min(moving) < min(stalled) and max(stalled) < max(moving))
        self.assertFalse(bars(page, "genuine").keys().isdisjoint(stalled))

    def test_the_strip_holds_all_the_goodput(self):
        page = self.page(HEALTHY)
        peak, step = re.search(r"up to (\S+) Mb/s.* steps of (\S+) ms", words(page)).groups()
        drawn = sum(bars(page, "sending").values()) / 100 * float(peak) * 1e6 / 8 * float(step) / 1e3
        self.assertAlmostEqual(drawn / self.report(HEALTHY)["summary"]["bytes"], 1, delta=0.04)

    def test_tells_the_captures_quality(self):
        quality = words(section(self.page(HEALTHY), "quality"))
        for part in "at the sender", "cut to 128 bytes", self.run_program("--version").stdout.split("\n")[0]:
            self.assertIn(part, quality)

    def test_its_command_makes_it_again(self):
        page = self.page("--by", "port", "--flow", 0, "--from", 0.5, "--filter", "tcp", SENDER)
        command = shlex.split(words(re.search("<dt>Command</dt>(.*)", page)[1]))
        self.assertEqual(self.run_program(*command[1:]).stdout, page)

    def test_from_standard_input(self):
        page = self.page("-", stdin=OUTAGE.read_bytes())
        self.assertIn("<h1>standard input</h1>", page)
        self.assertEqual(len(plots(page)), len(plots(self.page(OUTAGE))))
        self.assertEqual(section(page, "time"), section(self.page(OUTAGE), "time"))

    def test_with_the_receivers_capture(self):
        page = self.page("--receiver", RECEIVER, SENDER)
        self.assertIn("between the capture points", words(section(page, "conclusion")))
        self.assertIn("the original, which was lost", words(section(page, "findings")))
        piped = self.page("--receiver", "-", SENDER, stdin=RECEIVER.read_bytes())
        self.assertEqual(words(section(piped, "findings")), words(section(page, "findings")))

    def test_merge_has_all_but_the_plots(self):
        self.run_program("-o", "part.jsonl", SENDER)
        merged, direct = self.page("merge", "part.jsonl"), self.page(SENDER)
        self.assertEqual(plots(merged), [])
        self.assertEqual(section(merged, "conclusion"), section(direct, "conclusion"))
        self.assertEqual(words(section(merged, "flows")), words(section(direct, "flows")))
        self.assertEqual(bars(merged, "genuine"), bars(direct, "genuine"))
        self.assertIn("Goodput, estimated", words(merged))
        self.assertIn("eifeltrace plot --frame", words(section(merged, "findings")))

    def test_many_flows_stay_small_and_are_accounted_for(self):
        capture = self.mixed(150000)
        page = self.page("--by", "pair", capture)
        self.assertLess(len(page.encode()), 5e6)
        self.assertEqual(len(plots(page)), min(5, page.count("<article")))
        shown, whole, rest = (int(number.replace(",", "")) for number in re.search(
            r"These are (\S+) of (\S+)\. Left out: (\S+),", page).groups())
        self.assertEqual(re.search('id="senders".*?</table>', page, re.DOTALL)[0].count("<tr>"), shown + 1)
        self.assertEqual(shown + rest, whole)

    def test_long_names_are_cut(self):
        name = "/".join(["&" * 250] * 12)
        (self.tmp / name).parent.mkdir(parents=True)
        self.write(name, OUTAGE.read_bytes())
        lines = [line for line in self.page(name).split("\n") if "&amp;&amp;&amp;" in line]
        self.assertLess(max(map(len, lines)), 5000)

    def test_holds_no_payload(self):
        secret = b"correct horse battery staple"
        segment = bytearray(captures.frame(1, flags=0x18) + secret)
        struct.pack_into("!H", segment, 16, 40 + len(secret))
        records = (captures.record(i * 10**6, bytes(segment)) for i in range(3))
        page = self.page(self.write("secret.pcap", captures.FILE_HEADER + b"".join(records)))
        self.assertIn("2 retransmissions", page)
        self.assertNotIn("horse", page)

    def test_captures_without_flows(self):
        empty = self.write("empty.pcap", captures.FILE_HEADER)
        self.assertIn("There are no packets", self.page(empty))
        self.assertIn("No flow falls into", self.page("--from", 1000, HEALTHY))

    def test_an_interrupt_leaves_a_partial_page(self):
        rows = [captures.record(*row) for row in captures.records(OUTAGE)]
        terminal = captures.Terminal(self)
        process = captures.start(self, "--format", "html", "-", stderr=terminal.device,
                                 env=os.environ | {"TERM": "xterm"})
        captures.feed(process, captures.FILE_HEADER + b"".join(rows))
        captures.wait_until(lambda: terminal.shows(f"{len(rows):,} packets".encode()))
        process.send_signal(signal.SIGINT)
        page = process.stdout.read().decode()
        self.assertEqual(process.wait(TIMEOUT_SECONDS), -signal.SIGINT)
        self.assertRegex(page, r"(?s)PARTIAL.*<h3>1. Outage.*</html>\n$")
        self.assertEqual(plots(page), [])


@unittest.skipUnless(CHROMIUM, "needs chromium")
class BrowserTest(PageTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def open(self, *arguments, **options):
        self.path = self.write("page.html", self.page(*arguments))
        self.browser.open(self.path, **options)

    def assert_quiet(self):
        self.assertEqual(self.browser.requests(), [self.path.as_uri()])
        self.assertEqual(self.browser.console(), [])

    def sort_by(self, name):
        """Clicks that heading, and returns its column."""
        headings = self.browser.evaluate(
            "[...document.querySelectorAll('#senders th')].map(cell => cell.textContent)")
        nth = f":nth-child({headings.index(name) + 1})"
        self.browser.click(f"#senders th{nth} button")
        return self.browser.evaluate(f"""[...document.querySelectorAll('#senders td{nth}')]
            .map(cell => 'value' in cell.dataset ? Number(cell.dataset.value) : cell.textContent)""")

    def test_sorts_without_a_request_or_an_error(self):
        self.open(self.mixed(30000))
        for name in "Sent", "Resent", "Flow":
            falling = self.sort_by(name)
            self.assertGreater(len(set(falling)), 2)
            self.assertEqual(falling, sorted(falling, reverse=True))
            self.assertEqual(self.sort_by(name), sorted(falling))
        senders = self.sort_by("Sender")
        self.assertEqual(self.sort_by("Sender")[0], senders[-1])
        self.assertTrue(self.browser.evaluate(
            "document.images.length > 0 && [...document.images].every(image => image.naturalWidth > 0)"))
        self.assert_quiet()

    def test_the_button_takes_the_conclusion_as_the_summary_has_it(self):
        self.open(OUTAGE)
        self.browser.click("#copy")
        taken = self.browser.evaluate("getSelection().toString()")
        self.assertEqual(taken.split(), self.run_program(OUTAGE).stdout.split("\nFLOW")[0].split())
        self.assertIn("\n1. Outage: ", taken)
        self.assert_quiet()

    def test_the_watch_would_notice(self):
        self.browser.open(self.write("noisy.html", "<img src=missing.png><script>fail()</script>"))
        self.assertIn((self.tmp / "missing.png").as_uri(), self.browser.requests())
        self.assertNotEqual(self.browser.console(), [])

    def test_names_stay_text(self):
        self.write(AWKWARD_NAME, (CASES / "timeout-spurious.pcap").read_bytes())
        self.open(AWKWARD_NAME)
        self.assertEqual(self.browser.evaluate("document.querySelector('h1').textContent"), AWKWARD_NAME)
        self.assertIn(AWKWARD_NAME, self.browser.evaluate("document.title"))
        self.assertEqual(self.browser.evaluate("[document.images.length, document.scripts.length]"), [1, 1])
        self.assert_quiet()

        self.run_program("-o", AWKWARD_NAME + ".jsonl", AWKWARD_NAME)
        self.run_program("-o", "other.jsonl", self.write("\udcff\n.pcap", OUTAGE.read_bytes()))
        self.open("merge", AWKWARD_NAME + ".jsonl", "other.jsonl")
        self.assertIn(AWKWARD_NAME, self.browser.evaluate("document.getElementById('senders').innerText"))
        self.assertEqual(self.browser.evaluate("[document.images.length, document.scripts.length]"), [0, 1])
        self.assert_quiet()

    def test_reads_the_same_without_scripts(self):
        self.open(OUTAGE)
        text = self.browser.evaluate("document.body.innerText")
        self.open(OUTAGE, runs_scripts=False)
        self.assertEqual(self.browser.evaluate("document.querySelectorAll('button').length"), 0)
        self.assertEqual(self.browser.evaluate("document.body.innerText").split(),
                         text.replace("Copy", "", 1).split())

    def test_fits_a_phone(self):
        self.open(self.mixed(30000), width=360)
        self.assertLessEqual(self.browser.evaluate("document.documentElement.scrollWidth"), 360)
        labels = self.browser.evaluate("""[...document.querySelectorAll('.axis span')]
            .map(label => label.getBoundingClientRect()).filter(box => box.width > 0)
            .map(box => [box.left, box.right])""")
        self.assertNotEqual(labels, [])
        for left, right in itertools.pairwise(labels):
            self.assertLess(left[1], right[0])
