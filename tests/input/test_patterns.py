"""Grok and Perl patterns under --watch and --follow."""

import signal

from live import Live, LiveTest, append

RELOADED = b"patterns: reloaded as version"


class Patterns(LiveTest):
    def parse(self, *options):
        relex = Live(["parse", *options], self.directory)
        self.addCleanup(relex.close)
        return relex

    def test_each_change_to_a_folder_or_a_list_reloads(self):
        folder, listing = self.directory / "folder", self.directory / "list"
        folder.mkdir()
        (folder / "a").write_text("MINE (?<first>.)\n")
        listing.write_text("%{MINE}\n")
        relex = self.parse("--watch", "--patterns", "folder", "--grok-file", "list")
        relex.send(b"x\n")
        relex.out.wait_for(b'"first":"x"')
        changes = [("edited", lambda: (folder / "a").write_text("MINE (?<edited>.)\n")),
                   ("added", lambda: (folder / "b").write_text("MINE (?<added>.)\n")),
                   ("edited", (folder / "b").unlink),
                   ("listed", lambda: listing.write_text("(?<listed>.)\n")),
                   ("listed", lambda: relex.process.send_signal(signal.SIGHUP))]
        for number, (field, change) in enumerate(changes, 1):
            change()
            relex.err.wait_for(RELOADED, number)
            relex.send(b"%d\n" % number)
            relex.out.wait_for(f'"{field}":"{number}"'.encode())
        self.assertEqual(relex.end(), 0)
        self.assertEqual(relex.err.data.count(b"\n"), len(changes), relex.err.data)

    def test_a_broken_definition_leaves_the_old_patterns_running(self):
        definitions = self.directory / "mine"
        definitions.write_text("MINE (?<old>.)\n")
        relex = self.parse("--watch", "--patterns", "mine", "--grok", "%{MINE}")
        relex.send(b"x\n")
        relex.out.wait_for(b'"old":"x"')
        definitions.write_text("MINE (\n")
        relex.err.wait_for(b"keeping the old rules: mine:1:")
        relex.send(b"y\n")
        relex.out.wait_for(b'"old":"y"')

    def test_a_followed_record_is_printed_when_the_file_is_idle(self):
        log = self.directory / "log"
        log.write_bytes(b"a\r\n b\r\n")
        relex = self.parse("--follow", "--idle", "0.01", "--record-start", r"\w",
                           "--pcre", "(?s)(?<all>.*)", "log")
        relex.out.wait_for(b"\n")
        append(log, b"c\n\n d\n")
        relex.out.wait_for(b"\n", 2)
        self.assertEqual(relex.end(signal.SIGTERM), -signal.SIGTERM)
        self.assertEqual(relex.out.data.splitlines(), [rb'{"_kind":"rule_1","all":"a\r\n b"}',
                                                       rb'{"_kind":"rule_1","all":"c\n\n d"}'])
