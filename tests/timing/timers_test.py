"""The timers command, and the cost figures of analyze, on recorded and simulated runs."""
import json

from harness import CASES, CORPUS, ProgramTest

SLOW_LINK = CORPUS / "ns3-slowlink-spike-ts.sender.pcap.gz"
SPIKES = CORPUS / "linux-data-spike-ts-dsack.sender.pcap.gz"
LOSSES = CORPUS / "linux-loss-ts-dsack.sender.pcap.gz"


class SimulatedTest(ProgramTest):
    def simulate(self, options):
        self.run_program("simulate", "-o", "run", *options.split())
        return self.tmp / "run.sender.pcap"


class TimersTest(SimulatedTest):
    def timers(self, *arguments, **options):
        run = self.run_program("timers", "--json", *arguments, **options)
        return self.parse_report(run.stdout, "timers")

    def standard(self, *arguments):
        return self.timers(*arguments)["senders"][0]["estimates"]["rfc6298"]

    def test_the_replay_fires_when_a_sender_with_that_timer_did(self):
        sender = self.timers(SLOW_LINK)["senders"][0]
        replayed = sender["estimates"]["rfc6298"]["expiries"][0]
        self.assertTrue(replayed["needless"])
        self.assertAlmostEqual(replayed["time"], sender["captured"]["expiries"][0]["time"], delta=0.1)

    def test_a_longer_minimum_outlasts_the_stalls(self):
        # The path held data for 1.26 s and for 1.69 s.
        counts = [self.standard("--min-rto", least, SPIKES)["needless_timeouts"]
                  for least in ("1s", "1.5s", "2s")]
        self.assertEqual(counts, [2, 1, 0])

    def test_the_granularity_lengthens_the_timer(self):
        slack = self.standard("--min-rto", "0", "--granularity", "3s", SPIKES)["slack"]
        self.assertAlmostEqual(slack["median"], 3.1, delta=0.2)

    def test_the_slack_is_the_stall_that_a_flow_can_take(self):
        path = "--rate 200k --window 14480 --bytes 300k --min-rto 200ms"
        slack = self.standard("--min-rto", "200ms", self.simulate(path))["slack"]["median"]
        for share, timeouts in ((0.7, 0), (1.3, 1)):
            stall = f"--hiccup {share * slack:.3f} --hiccup-at 8s --hiccup-direction acks"
            captured = self.timers(self.simulate(f"{path} {stall}"))["senders"][0]["captured"]
            self.assertEqual(captured["needless_timeouts"], timeouts, share)

    def test_real_losses_would_wait_longer_for_the_timer_than_for_acks(self):
        sender = self.timers(LOSSES)["senders"][0]
        standard = sender["estimates"]["rfc6298"]
        self.assertEqual(standard["needless_timeouts"], 0)
        self.assertEqual(standard["loss_wait"]["count"], sender["captured"]["loss_wait"]["count"])
        self.assertGreaterEqual(standard["loss_wait"]["min"], 1)
        self.assertLess(sender["captured"]["loss_wait"]["median"], 0.2)

    def test_the_seed_changes_wb_rto_alone(self):
        first, again, other = (self.timers("--seed", seed, LOSSES)["senders"][0]["estimates"]
                               for seed in (7, 7, 8))
        self.assertEqual(first, again)
        self.assertEqual(first["rfc6298"], other["rfc6298"])
        self.assertNotEqual(first["wb_rto"], other["wb_rto"])

    def test_a_stall_synchronizes_the_standard_timer_more_than_wb_rto(self):
        capture = self.simulate("--flows 8 --stagger 0.1s --rate 8M --window 5792 --duration 8s "
                                "--bytes 100M --hiccup 1.5s --hiccup-at 3s")
        report = self.timers("--sync-window", "50ms", capture)
        summary = report["summary"]
        self.assertEqual(summary["captured"]["synchronized_timeouts"], 8)
        self.assertEqual(summary["estimates"]["rfc6298"]["synchronized_timeouts"], 8)
        self.assertLess(summary["estimates"]["wb_rto"]["synchronized_timeouts"], 4)
        rates = [sender["goodput_bps"] for sender in report["senders"]]
        self.assertAlmostEqual(summary["goodput"]["fairness"],
                               sum(rates) ** 2 / (8 * sum(rate**2 for rate in rates)), places=5)

    def test_fits_the_minimum_to_the_timeouts(self):
        capture = self.simulate("--loss 8% --bytes 300k --min-rto 400ms")
        settings = self.timers("--min-rto", "auto", capture)["summary"]["settings"]
        self.assertAlmostEqual(settings["min_rto"], 0.4, delta=0.002)
        run = self.run_program("timers", "--min-rto", "auto", "--format", "json", self.simulate("--bytes 9k"))
        self.assertIn("no timeout to fit", run.stderr)
        self.assertEqual(json.loads(run.stdout)["summary"]["settings"]["min_rto"], 1)

    def test_says_what_a_capture_away_from_the_sender_cannot_show(self):
        for place, view, words in (("middle", "partial", "Only a rough replay"),
                                   ("receiver", "receiver", "No replay")):
            capture = CORPUS / f"linux-data-spike-ts-dsack.{place}.pcap.gz"
            sender = self.timers(capture)["senders"][0]
            self.assertEqual(sender["view"], view)
            self.assertEqual(sender["estimates"] is None, place == "receiver")
            self.assertIn(words, self.run_program("timers", capture).stdout)

    def test_the_text_is_bounded_and_marks_the_estimates(self):
        capture = self.simulate("--flows 300 --bytes 5k --rate 10M --loss 2%")
        text = self.run_program("timers", capture).stdout
        self.assertLess(len(text.splitlines()), 50)
        self.assertLessEqual(max(map(len, text.splitlines())), 80)
        self.assertRegex(text, r"\.\.\. and \d+ more senders")
        self.assertIn("estimates", text)
        self.assertEqual({sender["flow"] for sender in self.timers("--flow", 7, capture)["senders"]},
                         {7})

    def test_reads_standard_input_and_takes_the_format_from_the_output(self):
        self.run_program("timers", "-o", "out.json", "-", stdin=SPIKES.read_bytes())
        self.assertEqual(json.loads((self.tmp / "out.json").read_text()), self.timers(SPIKES))

    def test_a_capture_without_flows(self):
        self.assertEqual(self.timers("--filter", "udp", SPIKES)["senders"], [])
        self.assertIn("no timer to replay",
                      self.run_program("timers", "--filter", "udp", SPIKES).stdout)

    def test_every_scripted_case_gives_a_valid_report(self):
        for capture in sorted(CASES.glob("*.pcap"))[::4]:
            run = self.run_program("timers", "--json", capture, status=None)
            if run.returncode != 1:
                self.parse_report(run.stdout, "timers")

    def test_refuses_what_it_cannot_do(self):
        self.assert_fails("timers", "--min-rto", "soon", SPIKES, saying="min-rto", status=2)
        self.assert_fails("timers", "--min-rto", "61s", SPIKES, saying="0 to 60", status=2)
        self.assert_fails("timers", "-o", "out.csv", SPIKES, saying="text or JSON", status=2)
        self.assert_fails("timers", "--flow", 5, SPIKES, saying="no flow 5")


