"""Builds the other scanners, each in all the ways that might make it fastest."""
import os
import shutil
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from . import translate
from .failure import Failure
from .spec import Spec
from .workspace import BENCH, Workspace, processor, run, show_progress, version_of

NATIVE, AVX2 = "native", "x86-64-v3"
EARLIER_GEN = "relex gen, earlier"
RE2C = ("re2c", "--no-generation-date", "--no-debug-info")
SHARED = ("-shared", "-fPIC", "-fvisibility=hidden", f"-I{BENCH / 'peers'}")


@dataclass(frozen=True)
class Peer:
    """Of each family, the fastest member counts."""

    family: str
    variant: str
    compiler: str
    generator: tuple[str, ...]

    @property
    def name(self) -> str:
        return f"{self.family} {self.variant}".strip() + f", {self.compiler}"


def compilers(work: Workspace) -> list[str]:
    clang = next((name for name in ("clang-19", "clang") if shutil.which(name)), "clang-19")
    return ["gcc"] if work.smoke else ["gcc", clang]


def members(work: Workspace, family: str) -> list[Peer]:
    generators: dict[str, tuple[str, ...]]
    if family == "re2c":
        generators = {"": RE2C, "-b": (*RE2C, "-b"), "-g": (*RE2C, "-g")}
    elif family == "ragel":
        generators = {"-G2": ("ragel", "-L", "-G2")}
    elif family == "relex gen":
        generators = {"": (str(work.program("relex")), "gen", "-L")}
    elif family == EARLIER_GEN:
        generators = {"": (f"{work.earlier}/bin/relex", "gen", "-L")}
    else:
        generators = {"": (*family.split(), "-L")}
    return [Peer(family, variant, compiler, generator)
            for variant, generator in generators.items() for compiler in compilers(work)]


def build(work: Workspace, peer: Peer, source: str, flags: Iterable[str]) -> Path:
    """The cache goes by the generated C, so a new build of relex alone compiles nothing again."""
    path = work.store("scanner", source)
    program = Path(shutil.which(peer.generator[0]) or peer.generator[0])
    code = work.cached("scanner.c", [source, peer.generator, program.stat().st_mtime_ns],
                       lambda output: run([*peer.generator, "-o", output, path]))
    command = [peer.compiler, "-O0" if work.smoke else "-O3", "-w", *flags]
    key = [code.read_bytes(), command, version_of(peer.compiler), processor(),
           (BENCH / "peers/peer.h").read_bytes()]
    return work.cached("peer", key, lambda output: run([*command, code, "-o", output]))


def build_simdjson(work: Workspace) -> dict[str, Path]:
    """The library picks its own vector level as it runs, so flags matter little."""
    source = BENCH / "peers/simdjson.cpp"

    def build_with(*flags: str) -> Path:
        command = ["g++", "-O0" if work.smoke else "-O3", *SHARED, *flags, str(source)]
        return work.cached("simdjson", [source.read_bytes(), command, version_of("g++")],
                           lambda output: run([*command, "-lsimdjson", "-o", output]))

    return {"simdjson, first stage": build_with("-DFIRST_STAGE"), "simdjson": build_with()}


def build_vectorscan(work: Workspace) -> Path:
    source = BENCH / "peers/vectorscan.c"
    return work.cached("vectorscan", [source.read_bytes(), version_of("gcc")], lambda output: run(
        ["gcc", "-O2", source, "-lhs", "-lpcre2-8", "-o", output]))


def source_for(family: str, spec: Spec, input_has_nul: bool) -> str:
    if family == "re2c":
        return translate.for_re2c(spec, "ring.c.in", input_has_nul)
    return translate.for_ragel(spec) if family == "ragel" else translate.for_flex(spec, "ring.l.in")


def build_families(work: Workspace, families: Iterable[str], spec: Spec, input_has_nul: bool,
                   march: str) -> dict[Peer, Path]:
    """Shared objects for the harness."""
    sources = {family: source_for(family, spec, input_has_nul) for family in families}

    def build_member(peer: Peer) -> Path:
        show_progress(f"building {peer.name}")
        try:
            return build(work, peer, sources[peer.family], [f"-march={march}", *SHARED])
        except Failure as failure:
            raise Failure(f"building {peer.name}: {failure}") from failure

    # re2c refuses -b and -g where it must check bounds.
    peers = [peer for family in sources for peer in members(work, family)
             if not (input_has_nul and peer.variant in ("-b", "-g"))]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return dict(zip(peers, pool.map(build_member, peers)))
