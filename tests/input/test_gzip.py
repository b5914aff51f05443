"""gzip files against Python's zlib."""

import gzip
import random
import struct
import subprocess
import unittest
import zlib

from live import DEADLINE, RELEX, SPECS, LiveTest


def scan(data):
    done = subprocess.run([RELEX, "scan", SPECS / "words.l", "--format", "tsv", "--no-header",
                           "--backend", "table"], input=data, capture_output=True, timeout=DEADLINE)
    text = b"".join(line.split(b"\t")[4] for line in done.stdout.splitlines())
    return done.returncode, text, done.stderr.decode()


def words(size, seed=1):
    choose = random.Random(seed)
    known = [bytes(choose.choices(b"abcdefghijklmnop", k=40)) + b"," for _ in range(300)]
    return b"".join(choose.choices(known, k=size // 41 + 1))[:size]


def unfinished(text):
    """A member up to the start of a new block."""
    packer = zlib.compressobj(wbits=31)
    return packer.compress(text) + packer.flush(zlib.Z_SYNC_FLUSH)


def with_every_header_field(text):
    header = b"\x1f\x8b\x08\x1e" + bytes(6) + b"\x03\x00abc" + b"name\0" + b"comment\0"
    return header + struct.pack("<H", zlib.crc32(header) & 0xFFFF) + gzip.compress(text)[10:]


def fixed_block(*codes):
    """A last block of the fixed Huffman codes, which are given as RFC 1951 writes them."""
    return int(("110" + "".join(codes))[::-1], 2).to_bytes(32, "little")


class Members(unittest.TestCase):
    def test_every_kind_of_block_at_many_sizes(self):
        texts = [words(size, size) for size in [*range(40), 32768, 65535, 65536, 262144, 700000]]
        for level, strategy in [(0, 0), (1, 0), (9, 0), (6, zlib.Z_FIXED), (6, zlib.Z_RLE)]:
            packers = [zlib.compressobj(level, wbits=31, strategy=strategy) for _ in texts]
            data = b"".join(one.compress(text) + one.flush() for one, text in zip(packers, texts))
            self.assertTrue(scan(data) == (0, b"".join(texts), ""), (level, strategy))

    def test_faults_are_named_after_all_that_was_readable(self):
        for text in words(50), words(100000):
            whole, small = gzip.compress(text), with_every_header_field(b"x")
            for data, cause in [
                    (whole[:-8] + bytes(4) + whole[-4:], "incorrect checksum"),
                    (whole[:-4] + bytes(4), "incorrect checksum"),
                    (whole[:-1], "truncated"),
                    (whole + b"\x1f\x8c" + bytes(8), "invalid header"),
                    (whole + b"\x1f\x8b\x07" + bytes(7), "unknown compression method"),
                    (whole + b"\x1f\x8b\x08\x80", "invalid header"),
                    (whole + small.replace(b"name", b"nome"), "incorrect checksum"),
                    (whole + whole[:10] + fixed_block("0000001", "00011"), "too far back"),
                    (unfinished(text), "truncated"),
                    (unfinished(text) + b"\x07" + bytes(20), "invalid block header"),
                    (unfinished(text) + b"\x01\x05\0\x05\0" + bytes(20), "invalid block header"),
                    (unfinished(text) + fixed_block("11000110"), "invalid code"),
                    (unfinished(text) + fixed_block("0000001", "11110"), "invalid code")]:
                with self.subTest(cause=cause, size=len(text), end=data[-34:]):
                    self.assertRaises((OSError, EOFError, zlib.error), self.inflate_all, data)
                    status, found, message = scan(data)
                    self.assertEqual((status, len(found), found == text), (1, len(text), True))
                    self.assertIn(f"after {len(text)} decoded bytes", message)
                    self.assertIn(cause, message)

    @staticmethod
    def inflate_all(data):
        while data:
            member = zlib.decompressobj(31)
            member.decompress(data)
            if not member.eof:
                raise EOFError
            data = member.unused_data


class Trickle(LiveTest):
    def test_members_may_come_a_byte_at_a_time(self):
        relex = self.scan()
        varied = bytes(random.Random(1).choices(b"aaaabbc", k=150))
        for byte in with_every_header_field(varied + b" ") + gzip.compress(b"last ", 0):
            relex.send(bytes([byte]))
        relex.expect(varied.decode(), "last")
