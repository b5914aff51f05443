"""What following many files costs while none of them grows."""
import os
import subprocess
import tempfile
import time
from pathlib import Path

from .failure import Failure
from .processes import peak_mebibytes, single
from .results import Result, at_most
from .workspace import Workspace, show_progress

FILES, LINES = 1000, 200
SETTLING_SECONDS, IDLE_SECONDS = 3, 20
LINE = b"Mar  5 09:12:44 gate app[88]: request served in 12 ms\n"


def processor_seconds(process: int) -> float:
    fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def many_files(work: Workspace) -> Result:
    """With a glob, a state file and the default threads. Each file is read, grows, and rests."""
    count = 20 if work.smoke else FILES
    settling, idle = (0, 0.1) if work.smoke else (SETTLING_SECONDS, IDLE_SECONDS)
    show_progress(f"following {count} files")
    with tempfile.TemporaryDirectory() as folder:
        logs = [Path(folder, f"app-{number}.log") for number in range(count)]
        for log in logs:
            log.write_bytes(LINE * LINES)
        command = [str(work.program("relex")), "parse", "syslog", "--follow", "*.log",
                   "--state", "state"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
            try:
                expect_records(process, count * LINES)
                for log in logs:
                    with log.open("ab") as file:
                        file.write(LINE)
                expect_records(process, count)
                time.sleep(settling)
                before = processor_seconds(process.pid)
                time.sleep(idle)
                share = single(100 * (processor_seconds(process.pid) - before) / idle)
                peak = single(peak_mebibytes(process.pid))
            finally:
                process.kill()
    return Result(input=f"{count} files of {LINES} lines, then {idle} s without a write",
                  unit="MiB", figures={"peak": peak}, variants={},
                  targets=[at_most(64, "peak resident memory", peak, " MiB"),
                           at_most(2, "processor time while idle", share, "% of a core")])


def expect_records(process: "subprocess.Popen[bytes]", count: int) -> None:
    assert process.stdout
    for _ in range(count):
        if b'"program":"app"' not in process.stdout.readline():
            raise Failure("relex did not give a record for each line")
