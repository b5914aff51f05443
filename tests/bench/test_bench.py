"""The benchmark's engines agree, and its checks can fail. No test asserts a speed."""
import json
from xml.etree import ElementTree

from programs import BENCH, BUILD, HAS_JIT, ProgramTest

# The other sections take most of their time in the C compiler, or need native code.
SECTIONS = ["throughput", "logs", "yylex", "fields", "messages", "count", "print", "memory",
            "follow"]


class Benchmark(ProgramTest):
    def bench(self, *words, **options):
        return self.run_program(BENCH / "run", "--build", BUILD, "--out", "out", *words, **options)

    def race(self, pattern, **options):
        self.write("words.l", b"%%\n[a-z]+ return WORD;\n.|\\n return OTHER;\n")
        self.write("text", b"some more words")
        self.write("peer.pcre", pattern)
        return self.run_program(BUILD / "bin/relex-race", "words.l", "text", "", "1", "0",
                                "table", "relex", "table", "peer", "pcre2", "peer.pcre", **options)

    def test_all_engines_agree(self):
        self.write("logs/saved.log", b'Jan  2 03:04:05 gate cron[7]: "\0\xff" 10.0.0.1\r\n' * 99)
        engines = ("--engines", "jit,jit-direct,table" if HAS_JIT else "table")
        output = self.bench("--smoke", *engines, *SECTIONS).stdout
        self.assertEqual({line.split(":")[0] for line in output.splitlines()},
                         set(SECTIONS) - {"logs"})
        output = self.bench("--smoke", *engines, "--logs", "logs", "logs", "fields").stdout
        self.assertIn("logs: saved ok", output)

    def test_patterns_agree_with_pcre2(self):
        engine = "jit" if HAS_JIT else "table"
        output = self.bench("--smoke", "--engines", engine, "patterns").stdout
        self.assertIn("patterns: 50 patterns, unanchored ok", output)

    def test_whole_programs_agree_with_their_peers(self):
        self.write("logs/HDFS.log", b"081109 204106 3 INFO a.B: Failed password for c from d\r\n")
        self.write("agents/regexes.yaml", b"user_agent_parsers:\n- regex: '(Fox)/(\\d+)'\n"
                                          b"- regex: 'bot(?:s|)'\n  regex_flag: i\n")
        self.write("agents/tests.yaml", b"test_cases:\n- user_agent_string: a Fox/3\n"
                                        b"- user_agent_string: BOT\n- user_agent_string: none\n")
        self.write("public/mine.pcre", b"INFO (?<class>\\S+)\n(?<twice>a)\\1\n(\n")
        sizes = ("--size", "100K", "--large-size", "200K", "--rounds", "1")
        self.bench("--engines", "jit" if HAS_JIT else "table", "--logs", "logs", *sizes,
                   "--user-agents", "agents", "--collections", "public", "parse", "search")
        results = json.loads((self.scratch / "out/results.json").read_text())
        self.assertIn("parse/Loghub, mean", results)
        self.assertIn("search/user agents", results)
        self.assertIn("1 patterns of public, without 1 that relex refuses and 1 that PCRE2 does",
                      results["search/public patterns"]["result"]["input"])
        self.assertIn("specs: parse w3c ok", self.bench("--smoke", "specs").stdout)

    def test_any_case_is_compared_with_an_earlier_build(self):
        output = self.bench("--earlier", BUILD, "--engines", "table", "--rounds", "1", "earlier",
                            "scan", "--size", "20K", "--large-size", "20K", "--case", "stack,jsonl")
        self.assertRegex(output.stdout, "earlier: stack +table over the earlier build")
        self.assertRegex(output.stdout, "scan: jsonl +relex over the earlier build")

    def test_templates_are_judged_by_their_labels(self):
        self.write("labels/mine.tsv", b"A\tup x1\nA\tup x2\nB\tdown 1\nC\tdown 2\n")
        self.bench("templates", "--labels", "labels", "--case", "mean")
        results = json.loads((self.scratch / "out/results.json").read_text())
        figures = results["templates/mean"]["result"]["figures"]
        self.assertEqual([figure["median"] for figure in figures.values()], [0, 0.5])
        self.assertIn("templates: growth ok", self.bench("--smoke", "templates").stdout)

    def test_a_differing_capture_is_found(self):
        self.write("ours", b"(?<a>x+)(?<b>x*)\n")
        self.write("theirs", b"(?<a>x+?)(?<b>x*)\n")
        self.write("text", b"y\nxx\n")
        done = self.run_program(BUILD / "bin/relex-race", "--pcre-file", "ours", "text", "", "1",
                                "0", "table", "relex-records", "table",
                                "peer", "pcre2-records", "theirs", status=1)
        self.assertIn("token 3 differs", done.stderr)

    def test_a_differing_token_is_found(self):
        self.assertEqual(json.loads(self.race(b"[a-z]+(*:1)|.(*:2)").stdout)["tokens"], 5)
        self.assertIn("token 5 differs: table has rule 1 on bytes 10 to 15, "
                      "peer has rule 1 on bytes 10 to 14",
                      self.race(b"[a-z]{1,4}(*:1)|.(*:2)", status=1).stderr)

    def test_separate_runs_merge_into_one_report(self):
        self.write("my|<file>", b'a "b${c}" (* d *)\n' * 100)
        words = ("--rounds", "2", "--engines", "jit" if HAS_JIT else "table")
        self.bench("throughput", "--pair", "stack", "--input", "stack=my|<file>", *words)
        self.bench("fields", "--pair", "mixed", "--size", "10K", *words)
        results = json.loads((self.scratch / "out/results.json").read_text())
        self.assertEqual(list(results), ["throughput/stack", "fields/mixed"])
        page = (self.scratch / "out/results.md").read_text()
        self.assertIn("| stack | 1.8 KB: my\\|\\<file> |", page)
        self.assertIn("bench/run --build", page)
        self.assertTrue(ElementTree.parse(self.scratch / "out/throughput.svg").getroot())

    def test_a_case_that_fails_is_reported(self):
        self.write("unbalanced", b"}")
        done = self.bench("--smoke", "throughput", "--pair", "stack", "--engines", "table",
                          "--input", "stack=unbalanced", status=1)
        self.assertIn("throughput: stack FAILED", done.stdout)

    def test_bad_usage(self):
        for words, cause in [("speed", "no section"), ("--pair logs", "no pair"),
                             ("logs", "needs --logs"), ("--report", "no results"),
                             ("--size 0", "positive"), ("--input log=absent", "a file")]:
            with self.subTest(words):
                self.assertIn(cause, self.bench(*words.split(), status=2).stderr)
