"""--follow, on files that grow, rotate, and come and go."""

import signal

from live import SPECS, LiveTest, append


class Follow(LiveTest):
    def setUp(self):
        super().setUp()
        self.log = self.directory / "log"
        self.log.write_bytes(b"a\n")

    def follow(self, *options, **more):
        return self.scan("--follow", "--idle", "0.01", "log", *options, **more)

    def let_the_idle_time_pass(self, relex):
        """A second file's record comes out only after it, and so serves as a clock."""
        ticks = relex.out.data.count(b"tick")
        append(self.directory / "clock", b"tick\n")
        relex.out.wait_for(b"tick", ticks + 1)

    def test_a_pause_cuts_neither_a_line_nor_its_record(self):
        self.log.write_bytes(b"a\n ha")
        relex = self.follow("clock", spec=SPECS / "records.l")
        relex.wait_until_read(self.log)
        self.let_the_idle_time_pass(relex)
        append(self.log, b"lf\n")
        relex.expect("tick", r"a\n half")
        self.assertEqual([token["file"] for token in relex.tokens()], ["clock", "log"])

    def test_tokens_of_half_a_line_are_held_back_until_a_signal(self):
        self.log.write_bytes(b"a\nb c")
        relex = self.follow("clock")
        relex.expect("a")
        self.let_the_idle_time_pass(relex)
        relex.expect("a", "tick")
        append(self.log, b"d")
        self.assertEqual(relex.end(signal.SIGTERM), -signal.SIGTERM)
        relex.expect("a", "tick", "b", "cd")

    def test_a_record_stays_open_for_the_idle_time(self):
        relex = self.follow("--idle", "1000", spec=SPECS / "records.l")
        relex.wait_until_read(self.log)
        append(self.log, b" b\nc\n")
        relex.expect(r"a\n b")

    def test_positions_go_on_after_a_flush(self):
        relex = self.follow(spec=SPECS / "records.l")
        relex.expect("a")
        append(self.log, b"b\n")
        relex.expect("a", "b")
        self.assertEqual((relex.tokens()[1]["offset"], relex.tokens()[1]["line"]), ("2", "2"))

    def test_a_renamed_file_is_drained_before_the_new_one(self):
        relex = self.follow()
        relex.expect("a")
        old = self.log.rename(self.directory / "log.1")
        self.log.touch()
        append(old, b"b\n")
        relex.expect("a", "b")
        append(old, b"c\n")
        append(self.log, b"d\n")
        relex.expect("a", "b", "c", "d")
        self.assertEqual(relex.tokens()[-1]["line"], "1")
        relex.err.wait_for(b"log: the file was replaced")

    def test_truncation_is_seen(self):
        relex = self.follow()
        relex.expect("a")
        self.log.write_bytes(b"")
        relex.err.wait_for(b"log: the file was truncated")
        append(self.log, b"b\n")
        relex.expect("a", "b")

    def test_truncation_is_seen_though_the_file_has_outgrown_it(self):
        relex = self.follow()
        relex.expect("a")
        relex.process.send_signal(signal.SIGSTOP)
        self.log.write_bytes(b"longer\n")
        relex.process.send_signal(signal.SIGCONT)
        relex.expect("a", "longer")

    def test_a_missing_file_is_waited_for(self):
        self.log.unlink()
        relex = self.follow()
        relex.err.wait_for(b"waiting for it")
        append(self.log, "\ufeffa\n".encode("utf-16le"))
        relex.expect("a")
        self.log.unlink()
        append(self.log, b"b\n")
        relex.expect("a", "b")

    def test_a_signal_ends_the_wait_for_a_file(self):
        relex = self.scan("--follow", "absent")
        relex.err.wait_for(b"waiting for it")
        self.assertEqual(relex.end(signal.SIGTERM), -signal.SIGTERM)

    def test_a_line_too_long_to_hold_back_is_still_one_token(self):
        self.log.write_bytes(b"w" * 5_000_000 + b"\n")
        self.follow("--format", "spans").out.wait_for(b"1\t0\t5000000\n")

    def test_a_pipe_is_flushed_when_idle_and_ends_with_its_writer(self):
        relex = self.scan("--follow", "--idle", "0.01", spec=SPECS / "records.l")
        relex.send(b"a\n b\n")
        relex.expect(r"a\n b")
        self.assertEqual(relex.end(), 0)

    def test_a_directory_is_given_up(self):
        self.assertEqual(self.scan("--follow", ".").wait(), 2)
