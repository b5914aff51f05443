"""Compressed files and archives, as their own programs and Python's modules write them."""

import gzip
import io
import json
import os
import random
import subprocess
import tarfile
import zipfile

from live import DEADLINE, RELEX, LiveTest

COMPRESSORS = ["gzip", "zstd", "xz -0", "bzip2", "lz4"]
TEXT = b"".join(b"line %d of the log\n" % number for number in range(8))


def pack(command, data):
    return subprocess.run(command.split(), input=data, stdout=subprocess.PIPE, check=True).stdout


def tar_of(members, form=tarfile.PAX_FORMAT):
    stored = io.BytesIO()
    with tarfile.open(fileobj=stored, mode="w", format=form) as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            if isinstance(content, tuple):
                entry.type, entry.linkname = content
                content = b""
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return stored.getvalue()


def zip_of(members, method=zipfile.ZIP_DEFLATED):
    stored = io.BytesIO()
    with zipfile.ZipFile(stored, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stored.getvalue()


class ArchiveTest(LiveTest):
    def parse(self, *names, data=b""):
        """Returns the status, the file and text of each line, and the messages."""
        command = [RELEX, "parse", "--pcre", "(?<text>.*)", "--backend", "table", *names]
        done = subprocess.run(command, input=data, capture_output=True, cwd=self.directory,
                              env={**os.environ, "LC_ALL": "C", "PATH": "/nowhere"},
                              timeout=DEADLINE)
        records = map(json.loads, done.stdout.splitlines())
        lines = [(record.get("_file"), record.get("text")) for record in records]
        return done.returncode, lines, done.stderr.decode()

    def parse_file(self, data):
        (self.directory / "in").write_bytes(data)
        return self.parse("in")

    def assert_reads_as(self, data, text):
        lines = [(None, line) for line in text.decode().splitlines()]
        self.assertEqual(self.parse(data=data), (0, lines, ""))


class Compression(ArchiveTest):
    def test_every_compressor_gives_the_text(self):
        for command in COMPRESSORS:
            with self.subTest(command):
                self.assert_reads_as(pack(command, TEXT), TEXT)
                self.assert_reads_as(pack(command, b""), b"")
                self.assert_reads_as(pack(command, TEXT) + pack(command, b"more\n"), TEXT + b"more")
                wide = TEXT.decode().encode("utf-16")
                self.assert_reads_as(pack(command, gzip.compress(wide)), TEXT)
        self.assert_reads_as(pack("xz -0 -F lzma", TEXT), TEXT)

    def test_a_file_that_is_cut_off_anywhere_is_an_error(self):
        for command in COMPRESSORS:
            first, second = pack(command, TEXT), pack(command, b"more\n")
            whole = first + second
            names = [str(size) for size in range(16, len(whole)) if size != len(first)]
            for name in names:
                (self.directory / name).write_bytes(whole[:int(name)])
            status, _, messages = self.parse(*names)
            blamed = [line.split(": ")[1] for line in messages.splitlines()]
            self.assertEqual((status, blamed), (1, names), command)

    def test_a_long_file_that_is_cut_off_gives_all_but_its_last_block(self):
        text = b"".join(b"%063d\n" % number for number in range(3900))
        for command, block in ("xz -0", 64 << 10), ("zstd", 1), ("gzip", 1):
            status, lines, message = self.parse(data=pack(command, text)[:-2])
            self.assertEqual((status, len(lines)), (1, len(text) // block * block // 64))
            self.assertIn("truncated " + command.split()[0], message)

    def test_damage_is_an_error_or_does_no_harm(self):
        for command in COMPRESSORS:
            whole = pack(command, TEXT)
            names = [str(at) for at in range(16, len(whole))]
            for at in map(int, names):
                (self.directory / str(at)).write_bytes(
                    whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:])
            _, lines, messages = self.parse(*names)
            for name in set(names) - {line.split(": ")[1] for line in messages.splitlines()}:
                self.assertEqual([text for file, text in lines if file == name],
                                 TEXT.decode().splitlines(), (command, name))

    def test_what_follows_the_compressed_data_is_not_dropped_in_silence(self):
        for command in COMPRESSORS:
            for rest in b"x", b"abcd", b"abcd\n", TEXT:
                status, _, message = self.parse(data=pack(command, TEXT) + rest)
                self.assertEqual(status, 1, (command, rest))
                self.assertRegex(message, "corrupt|truncated")

    def test_text_that_begins_like_a_format_stays_text(self):
        for start in [b"BZh91AY&SY", b"PK00", b"LZIP", b"070701" + b"0" * 110, b"begin 644 a\nM",
                      b"#mtree\n", b"!<arch>\n", b"WARC/1.0", b"MZ", b"Rar!", b"]", b"\0" * 1100]:
            with self.subTest(start):
                self.assert_reads_as(start + TEXT, start + TEXT)
                self.assert_reads_as(pack("zstd", start + TEXT), start + TEXT)


class WhatIsNoText(ArchiveTest):
    def test_a_link_in_a_zip(self):
        link = zipfile.ZipInfo("latest")
        link.create_system, link.external_attr = 3, 0o120777 << 16
        data = zip_of({"a": b"one\n", "d/": b"", link: b"a", "b": b"two\n"})
        self.assertEqual(self.parse_file(data), (0, [("in:a", "one"), ("in:b", "two")], ""))

    def test_an_empty_archive(self):
        for data in tar_of({}), bytes(1024), gzip.compress(tar_of({})), zip_of({}):
            self.assertEqual(self.parse_file(data), (0, [], ""))
        self.assert_reads_as(bytes(10240) + TEXT, bytes(10240) + TEXT)


class Zstd(ArchiveTest):
    def test_all_before_a_bad_checksum_is_delivered(self):
        text = b"".join(b"%063d\n" % number for number in range(3900))
        status, lines, message = self.parse_file(pack("zstd", text)[:-4] + b"1234")
        self.assertEqual((status, len(lines)), (1, 3900))
        self.assertIn("checksum", message)

    def test_a_first_frame_that_is_to_be_skipped(self):
        self.assert_reads_as(b"\x50\x2a\x4d\x18\2\0\0\0ab" + pack("zstd", TEXT), TEXT)


class Members(ArchiveTest):
    FILES = {"logs/a.log": b"one\nno line end", "empty": b"", "café/" + "n" * 120: b"two\n",
             "wide.txt": "three\r\n".encode("utf-16"), "b.log.gz": gzip.compress(b"four\n"),
             "__MACOSX/._b.log": b"\0\5\26\7", "inner.zip": zip_of({"c": b"five\n"})}
    LINES = [("in:logs/a.log", "one"), ("in:logs/a.log", "no line end"),
             ("in:café/" + "n" * 120, "two"), ("in:wide.txt", "three"), ("in:b.log.gz", "four"),
             ("in:inner.zip:c", "five")]

    def test_each_is_a_file_with_its_own_name_and_decoding(self):
        others = {"logs": (tarfile.DIRTYPE, ""), "latest": (tarfile.SYMTYPE, "logs/a.log")}
        tar = tar_of({**others, **self.FILES, "again": (tarfile.LNKTYPE, "wide.txt")})
        forms = [tar, tar_of(self.FILES, tarfile.GNU_FORMAT), zip_of({"logs/": b"", **self.FILES}),
                 zip_of(self.FILES, zipfile.ZIP_STORED), *(pack(one, tar) for one in COMPRESSORS)]
        for number, data in enumerate(forms):
            with self.subTest(number):
                self.assertEqual(self.parse_file(data), (0, self.LINES, ""))
                self.assertEqual([text for _, text in self.parse(data=data)[1]],
                                 [text for _, text in self.LINES])

    def test_an_empty_zip_has_no_lines(self):
        self.assertEqual(self.parse_file(zip_of({})), (0, [], ""))

    def test_holes_are_filled_in(self):
        with open(self.directory / "a", "wb") as log:
            log.write(b"one\n")
            log.seek(1 << 20)
            log.write(b"\ntwo\n")
        subprocess.run(["tar", "cSf", "in", "a"], cwd=self.directory, check=True)
        lines = [("in:a", text) for text in ("one", "\0" * ((1 << 20) - 4), "two")]
        self.assertTrue(self.parse("in") == (0, lines, ""))

    def test_archives_that_were_joined_are_all_read(self):
        self.assertEqual(self.parse_file(tar_of({"a": b"one"}) + tar_of({"b": b"two"})),
                         (0, [("in:a", "one"), ("in:b", "two")], ""))

    def test_what_follows_an_archive_is_not_dropped_in_silence(self):
        for first in tar_of({"a": b"one"}), zip_of({"a": b"one"}):
            for rest in TEXT, TEXT * 9, zip_of({"b": b"two"}):
                self.assertEqual(self.parse_file(first + rest)[:2], (1, [("in:a", "one")]))

    def test_a_bad_member_does_not_stop_the_others(self):
        files = {"a": gzip.compress(b"one\n")[:-3], "b": "abcdef".encode("utf-16le"), "c": b"two"}
        for data in tar_of(files), zip_of(files):
            status, lines, messages = self.parse_file(data)
            self.assertEqual((status, lines), (1, [("in:a", "one"), ("in:c", "two")]))
            self.assertRegex(messages, r"^relex: in:a: truncated.*\nrelex: in:b: .*UTF-16LE.*\n$")

    def test_a_member_with_a_wrong_checksum_or_a_password_is_named(self):
        data = bytearray(zip_of({"a": b"one\n" * 200, "b": b"two\n"}, zipfile.ZIP_STORED))
        locked = bytearray(data)
        locked[6] |= 1
        for damaged, cause in (data.replace(b"one", b"eno"), "CRC"), (locked, "(?i)passphrase"):
            status, lines, messages = self.parse_file(damaged)
            self.assertEqual((status, lines[-1]), (1, ("in:b", "two")))
            self.assertTrue(messages.startswith("relex: in:a: "), messages)
            self.assertRegex(messages, cause)

    def test_an_archive_that_is_cut_off_is_an_error(self):
        files = {"a": random.Random(1).randbytes(400).hex().encode(), "b": TEXT}
        tar, zipped = tar_of(files), zip_of(files)
        compressed = gzip.compress(tar)
        cuts = [*(tar[:size] for size in range(384, 2561, 128)),
                *(zipped[:size] for size in range(8, len(zipped), 7)),
                *(compressed[:-size] for size in range(1, 400, 7))]
        for number, data in enumerate(cuts):
            (self.directory / str(number)).write_bytes(data)
        status, _, messages = self.parse(*map(str, range(len(cuts))))
        blamed = [int(line.split(":")[1]) for line in messages.splitlines()]
        self.assertEqual((status, blamed), (1, list(range(len(cuts)))))

    def test_a_spec_is_picked_by_the_first_member_with_text(self):
        data = gzip.compress(tar_of({"empty": b"", "a": b'{"level":"info"}\n' * 50}))
        done = subprocess.run([RELEX, "parse", "auto"], input=data, capture_output=True, check=True)
        self.assertEqual(done.stdout.count(b'"level":"info"'), 50)


class Following(ArchiveTest):
    def test_a_compressed_file_may_grow(self):
        for number, command in enumerate(COMPRESSORS):
            with self.subTest(command), open(self.directory / str(number), "wb", 0) as log:
                second = pack(command, b"two\n")
                log.write(pack(command, b"one\n"))
                relex = self.scan("--follow", number)
                relex.expect("one")
                log.write(second[:9])
                log.write(second[9:])
                relex.expect("one", "two")

    def test_an_archive_is_refused(self):
        (self.directory / "in").write_bytes(tar_of({"a": b"one\n"}))
        self.scan("--follow", "in").err.wait_for(b"in: an archive of files cannot be followed")
