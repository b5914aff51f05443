"""--follow loses no line to rotation, repeats none, and says what it could not have."""

import contextlib
import os
import shutil
import signal
import time

from live import SPECS, append, unread_bytes, wait_until
from rotating import RotatingTest, compress, lines, numbers

RECORDS = ["--record-start", "line", "--pcre", "(?s)(?<all>.*)"]


class Rotation(RotatingTest):
    def test_files_that_came_and_went_are_read_in_order_and_older_ones_are_not(self):
        for rotate in self.each_rotation():
            with self.subTest(rotate.__name__):
                self.write(900, 910)
                rotate()
                self.write(1, 10)
                relex = self.follow()
                relex.wait_for_records(10)
                with relex.frozen():
                    for first in [11, 21, 31]:
                        self.write(first, first + 9)
                        rotate()
                    self.write(41, 50)
                self.assertEqual(relex.stop(50), numbers(1, 50))

    def test_a_scheme_that_counts_upwards_is_learnt_and_another_log_left_alone(self):
        self.write(1, 10)
        relex = self.follow()
        relex.wait_for_records(10)
        with relex.frozen():
            for count in [1, 2, 3]:
                os.utime(self.log, (2e9 + count, 2e9 + count))
                self.log.rename(self.directory / f"app-{count}.log")
                self.write(count * 10 + 1, count * 10 + 10)
            for name in ["app-error.log", "app.log.bak", "app2.log"]:
                self.write(900, 910, name)
        self.assertEqual(relex.stop(40), numbers(1, 40))

    def test_the_neighbours_of_a_links_target_are_searched(self):
        self.write(1, 10)
        (self.directory / "links").mkdir()
        (self.directory / "links/current").symlink_to(self.log)
        relex = self.follow("links/current")
        relex.wait_for_records(10)
        with relex.frozen():
            self.write(11, 20)
            self.copy_and_truncate()
            self.write(21, 30)
        self.assertEqual(relex.stop(30), numbers(1, 30))

    def test_a_file_with_the_same_header_is_another(self):
        for rotate in self.each_rotation():
            with self.subTest(rotate.__name__):
                self.write(1, 5)
                relex = self.follow()
                relex.wait_for_records(5)
                with relex.frozen():
                    for first in [11, 21]:
                        self.write(first, first + 9)
                        rotate()
                        self.write(1, 5)
                self.assertCountEqual(relex.stop(35), 3 * numbers(1, 5) + numbers(11, 30))

    def test_a_renamed_file_is_still_read_after_the_new_one(self):
        self.write(1, 10)
        relex = self.follow()
        relex.wait_for_records(10)
        self.rename()
        self.write(11, 20)
        relex.wait_for_records(20)
        self.write(21, 30, "app.log.1")
        self.assertEqual(relex.stop(30), numbers(1, 30))

    def test_a_file_is_found_though_its_name_was_missing_at_each_look(self):
        relex = self.follow()
        relex.err.wait_for(b"waiting for it")
        with relex.frozen():
            self.write(1, 10)
            self.rename_and_compress()
        self.assertEqual(relex.stop(10), numbers(1, 10))

    def test_a_file_that_seemed_empty_takes_its_place_in_the_order(self):
        self.log.touch()
        relex = self.follow("app.log", "absent")
        relex.err.wait_for(b"waiting for it")
        with relex.frozen():
            for n, rotate in enumerate([self.copy_and_truncate, self.rename, self.rename]):
                self.write(10 * n + 1, 10 * n + 10)
                rotate()
        self.assertEqual(relex.stop(30), numbers(1, 30))

    def test_a_longer_copy_in_the_files_place_continues_it(self):
        self.write(1, 10)
        relex = self.follow()
        relex.wait_for_records(10)
        self.write(1, 20, "copy")
        (self.directory / "copy").rename(self.log)
        self.assertEqual(relex.stop(20), numbers(1, 20))

    def test_a_copy_that_lacks_the_last_lines_read_is_not_read_again(self):
        self.write(1, 10)
        relex = self.follow()
        relex.wait_for_records(10)
        shutil.copy(self.log, self.rotated(1))
        self.write(11, 12)
        relex.wait_for_records(12)
        self.log.write_bytes(lines(13, 20))
        self.assertEqual(relex.stop(20), numbers(1, 20))

    def test_a_missed_file_that_cannot_be_unpacked_is_reported(self):
        self.write(1, 10)
        relex = self.follow()
        relex.wait_for_records(10)
        with relex.frozen():
            self.log.rename(self.rotated(2))
            (self.directory / "app.log.1.xz").write_bytes(b"\xfd7zXZ\0" + 94 * b"x")
            self.write(11, 20)
        self.assertEqual(relex.stop(20), numbers(1, 20))
        self.assertRegex(relex.err.data, b"the 100 bytes of app.log.1.xz are lost")

    def test_files_that_were_deleted_unseen_are_reported(self):
        self.write(1, 10)
        relex = self.follow()
        relex.wait_for_records(10)
        with relex.frozen():
            for first in [11, 21, 31]:
                self.rename()
                self.write(first, first + 9)
                self.rotated(2).unlink(missing_ok=True)
            time.sleep(0.5)
        self.assertEqual(relex.stop(30), numbers(1, 10) + numbers(21, 40))
        self.assertIn(b"any lines that came before the next are lost", relex.err.data)

    def test_a_file_outside_the_series_is_reported_and_not_read(self):
        self.write(1, 10)
        relex = self.follow()
        relex.wait_for_records(10)
        with relex.frozen():
            self.rename()
            self.write(900, 910, "app-20240305.log")
            self.write(11, 20)
        self.assertEqual(relex.stop(20), numbers(1, 20))
        self.assertIn(b"app-20240305.log was not read", relex.err.data)

    def test_files_that_are_all_alike_are_each_read_once(self):
        for rotate in self.each_rotation():
            with self.subTest(rotate.__name__):
                self.write(1, 2)
                relex = self.follow()
                relex.wait_for_records(2)
                with relex.frozen():
                    for _ in range(3):
                        rotate()
                        self.write(1, 2)
                    rotate()
                    self.write(3, 3)
                self.assertEqual(relex.stop(9), 4 * numbers(1, 2) + ["3"])

    def test_a_file_of_the_kernel_is_read_once(self):
        relex = self.follow("/proc/version", "app.log", rules=["--pcre", "(?<all>^.....)"])
        for count in [2, 3]:
            self.write(1, 1)
            relex.wait_for_records(count)
        self.assertEqual(relex.stop(), ["Linux", "line ", "line "])
        self.assertNotIn(b"truncated", relex.err.data)


