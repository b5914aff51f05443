"""--watch, with the spec changed in each of the ways that editors and deployments have."""

import signal

from live import LiveTest, append

RELOADED = b"reloaded as version"


def spec_of(kind):
    return f"%%\n[a-z]+ return {kind};\n\\n ;\n"


class Watch(LiveTest):
    def setUp(self):
        super().setUp()
        self.spec = self.directory / "spec.l"
        self.spec.write_text(spec_of("OLD"))

    def watch(self, *options):
        relex = self.scan("--watch", *options, spec="spec.l")
        relex.send(b"a\n")
        relex.expect("a")
        return relex

    def check(self, relex, kinds, messages):
        relex.send(b"b\n")
        self.assertEqual(relex.end(), 0)
        self.assertEqual([token["kind"] for token in relex.tokens()], kinds)
        self.assertEqual(relex.err.data.count(b"\n"), messages, relex.err.data)

    def check_reloaded(self, relex):
        relex.err.wait_for(RELOADED)
        self.check(relex, ["OLD", "NEW"], 1)

    def test_a_write_in_place(self):
        relex = self.watch()
        self.spec.write_text(spec_of("NEW"))
        self.check_reloaded(relex)

    def test_an_editor_that_renames(self):
        relex = self.watch()
        draft = self.directory / "draft"
        draft.write_text(spec_of("NEW"))
        draft.rename(self.spec)
        self.check_reloaded(relex)

    def test_a_write_in_steps_whose_first_is_a_spec_too(self):
        relex = self.watch()
        with open(self.spec, "wb", buffering=0) as file:
            file.write(b"%%\n\\n ;\n")
            # A second watcher has no way to know of the open file. By the time it has reloaded,
            # the first one would have, were it only waiting for the writes to pause.
            clock = self.scan("--watch", spec="spec.l")
            clock.send(b"\n")
            self.spec.chmod(0o600)
            clock.err.wait_for(RELOADED)
            file.write(b"[a-z]+ return NEW;\n")
        self.check_reloaded(relex)

    def test_a_link_swapped_as_kubernetes_does(self):
        for kind in ("OLD", "NEW"):
            (self.directory / kind).mkdir()
            (self.directory / kind / "spec.l").write_text(spec_of(kind))
        (self.directory / "..data").symlink_to("OLD")
        self.spec.unlink()
        self.spec.symlink_to("..data/spec.l")
        relex = self.watch()
        (self.directory / "..data_tmp").symlink_to("NEW")
        (self.directory / "..data_tmp").rename(self.directory / "..data")
        self.check_reloaded(relex)

    def test_a_hangup(self):
        relex = self.watch()
        relex.process.send_signal(signal.SIGHUP)
        relex.err.wait_for(RELOADED)
        self.check(relex, ["OLD", "OLD"], 1)

    def test_a_bad_or_missing_spec_leaves_the_old_rules_running(self):
        relex = self.watch()
        self.spec.write_text("%%\n[a-z return NEW;\n")
        relex.err.wait_for(b"keeping the old rules: spec.l:2:")
        self.spec.unlink()
        relex.err.wait_for(b"No such file")
        relex.send(b"c\n")
        relex.expect("a", "c")
        self.spec.write_text(spec_of("NEW"))
        relex.err.wait_for(RELOADED)
        self.check(relex, ["OLD", "OLD", "NEW"], 3)

    def test_a_spec_that_lost_the_first_condition_is_refused(self):
        self.spec.write_text("%s FIRST\n" + spec_of("OLD"))
        relex = self.watch("--start", "FIRST")
        self.spec.write_text(spec_of("NEW"))
        relex.err.wait_for(b"no start condition FIRST")
        self.check(relex, ["OLD", "OLD"], 1)

    def test_a_line_is_finished_by_the_rules_that_began_it(self):
        relex = self.watch()
        relex.send(b"c d")
        relex.expect("a", "c", " ")
        self.spec.write_text(spec_of("NEW"))
        relex.err.wait_for(RELOADED)
        relex.send(b"\n")
        self.check(relex, ["OLD", "OLD", "unmatched", "OLD", "NEW"], 1)

    def test_together_with_follow(self):
        log = self.directory / "log"
        log.write_bytes(b"a\n")
        relex = self.scan("--watch", "--follow", "log", spec="spec.l")
        relex.expect("a")
        self.spec.write_text(spec_of("NEW"))
        relex.err.wait_for(RELOADED)
        append(log, b"b\n")
        log.rename(self.directory / "log.1")
        append(log, b"c\n")
        relex.expect("a", "b", "c")
        self.assertEqual([token["kind"] for token in relex.tokens()], ["OLD", "NEW", "NEW"])

    def test_a_bundled_spec_is_refused(self):
        self.assertEqual(self.scan("--watch", spec="log").wait(), 2)
