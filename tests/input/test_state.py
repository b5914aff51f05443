"""--state: restarts, and the file itself."""

import hashlib
import shutil
import signal
import subprocess

from live import RELEX, SPECS, append, unread_bytes, wait_until
from rotating import NUMBERED, RotatingTest, compress, lines, numbers
from test_rotation import RECORDS


def digest(data):
    return hashlib.sha256(data).hexdigest()[:16]


def sealed(text):
    return text + f"end {digest(text)}\n".encode()


class StateTest(RotatingTest):
    def setUp(self):
        super().setUp()
        self.state = self.directory / "state"

    def resume(self, *arguments, **more):
        """Returns once relex has saved its first state, and so handles signals."""
        before = self.state.exists() and open(self.state, "rb")  # so that the inode is not reused
        inode = before and self.state.stat().st_ino
        relex = self.follow("--state", "state", *(arguments or ["app.log"]), **more)
        wait_until(lambda: self.state.exists() and self.state.stat().st_ino != inode,
                   lambda: f"a state: {relex.err.data}")
        if before:
            before.close()
        return relex


class Restart(StateTest):
    def test_nothing_is_lost_or_repeated_across_rotations(self):
        for argument in ["app.log", "app*"]:
            for rotate in self.each_rotation():
                with self.subTest(rotate.__name__, argument=argument):
                    self.write(1, 10)
                    got = self.resume(argument).stop(10)
                    for last in [10, 40]:
                        for first in [last + 1, last + 11]:
                            self.write(first, first + 9)
                            rotate()
                        self.write(last + 21, last + 30)
                        got += self.resume(argument).stop(30)
                    self.assertEqual(got + self.resume(argument).stop(), numbers(1, 70))

    def test_a_signal_in_a_backlog_loses_and_repeats_nothing(self):
        self.write(1, 150_000)
        relex = self.resume(tap_output=False)
        wait_until(lambda: unread_bytes(relex.process.stdout) > 0, lambda: "output")
        relex.process.terminate()
        relex.unblock()
        relex.wait()
        done = relex.out.data.count(b"\n")
        self.assertLess(done, 150_000)
        again = self.resume()
        again.wait_for_records(150_000 - done)
        again.end(signal.SIGTERM)
        self.assertEqual(relex.out.data + again.out.data, b"".join(
            b'{"_kind":"rule_1","n":"%d"}\n' % n for n in range(1, 150_001)))

    def test_a_kill_loses_nothing_and_repeats_only_what_came_after_the_last_save(self):
        self.write(1, 10)
        relex = self.resume(tap_output=False)
        saved = b" %d 0 named" % len(lines(1, 10))
        wait_until(lambda: saved in self.state.read_bytes(), self.state.read_bytes)
        self.write(11, 9000)
        wait_until(lambda: unread_bytes(relex.process.stdout) > 9000, lambda: "output")
        relex.process.kill()
        relex.process.wait()
        self.assertEqual(self.resume().stop(8990), numbers(11, 9000))

    def test_output_that_cannot_be_written_is_not_counted_as_done(self):
        self.write(1, 10)
        with open("/dev/full", "wb") as full:
            done = subprocess.run(
                [RELEX, "parse", *NUMBERED, "--follow", "--state", "state", "app.log"],
                cwd=self.directory, stdout=full, stderr=subprocess.PIPE, timeout=120)
        self.assertEqual(done.returncode, 2)
        self.assertEqual(self.resume().stop(10), numbers(1, 10))

    def test_counts_are_done_only_once_they_are_printed(self):
        self.log.write_bytes(b"a b\n")
        for ending, expected in [(signal.SIGKILL, b""), (signal.SIGTERM, b"2")]:
            relex = self.scan("--follow", "--state", "state", "--format", "count", "app.log")
            relex.wait_until_read(self.log)
            relex.end(ending)
            self.assertEqual(relex.out.data.partition(b"WORD")[2].strip()[:1], expected)
        self.assertEqual(self.resume().stop(), [])

    def test_half_a_line_and_an_open_record_wait_for_the_next_run(self):
        options = ["app.log", "--idle", 1000]
        append(self.log, b"line 1\nline 2\n a\n")
        got = self.resume(*options, rules=RECORDS).stop(1)
        append(self.log, b" b")
        got += self.resume(*options, rules=RECORDS).stop()
        self.rename()
        append(self.log, b"c\nline 3\n")
        got += self.resume("app.log", "--idle", 0.2, rules=RECORDS).stop()
        self.assertEqual(got, ["line 1", "line 2\n a\n bc", "line 3"])

    def test_start_conditions_and_positions_carry_over(self):
        self.log.write_bytes(b"a ((<b\n")
        for text, expected in [(b"", ("a", 0, 1)), (b"c>)) d\n", ("d", 12, 2))]:
            append(self.log, text)
            relex = self.resume(command="scan", rules=[SPECS / "nested.l", "--format", "jsonl"])
            self.assertEqual([(token["text"], token["offset"], token["line"])
                              for token in relex.stop(1) if token["kind"] != "NEWLINE"], [expected])

    def test_a_header_is_written_once_but_to_each_new_file(self):
        def run_into(name, last):
            self.write(last, last)
            path = self.directory / name
            with open(path, "ab") as file, subprocess.Popen(
                    [RELEX, "parse", *rules, "--follow", "--state", "state", "app.log"],
                    cwd=self.directory, stdout=file) as relex:
                try:
                    wait_until(lambda: str(last) in path.read_text(), path.read_text)
                finally:
                    relex.terminate()
            return path.read_text().split()

        rules = [*NUMBERED, "--format", "csv", "--fields", "n"]
        self.assertEqual(run_into("a.csv", 1), ["n", "1"])
        self.assertEqual(run_into("a.csv", 2), ["n", "1", "2"])
        self.assertEqual(run_into("b.csv", 3), ["n", "3"])
        self.write(4, 4)
        piped = self.resume(rules=rules)
        piped.end(signal.SIGTERM)
        self.assertEqual(piped.out.data.split(), [b"4"])

    def test_encoded_text_is_resumed(self):
        text = lines(1, 20).decode().encode("utf-16")
        self.log.write_bytes(text[:671])
        got = self.resume().stop(10)
        append(self.log, text[671:])
        self.assertEqual(got + self.resume().stop(10), numbers(1, 20))

    def test_a_file_is_found_in_a_folder_below_or_under_any_name(self):
        (self.directory / "old").mkdir()
        self.write(1, 10)
        got = self.resume().stop(10)
        for first, name in [(11, "old/app.log.1"), (31, "unrelated")]:
            self.write(first, first + 9)
            self.log.rename(self.directory / name)
            self.write(first + 10, first + 19)
            got += self.resume().stop(20)
        self.assertEqual(got, numbers(1, 50))

    def test_a_file_that_was_empty_is_found_too(self):
        (self.directory / "old").mkdir()
        self.log.touch()
        self.resume().stop()
        self.write(1, 10)
        self.log.rename(self.directory / "old/app.log.1")
        self.write(11, 20)
        self.assertEqual(self.resume().stop(20), numbers(1, 20))

    def test_a_series_that_may_be_a_namesakes_is_reported_and_not_read(self):
        for folder in ["ours", "theirs", "archive"]:
            (self.directory / folder).mkdir()
        (self.directory / "ours/app.log").touch()
        self.resume("ours/app.log").stop()
        self.write(1, 10, "ours/app.log")
        self.write(901, 910, "archive/app.log.1")
        self.write(911, 920, "theirs/app.log")
        relex = self.resume("ours/app.log")
        self.assertEqual(relex.stop(10), numbers(1, 10))
        self.assertIn(b"archive/app.log.1 was not read", relex.err.data)

    def test_an_empty_file_that_went_out_of_reach_is_reported(self):
        (self.directory / "a/b/c").mkdir(parents=True)
        self.log.touch()
        self.resume().stop()
        self.write(1, 10)
        self.log.rename(self.directory / "a/b/c/app.log.1")
        self.write(11, 20)
        relex = self.resume()
        self.assertEqual(relex.stop(10), numbers(11, 20))
        self.assertIn(b"lost", relex.err.data)

    def test_late_writes_to_a_file_that_was_done_with_are_read(self):
        self.write(801, 850, "app.log.1")
        self.write(1, 10)
        got = self.resume().stop(10)
        self.write(11, 20, "app.log.1")
        self.rename()
        self.write(21, 30)
        self.assertEqual(got + self.resume().stop(20), numbers(1, 30))

    def test_half_a_line_waits_in_the_compressed_copy_of_a_deleted_file(self):
        append(self.log, lines(1, 2)[:40])
        relex = self.resume()
        relex.wait_for_records(1)
        self.rename_and_compress()
        got = relex.stop()
        append(self.log, lines(1, 2)[40:])
        self.assertEqual(got + self.resume().stop(1), ["1", "2"])

    def test_w3c_columns_are_recalled(self):
        append(self.log, b"#Fields: a b\r\n1 2\r\n#Fields: c n\r\n3 4\r\n")
        self.resume("app.log", "--from-end", rules=["w3c"]).stop()
        append(self.log, b"5 6\r\n")
        self.assertEqual(list(map(str, self.resume(rules=["w3c"]).stop(1))), ["6"])

    def stamp_after_restart(self, year, day):
        append(self.log, f"{day} 10:00:00 gate cron[1]: ran\n".encode())
        rules = ["syslog", "--time", "rfc3339", "--zone", "UTC", "--year", str(year)]
        return self.resume(rules=rules).stop(1)[0]["timestamp"][:10]

    def test_the_year_carries_over(self):
        for year, day, stamp in [(2023, "Dec 30", "2023-12-30"), (2023, "Jan  2", "2024-01-02"),
                                 (2023, "Jun  1", "2024-06-01"), (2023, "Nov 20", "2024-11-20"),
                                 (2023, "Dec 30", "2024-12-30"), (2025, "Dec 31", "2024-12-31"),
                                 (2025, "Aug  1", "2025-08-01"), (2011, "Dec 31", "2011-12-31"),
                                 (2011, "Jan  1", "2012-01-01"), (2012, "Dec 31", "2011-12-31")]:
            self.assertEqual(self.stamp_after_restart(year, day), stamp)

    def test_a_kill_loses_no_part_that_is_held_for_joining(self):
        options = {"rules": ["cri", "--join-partial"]}
        append(self.log, b"2024-03-05T09:12:44Z stdout P fir\n")
        self.write(1, 1, "clock")
        relex = self.resume("app.log", "clock", **options)
        wait_until(lambda: b" 0 named" in self.state.read_bytes(), self.state.read_bytes)
        relex.end(signal.SIGKILL)
        append(self.log, b"2024-03-05T09:12:44Z stdout F st\n")
        self.assertEqual(self.resume(**options).stop(1)[0]["message"], "first")

    def test_from_end_applies_only_to_the_first_run(self):
        self.write(1, 10)
        self.resume("*.log", "--from-end").end(signal.SIGKILL)
        self.write(11, 20)
        self.write(21, 30, "new.log")
        self.assertEqual(self.resume("*.log", "--from-end").stop(20), numbers(11, 30))

    def test_a_name_may_be_spelt_otherwise_or_left_out_for_a_run(self):
        self.write(1, 10)
        self.write(11, 20, "other.log")
        got = self.resume().stop(10) + self.resume("other.log").stop(10)
        self.write(21, 30)
        self.rename()
        self.write(31, 40)
        self.assertEqual(got + self.resume(self.log).stop(20), numbers(1, 40))

    def test_a_file_that_is_gone_is_reported(self):
        append(self.log, lines(1, 10) + b"line")
        self.resume().stop(10)
        self.log.write_bytes(lines(11, 30))
        relex = self.resume()
        self.assertEqual(relex.stop(20), numbers(11, 30))
        self.assertIn(b"at least 4 bytes were lost", relex.err.data)

    def test_a_glob_does_not_match_the_state(self):
        self.write(1, 10)
        self.assertEqual(self.resume("*").stop(10) + self.resume("*").stop(), numbers(1, 10))