class CostTest(SimulatedTest):
    def test_the_estimates_match_a_run_with_the_eifel_response(self):
        path = ("--rate 10M --delay 50ms --queue 200 --delayed-ack 0 --duration 8s --bytes 100M "
                "--hiccup 1.5s --hiccup-at 2s --eifel ")
        plain, eifel = (self.report(self.simulate(path + on))["summary"] for on in ("off", "on"))
        self.assertEqual((plain["cost"]["not_undone"], plain["cost"]["undone"]), (1, 0))
        self.assertEqual((eifel["cost"]["not_undone"], eifel["cost"]["undone"]), (0, 1))
        self.assertEqual(plain["cost"]["go_back_n_avoidable"], plain["spurious"] - eifel["spurious"])
        lost = eifel["cost"]["goodput_bytes"] - plain["cost"]["goodput_bytes"]
        self.assertAlmostEqual(plain["cost"]["estimated_lost_bytes"], lost, delta=0.4 * lost)

    def test_undo_agrees_with_the_kernels_counters(self):
        for name in ("data-spike-ts-dsack", "ack-loss-ts-dsack", "reorder-ts"):
            counters = json.loads((CORPUS / f"linux-{name}.json").read_text())["sender_counters"]
            undone = sum(count for counter, count in counters.items() if counter.endswith("Undo"))
            cost = self.report(CORPUS / f"linux-{name}.sender.pcap.gz")["summary"]["cost"]
            self.assertEqual((cost["undone"], cost["not_undone"]), (undone, 0), name)
