"""Races the whole `surprisal` command against `zstd`, from file to file, on Linux.

    cargo build --release --features cli
    python bench/race_command.py /usr/share /usr/bin /usr/include /usr/lib

The input is the first GiB of a tar of the given paths. Both programs run at their default
level with checksums, in turn, and every round trip is checked. Inputs come from the page cache,
and neither program waits for the disk. Speeds are medians, and a ratio is the median of
the rounds' own ratios, since the load on a shared machine changes from minute to minute.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

MIB = 1 << 20


@dataclass(frozen=True)
class Setting:
    """The cores that both programs get, and the flags that suit each there."""

    name: str
    cores: int
    ours: list[str]
    zstd: list[str]


# Given a second core, either program does its I/O there, even with one thread for coding.
SETTINGS = [
    Setting("one core", 1, ["-T1"], ["--single-thread", "--no-asyncio"]),
    Setting("-T1 on two cores", 2, ["-T1"], ["-T1"]),
    Setting("-T2 on two cores", 2, ["-T2"], ["-T2"]),
]


@dataclass
class Runner:
    """One program in one setting, with the seconds of each of its runs."""

    command: list[str]
    cores: list[int]
    packed_len: int = 0
    packing: list[float] = field(default_factory=list)
    unpacking: list[float] = field(default_factory=list)

    def seconds(self, flags: list[str], source: Path, target: Path) -> float:
        cores = ",".join(map(str, self.cores))
        words = [*self.command, "-q", *flags, str(source), "-o", str(target)]
        # The system may have dropped it from the page cache since the last run.
        subprocess.run(["cat", source], stdout=subprocess.DEVNULL, check=True)
        # Removed only now, so that the new file gets memory that the host has not taken back.
        target.unlink(missing_ok=True)
        start = time.perf_counter()
        subprocess.run(["taskset", "-c", cores, *words], check=True)
        return time.perf_counter() - start

    def round_trip(self, content: Path) -> None:
        packed, back = content.with_name("packed"), content.with_name("back")
        self.packing.append(self.seconds([], content, packed))
        self.unpacking.append(self.seconds(["-d"], packed, back))
        if subprocess.run(["cmp", content, back], check=False).returncode != 0:
            sys.exit(f"{self.command[0]} did not give the content back")
        self.packed_len = packed.stat().st_size


def write_input(paths: list[Path], length: int, target: Path) -> None:
    command = ["tar", "--sort=name", "-cPf", "-", *map(str, paths)]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE) as tar,
        target.open("wb") as file,
    ):
        assert tar.stdout is not None
        while chunk := tar.stdout.read(min(MIB, length - file.tell())):
            file.write(chunk)
        tar.terminate()
        if file.tell() < length:
            sys.exit(f"the paths hold only {file.tell() // MIB} MiB: give more")
        # Otherwise the kernel would write it out in the middle of the race.
        file.flush()
        os.fsync(file.fileno())


def speeds(length: int, ours: list[float], theirs: list[float]) -> str:
    mine, peer = (length / 1e6 / median(runs) for runs in (ours, theirs))
    ratio = median(other / own for own, other in zip(ours, theirs, strict=True))
    return f"{mine:,.0f} | {peer:,.0f} | {ratio:.2f}"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--mib", type=int, default=1024, help="the input's length")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--program", default="target/release/surprisal")
    args = parser.parse_args()
    if min(args.mib, args.rounds) < 1:
        parser.error("--mib and --rounds must be at least 1")
    for program in (args.program, "zstd", "cmp", "tar", "taskset"):
        if shutil.which(program) is None:
            parser.error(f"cannot run {program}: build or install it")
    if len(os.sched_getaffinity(0)) < 2:
        parser.error("the race needs two cores")
    return args


def main() -> None:
    args = parse_arguments()
    length, cores = args.mib * MIB, sorted(os.sched_getaffinity(0))
    with tempfile.TemporaryDirectory() as scratch:
        content = Path(scratch, "content")
        write_input(args.paths, length, content)
        print("| Setting | Size to zstd's | Pack MB/s | zstd | Ratio ", end="")
        print("| Unpack MB/s | zstd | Ratio |\n|---|" + "--:|" * 7)
        for setting in SETTINGS:
            ours = Runner([args.program, *setting.ours], cores[: setting.cores])
            zstd = Runner(["zstd", *setting.zstd], cores[: setting.cores])
            for _ in range(args.rounds):
                ours.round_trip(content)
                zstd.round_trip(content)
            size = ours.packed_len / zstd.packed_len
            packing = speeds(length, ours.packing, zstd.packing)
            unpacking = speeds(length, ours.unpacking, zstd.unpacking)
            print(f"| {setting.name} | {size:.3f} | {packing} | {unpacking} |")


if __name__ == "__main__":
    main()