class BlockedOutput(RotatingTest):
    LAST = 60_000

    def block(self):
        self.write(1, self.LAST)
        relex = self.follow(tap_output=False)
        wait_until(lambda: unread_bytes(relex.process.stdout) > 0, lambda: "output")
        return relex

    def test_files_are_held_before_they_are_deleted(self):
        for rotate in [self.rename, self.copy_and_truncate]:
            with self.subTest(rotate.__name__):
                self.setUp()
                relex = self.block()
                for n in range(self.LAST + 1, self.LAST + 4):
                    rotate()
                    self.write(n, n)
                    relex.wait_until_open(self.rotated(1))
                    relex.wait_until_open(self.log)
                    self.rotated(1).unlink()
                relex.unblock()
                self.assertEqual(relex.stop(n), numbers(1, n))

    def test_what_a_truncation_destroys_is_reported_with_its_size(self):
        relex = self.block()
        self.log.write_bytes(lines(0, 0))
        relex.unblock()
        relex.out.wait_for(b'"0"')
        *whole, half, last = relex.stop()
        self.assertEqual((whole, last), (numbers(1, len(whole)), "0"))
        lost = len(lines(len(whole) + 1, self.LAST)) - len(half["text"])
        self.assertIn(b"at least %d bytes were lost" % lost, relex.err.data)


