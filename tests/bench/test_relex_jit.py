"""relex-jit as its users run it. No test asserts a speed."""
import json
import os
import pty
import subprocess

from programs import BUILD, HAS_JIT, ProgramTest

PROGRAM = BUILD / "bin/relex-jit"
ENGINES = {"table", "table-direct", "table-lanes", "table-lines",
           "jit", "jit-direct", "jit-lanes", "lazy"}
WORDS = b"%%\n[a-z]+ return WORD;\n[0-9]+ return NUMBER;\n[ \\n]+ ;\n"
PAIR = r"^(?<key>[a-z]+)=(?<value>\d+)$"


class RelexJit(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("words.l", WORDS)
        self.write("text", b"one 22 three!\n" * 5000)

    def relex_jit(self, *words, **options):
        return self.run_program(PROGRAM, "--rounds", "1", *words, **options)

    def measure(self, *words, **options):
        return json.loads(self.relex_jit("--json", *words, **options).stdout)

    def test_reports_sizes_phases_and_every_engine(self):
        report = self.measure("words.l", "text", "--rounds", "3")
        (result,) = report["inputs"]
        self.assertEqual((result["bytes"], result["tokens"]), (70000, 20000))
        self.assertEqual(set(report["left_out"]),
                         set() if HAS_JIT else {name for name in ENGINES if "jit" in name})
        self.assertEqual(set(result["engines"]), ENGINES - set(report["left_out"]))
        self.assertGreaterEqual(report["size"]["minimal_states"], 4)
        self.assertEqual(report["compile_ns"]["codegen"] > 0, HAS_JIT)
        for engine in result["engines"].values():
            rate = engine["megabytes_per_second"]
            self.assertTrue(0 < rate["low"] <= rate["median"] <= rate["high"])
            self.assertAlmostEqual(rate["median"] / engine["megatokens_per_second"]["median"],
                                   3.5, places=3)

    def test_checksum_follows_the_tokens_alone(self):
        def checksum(text, *words):
            report = self.measure("--engines", "table", "words.l", "-", *words, input=text)
            return report["inputs"][0]["checksum"]

        self.assertEqual(checksum("ab 1 " * 10**6), checksum("xy 2 " * 10**6, "--threads", "2"))
        self.assertEqual(len({checksum(text) for text in ("ab 1", "a 11", "12 a", " ab1")}), 4)

    def test_patterns_take_the_place_of_the_spec(self):
        self.write("mine", b"COUNT %{INT:count}\n")
        rules = ("--patterns", "mine", "--pcre", "^two", "--grok", "%{COUNT}")
        report = self.measure(*rules, "text")
        (result,) = report["inputs"]
        self.assertEqual(result["tokens"], 5000)
        self.assertEqual(set(result["engines"]), {"table", "lazy", *["jit"] * HAS_JIT})
        joined = self.measure(*rules, "--record-start", "two", "--engines", "table", "text")
        self.assertEqual(joined["inputs"][0]["tokens"], 1)
        self.assertIn("no choice of kernel",
                      self.relex_jit(*rules, "--engines", "table-lanes", "text", status=2).stderr)
        self.assertIn("need --grok",
                      self.relex_jit("--patterns", "mine", "words.l", "text", status=2).stderr)

    def write_pairs(self):
        lines = [b"# comment\n" if n % 4 == 0 else b"abc=%05d\n" % n for n in range(4000)]
        self.write("pairs", b"".join(lines))

    def test_measures_fields_and_messages_and_says_what_did_the_work(self):
        self.write_pairs()
        (result,) = self.measure("--pcre", PAIR, "pairs")["inputs"]
        # Patterns have native code only for their fields, so for tokens there is no verdict.
        self.assertNotIn("native_code", result)
        self.assertIsNone(result["jit_pays_from_bytes"])
        for job in (result["fields"], result["messages"]):
            self.assertEqual(job["tokens"], 4000)
            self.assertNotEqual(job["checksum"], result["checksum"])
            shares = {name: engine["shares"] for name, engine in job["engines"].items()}
            self.assertNotIn("traces", shares["no-traces"])
            self.assertAlmostEqual(shares["table"]["traces"], 0.7, delta=0.1)
            if HAS_JIT:
                self.assertAlmostEqual(shares["jit"]["native traces"], 0.7, delta=0.1)
                self.assertEqual(job["jit_pays_from_bytes"] is not None,
                                 job["native_code"]["verdict"] == "faster")
            for gain in [job["traces"]] + ([job["native_code"]] if HAS_JIT else []):
                ratio = gain["ratio"]
                self.assertTrue(ratio["low"] <= ratio["median"] <= ratio["high"])
                self.assertEqual(gain["verdict"], "faster" if ratio["low"] > 1.1 else
                                 "slower" if ratio["high"] < 1 / 1.1 else "too close")

    def test_checksum_of_fields_follows_their_places(self):
        def checksum(pattern, *words):
            report = self.measure("--engines", "table", "--pcre", pattern, "pairs", *words)
            return report["inputs"][0]["fields"]["checksum"]

        self.write_pairs()
        self.assertEqual(checksum(PAIR), checksum(PAIR, "--threads", "2"))
        self.assertNotEqual(checksum(PAIR), checksum(PAIR.replace("^", "^a")))

    def test_shares_of_rules(self):
        def rules(*words):
            return self.measure("--engines", "table", *words)["inputs"][0]["rules"]

        self.write_pairs()
        unmatched, unused, pairs = rules("--pcre", "^unused", "--pcre", PAIR, "pairs")
        self.assertEqual((unmatched["tokens"], pairs["tokens"], pairs["bytes"]), (0.25, 0.75, 0.75))
        self.assertEqual((unused["tokens"], unused["time"]), (0, 0))
        self.assertGreater(min(unmatched["time"], pairs["time"]), 0)
        self.assertAlmostEqual(unmatched["time"] + pairs["time"], 1, places=4)
        self.assertEqual([(rule["kind"], rule["tokens"], rule["time"])
                          for rule in rules("words.l", "text")[:3]],
                         [("unmatched", 0.25, None), ("WORD", 0.5, None), ("NUMBER", 0.25, None)])

    def test_text_report(self):
        output = self.relex_jit("--engines", "table,lazy", "words.l", "text").stdout
        self.assertIn("text: 70000 bytes, 20000 tokens", output)
        self.assertIn("All 2 engines gave the same tokens.", output)
        self.assertRegex(output, r"1 +50.0% +72.7%  WORD")

    def test_takes_a_bundled_spec(self):
        self.write("json", b"a file does not hide the bundled spec")
        report = self.measure("--engines", "table", "json", "-", input="[1, true]")
        self.assertEqual(report["inputs"][0]["tokens"], 5)

    def test_an_engine_that_cannot_run_is_left_out_unless_named(self):
        words = ("--cpu", "no-such-cpu", "words.l", "text")
        report = self.measure(*words)
        self.assertIn("jit", report["left_out"])
        self.assertIn("table", report["inputs"][0]["engines"])
        self.assertIn("jit: ", self.relex_jit("--engines", "jit", *words, status=2).stderr)

    def test_names_stay_text(self):
        name = 'a"\\\033[2J\u00e9'
        self.write(name + "\udcff", b"word")
        words = ("--engines", "table", "words.l", name + "\udcff")
        self.assertEqual(self.measure(*words)["inputs"][0]["file"], name + "\ufffd")
        self.assertIn('a"\\\\x1b[2J\u00e9\\xff: 4 bytes', self.relex_jit(*words).stdout)

    def test_refusals_name_their_cause(self):
        self.write("empty", b"")
        self.write("bad.l", b"%%\n[a-z return X;\n")
        self.write("strict.l", b"%option nodefault\n" + WORDS)
        for words, status, cause in [
            ("words.l", 2, "missing operand"),
            ("words.l absent", 2, "absent: No such file"),
            ("absent.l text", 2, "absent.l"),
            ("words.l .", 2, "Is a directory"),
            ("words.l empty", 2, "nothing to measure"),
            ("bad.l text", 2, "bad.l:2:"),
            ("words.l text --engines table,fast", 2, "fast: no such engine"),
            ("words.l text --rounds 0", 2, "--rounds: expected a number"),
            ("words.l text --swaps 3", 2, "needs --swap"),
            ("strict.l text --engines table", 1, "text: table: "),
        ]:
            with self.subTest(words):
                self.assertIn(cause, self.relex_jit(*words.split(), status=status).stderr)

    def test_progress_shows_on_a_terminal_only(self):
        words = ("--engines", "table", "words.l", "text")
        self.assertEqual(self.relex_jit(*words).stderr, "")
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        subprocess.run([PROGRAM, "--rounds", "2", *words], stdout=subprocess.DEVNULL, check=True,
                       stderr=terminal, cwd=self.scratch, env=os.environ | {"TERM": "xterm"})
        self.assertIn(b"text: round 1 of 2", os.read(screen, 4096))

    def test_swap(self):
        words = ("--swap", "--swaps", "10", "words.l", "text")
        if not HAS_JIT:
            self.assertIn("jit: ", self.relex_jit(*words, status=2).stderr)
            return
        report = self.measure(*words, "--rebuild", "echo built | tee built")
        self.assertTrue((self.scratch / "built").exists())
        self.assertEqual((report["bytes_lost"], report["bytes_repeated"]), (0, 0))
        self.assertGreater(report["versions_adopted"], 0)
        self.assertGreater(report["last"]["mappings"], 0)
        self.assertIn("first_token_over_rebuild", report)
        for period in (1000, 200):
            # Each edition starts on tables, so only scanners made beforehand could reach 1.
            self.assertTrue(0 <= report[f"native_share_every_{period}_ms"] < 1)
        self.assertIn("failed", self.relex_jit(*words, "--rebuild", "false", status=2).stderr)