class Format(StateTest):
    def refusal(self, *arguments):
        relex = self.follow("--state", "state", *(arguments or ["app.log"]))
        self.assertEqual((relex.wait(), relex.out.data), (2, b""))
        return relex.err.data.decode()

    def test_version_1_is_read(self):
        """Every release must pass this, with the stored file as it is."""
        shutil.copy(SPECS / "version-1.state", self.state)
        self.write(1, 100, "app.log.3")
        compress(self.rotated(3))
        self.write(101, 210, "app.log.2")
        self.write(211, 220, "app.log.1")
        self.write(221, 230)
        append(self.directory / "é 100%.txt", bytes(100) + lines(301, 320))
        self.write(401, 405, "new.txt")
        self.write(406, 410, "empty.txt")
        self.write(501, 510, "rot.txt.2")
        self.write(511, 525, "rot.txt.1")
        got = self.resume("app.log", "*.txt", "--from-end").stop(55)
        self.assertCountEqual(got, numbers(201, 230) + numbers(311, 320) + numbers(401, 410)
                              + numbers(521, 525))

    def test_a_memo_of_version_1_is_read(self):
        self.state.write_bytes(sealed(b"relex-state 1\ndecoding default\nlog 0 app.log\n"
                                      b"memo year%202020%202024-12-31%202024-12-30\n"))
        append(self.log, b"Jan  1 10:00:00 gate cron[1]: ran\n")
        rules = ["syslog", "--time", "rfc3339", "--zone", "UTC", "--year", "2020"]
        self.assertEqual(self.resume(rules=rules).stop(1)[0]["timestamp"], "2025-01-01T10:00:00Z")

    def test_what_is_written_is_what_the_manual_says(self):
        text = lines(1, 100)
        self.log.write_bytes(text + b"half")
        self.resume().stop(100)
        status = self.log.stat()
        since = int(self.state.read_text().split()[5])
        self.assertLessEqual(since, status.st_mtime_ns)
        self.assertEqual(self.state.read_bytes(), sealed(
            f"relex-state 1\ndecoding default\nlog {since} app.log\n"
            f"file {status.st_ino} 0 {status.st_size} {digest(lines(1, 1))} {digest(text[:1024])} "
            f"{digest(text[-1020:] + b'half')} {len(text)} 4 named\n".encode()))

    def test_damage_is_refused_with_its_cause_and_left_as_it_is(self):
        good = (SPECS / "version-1.state").read_bytes()
        body = good[:good.rindex(b"end ")]
        self.write(1, 10)
        for text, cause in [(b"", "it is empty"), (good[:5], "cut short"), (body, "cut short"),
                            (good[:-1], "cut short"), (good + b"x\n", "more after its end"),
                            (good.replace(b"named", b"naked"), "checksum"),
                            (good.replace(b"\n", b"\r\n"), "CR LF"),
                            (lines(1, 10), "no state file"), (bytes(99), "no state file"),
                            (good.replace(b"state 1", b"state 2"), "version 2"),
                            (sealed(b"relex-state 1\n"), "line 2"),
                            (sealed(body.replace(b"log 1", b"log -1", 1)), "line 3"),
                            (sealed(body.replace(b"%20", b"%2", 1) + b"what\n"), "malformed")]:
            with self.subTest(cause):
                self.state.write_bytes(text)
                self.assertIn(cause, self.refusal())
                self.assertEqual(self.state.read_bytes(), text)

    def test_a_second_process_is_refused(self):
        self.write(1, 10)
        first = self.resume()
        self.assertIn("in use by another process", self.refusal())
        self.assertEqual(first.stop(10), numbers(1, 10))

    def test_what_cannot_be_resumed_is_refused(self):
        self.write(1, 10)
        self.resume().stop(10)
        self.assertIn("--encoding", self.refusal("app.log", "--encoding", "latin1"))
        self.assertIn("standard input", self.refusal("-"))
        self.assertIn("a device", self.refusal("/dev/null"))
        self.assertIn("No such file", self.refusal("app.log", "--state", "absent/state"))