class Holes(RotatingTest):
    def test_a_writer_that_does_not_append_leaves_no_trace(self):
        with open(self.log, "wb", buffering=0) as writer:
            writer.write(lines(1, 1))
            relex = self.follow()
            for n, jump in [(2, 0), (3, 1 << 33), (4, 0)]:
                relex.wait_for_records(n - 1)
                with relex.frozen():
                    os.truncate(self.log, 0)
                    writer.seek(jump, os.SEEK_CUR)
                    writer.write(lines(n, n))
        self.assertEqual(relex.stop(4), numbers(1, 4))
        self.assertEqual(relex.err.data.count(b"were lost"), 1)
        self.assertIn(b"%d bytes were lost" % (1 << 33), relex.err.data)

    def test_holes_are_skipped_anywhere_and_in_any_form(self):
        text = bytes(3) + lines(1, 1) + bytes(64) + lines(2, 2) + bytes(5 << 20) + lines(3, 3)
        self.log.write_bytes(text)
        self.assertEqual(self.follow().stop(3), numbers(1, 3))
        compress(self.log)
        self.assertEqual(self.follow("app.log.gz").stop(3), numbers(1, 3))


class Seams(RotatingTest):
    def cut(self, pieces, rotate, *options, count, **more):
        """Each piece is a file of its own."""
        append(self.log, pieces[0])
        relex = self.follow("app.log", "--idle", 1000, *options, **more)
        relex.wait_until_read(self.log)
        with relex.frozen():
            for piece in pieces[1:]:
                rotate()
                append(self.log, piece)
        return relex.stop(count)

    def test_a_line_that_is_cut_stays_one(self):
        text = lines(1, 3)
        for rotate in self.each_rotation():
            with self.subTest(rotate.__name__):
                pieces = [text[:40], text[40:45], text[45:]]
                self.assertEqual(self.cut(pieces, rotate, count=1), numbers(1, 3))

    def test_a_record_that_is_cut_stays_one_wherever_the_cuts_are(self):
        text = b"line 0\nline 1\n a\n b\nline 2\n c\n"
        for first, second in [(14, 17), (15, 22), (17, 20), (20, 22), (21, 23), (13, 14)]:
            with self.subTest(first=first, second=second):
                self.setUp()
                pieces = [text[:first], text[first:second], text[second:]]
                self.assertEqual(self.cut(pieces, self.rename, rules=RECORDS, count=1),
                                 ["line 0", "line 1\n a\n b", "line 2\n c"])

    def test_half_a_line_is_not_joined_to_a_whole_one(self):
        *_, half, last = self.cut([lines(1, 2)[:40], lines(3, 3)], self.rename, count=1)
        self.assertEqual((half["text"], last), ("line 2 o", "3"))

    def test_half_a_line_may_still_be_ended_in_the_old_file(self):
        append(self.log, lines(1, 2)[:40])
        relex = self.follow()
        relex.wait_for_records(1)
        with relex.frozen():
            self.rename()
            self.write(3, 3)
            append(self.rotated(1), lines(1, 2)[40:])
        self.assertEqual(relex.stop(3), numbers(1, 3))

    def test_positions_count_from_the_start_of_the_new_file(self):
        self.log.write_bytes(b"x\na\n")
        relex = self.scan("--follow", "--idle", 1000, "app.log", spec=SPECS / "records.l")
        relex.expect("x")
        self.rename()
        append(self.log, b" b\nc\n")
        relex.end(signal.SIGTERM)
        self.assertEqual(relex.places(),
                         [("x", "0", "1"), (r"a\n b", "2", "2"), ("c", "3", "2")])


class Globs(RotatingTest):
    def test_new_files_are_picked_up_and_named(self):
        relex = self.follow("*/*.log")
        relex.err.wait_for(b"no file matches")
        (self.directory / "new/folder.log").mkdir(parents=True)
        self.write(1, 1, "new/a.log")
        relex.wait_for_records(1)
        self.write(1, 1, "new/b.log")
        relex.stop(2)
        self.assertEqual([record["_file"] for record in relex.records()],
                         ["new/a.log", "new/b.log"])

    def test_no_line_is_read_twice_when_rotated_files_match_too(self):
        for rotate in self.each_rotation():
            with self.subTest(rotate.__name__):
                self.write(1, 10)
                rotate()
                self.write(11, 20)
                relex = self.follow("app*")
                for first in [21, 31, 41]:
                    relex.wait_for_records(first - 1)
                    self.write(first, first + 4)
                    rotate()
                    self.write(first + 5, first + 9)
                self.assertCountEqual(relex.stop(50), numbers(1, 50))

    def test_rotated_files_may_keep_the_extension_that_the_glob_asks_for(self):
        def rotate():
            for count in [3, 2, 1]:
                with contextlib.suppress(FileNotFoundError):
                    os.rename(self.directory / f"app.{count}.log",
                              self.directory / f"app.{count + 1}.log")
            self.log.rename(self.directory / "app.1.log")

        self.write(1, 10)
        relex = self.follow("*.log")
        for first in [11, 21, 31]:
            relex.wait_for_records(first - 1)
            rotate()
            self.write(first, first + 9)
        self.assertEqual(relex.stop(40), numbers(1, 40))
        self.assertNotIn(b"lost", relex.err.data)

    def test_a_renamed_or_linked_file_is_the_same_file(self):
        self.write(1, 10)
        relex = self.follow("*.log")
        relex.wait_for_records(10)
        self.log.rename(self.directory / "other.log")
        (self.directory / "link.log").symlink_to("other.log")
        self.write(11, 20, "other.log")
        self.assertEqual(relex.stop(20), numbers(1, 20))

    def test_two_logs_may_begin_alike(self):
        self.write(1, 10)
        relex = self.follow("*.log")
        relex.wait_for_records(10)
        self.write(1, 10, "other.log")
        self.assertEqual(relex.stop(), 2 * numbers(1, 10))

    def test_a_name_with_wildcards_is_no_glob_if_the_file_exists(self):
        self.write(1, 1, "a[1].log")
        self.write(2, 2, "a1.log")
        self.assertEqual(self.follow("a[1].log").stop(1), ["1"])

    def test_many_files_keep_their_pending_records_apart(self):
        names = [self.directory / f"{n}.log" for n in range(40)]
        for name in names:
            append(name, b"line\nline %s\n" % name.name.encode())
        relex = self.follow("*.log", "--idle", 1000, rules=RECORDS)
        relex.wait_for_records(40)
        for name in names:
            append(name, b" more\n")
        self.assertCountEqual(relex.stop()[40:], [f"line {name.name}\n more" for name in names])


class FromEnd(RotatingTest):
    def test_only_lines_that_end_later_are_read(self):
        for encoding in ["utf-8", "utf-8-sig", "utf-16"]:
            with self.subTest(encoding):
                self.setUp()
                text = lines(1, 200).decode().encode(encoding)
                self.log.write_bytes(text[:-9])
                relex = self.follow("app.log", "later.log", "--from-end")
                relex.err.wait_for(b"waiting for it")
                append(self.log, text[-9:])
                relex.wait_for_records(1)
                self.write(201, 202, "later.log")
                self.assertEqual(relex.stop(3), numbers(200, 202))

    def test_positions_are_those_in_the_file(self):
        self.log.write_bytes(b"a\nb\n")
        relex = self.scan("--follow", "--from-end", "app.log", "absent")
        relex.err.wait_for(b"waiting for it")
        append(self.log, b"c\n")
        relex.expect("c")
        self.assertEqual((relex.tokens()[0]["offset"], relex.tokens()[0]["line"]), ("4", "3"))
