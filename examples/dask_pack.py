"""Packs one large file on a Dask cluster, and reads it back there to check it.

Frames join end to end, and a file with a seek index splits at any byte of its content. So the
workers need nothing but the `surprisal` command and a file system that they all see:

    pip install "dask[distributed]"
    python examples/dask_pack.py big.bin big.bin.sur
    python examples/dask_pack.py /shared/big.bin /shared/big.bin.sur --scheduler tcp://HOST:8786

Without --scheduler, it starts worker processes on this machine, on loopback.

The output gets the input's permissions. Workers of another account must be able to read the
input, and to reach the output's folder.
"""

# Dask's Client has no annotations.
# mypy: allow-untyped-calls

import argparse
import hashlib
import json
import os
import shutil
import stat
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from distributed import Client, get_worker

MIB = 1 << 20


class Failure(Exception):
    """A cause that fits on one line."""


@dataclass(frozen=True)
class Span:
    """A range of the content."""

    start: int
    length: int


@dataclass(frozen=True)
class Job:
    """What every task needs to know."""

    program: str
    method: str
    source: Path
    scratch: Path

    def part(self, span: Span) -> Path:
        return self.scratch / f"{span.start}.sur"

    @property
    def joined(self) -> Path:
        return self.scratch / "joined.sur"


def read_span(path: Path, span: Span) -> Iterator[bytes]:
    with path.open("rb") as file:
        file.seek(span.start)
        left = span.length
        while left > 0:
            chunk = file.read(min(left, MIB))
            if not chunk:
                raise Failure(f"{path} shrank while it was read")
            left -= len(chunk)
            yield chunk


def check(process: subprocess.Popen[bytes]) -> None:
    """Waits for the command, and passes on its line if it failed."""
    _, error = process.communicate()
    if process.returncode != 0:
        raise Failure(
            error.decode().strip() or f"surprisal ended with {process.returncode}"
        )


def copy_access(source: Path, path: Path) -> int:
    """Gives `path` the owner and group of `source` where allowed, and returns a safe mode for it."""
    original = source.stat()
    mode = original.st_mode & 0o777
    try:
        os.chown(path, -1, original.st_gid)
    except OSError:
        # It stays in another group, which gets no more than everybody had.
        mode &= ~0o070 | mode << 3
    with suppress(OSError):
        os.chown(path, original.st_uid, -1)
    return mode


def obstacle(job: Job) -> str | None:
    """What keeps the worker that runs this from doing its tasks, if anything."""
    worker = f"a worker with user id {os.getuid()}"
    if shutil.which(job.program) is None:
        return f"{worker} cannot run {job.program}: install it there, or use --program"
    if not os.access(job.source, os.R_OK):
        return f"{worker} cannot read {job.source}: let it, or run the workers as its owner"
    if not os.access(job.scratch, os.W_OK | os.X_OK):
        return f"{worker} cannot write under {job.scratch.parent}: choose a folder that it reaches"
    return None


def admit_workers(client: Client, job: Job) -> None:
    """If the workers need it, opens the scratch folder to those who may read the source."""
    client.wait_for_workers(1)
    if not any(client.run(obstacle, job).values()):
        return
    readers = copy_access(job.source, job.scratch)
    group = stat.S_IWGRP | stat.S_IXGRP if readers & stat.S_IRGRP else 0
    others = stat.S_IWOTH | stat.S_IXOTH if readers & stat.S_IROTH else 0
    # With the sticky bit, nobody can replace another's part.
    job.scratch.chmod(stat.S_ISVTX | stat.S_IRWXU | group | others)
    for reason in client.run(obstacle, job).values():
        if reason is not None:
            raise Failure(reason)


def pack_span(job: Job, span: Span) -> str:
    """Packs a span as a frame of its own, and gives the worker's name."""
    # With -f, a task that Dask runs a second time does no harm.
    command = [
        job.program,
        "pack",
        "--seekable",
        "-m",
        job.method,
        "-fo",
        str(job.part(span)),
    ]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert process.stdin is not None
        with suppress(BrokenPipeError):
            process.stdin.writelines(read_span(job.source, span))
        check(process)
    # The client may be another account. The scratch folder decides who else gets here.
    job.part(span).chmod(0o644)
    return str(get_worker().name)


def verify_span(job: Job, span: Span) -> str:
    """Holds a span of the packed file against the source, and gives the worker's name."""
    expected, found = hashlib.sha256(), hashlib.sha256()
    for chunk in read_span(job.source, span):
        expected.update(chunk)
    command = [
        job.program,
        "unpack",
        "-c",
        f"--range={span.start}:{span.length}",
        str(job.joined),
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert process.stdout is not None
        while chunk := process.stdout.read(MIB):
            found.update(chunk)
        check(process)
    if found.digest() != expected.digest():
        raise Failure(f"{span} of the packed file differs from {job.source}")
    return str(get_worker().name)


def independent_spans(job: Job, least: int) -> list[Span]:
    """Groups the ranges that decode independently, so that no byte is decoded twice."""
    command = [job.program, "inspect", "--json", str(job.joined)]
    listing = json.loads(
        subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    )
    spans: list[Span] = []
    for unit in listing["ranges"]:
        if spans and spans[-1].length < least:
            spans[-1] = Span(spans[-1].start, spans[-1].length + unit["content_len"])
        else:
            spans.append(Span(unit["content_offset"], unit["content_len"]))
    return spans


def spread(
    client: Client, task: Callable[[Span], str], spans: list[Span], verb: str
) -> None:
    workers = {future.result() for future in client.map(task, spans)}
    print(f"{verb} {len(spans)} ranges on {len(workers)} workers")


def pack(client: Client, job: Job, part_len: int) -> None:
    size = job.source.stat().st_size
    # An empty file still needs one frame.
    spans = [
        Span(start, min(part_len, size - start))
        for start in range(0, size or 1, part_len)
    ]
    spread(client, partial(pack_span, job), spans, "packed")

    with open(job.joined, "xb", opener=partial(os.open, mode=0o600)) as joined:
        for span in spans:
            with job.part(span).open("rb") as part:
                shutil.copyfileobj(part, joined, MIB)
            job.part(span).unlink()
    job.joined.chmod(copy_access(job.source, job.joined))

    # Readers need not split the file as the writers did.
    spans = independent_spans(job, part_len * 3 // 2)
    if sum(span.length for span in spans) != size:
        raise Failure(f"the packed file does not hold the {size} bytes of {job.source}")
    spread(client, partial(verify_span, job), spans, "verified")


def connect(scheduler: str | None, workers: int) -> Client:
    if scheduler is not None:
        return Client(scheduler)
    return Client(
        host="127.0.0.1",
        n_workers=workers,
        threads_per_worker=1,
        dashboard_address=None,
    )


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("input", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="a running Dask scheduler"
    )
    parser.add_argument(
        "--workers", type=int, default=2, help="processes, without --scheduler"
    )
    parser.add_argument("--method", default="auto")
    parser.add_argument(
        "--part-mib", type=int, default=64, help="content for each task"
    )
    parser.add_argument(
        "--program", default="surprisal", help="the command, on every machine"
    )
    args = parser.parse_args()
    if min(args.workers, args.part_mib) < 1:
        parser.error("--workers and --part-mib must be at least 1")
    if not args.input.is_file():
        parser.error(f"{args.input} is not a file")
    if args.output.exists():
        parser.error(f"{args.output} exists already")
    if shutil.which(args.program) is None:
        parser.error(
            f"cannot run {args.program}: install it, or give its path with --program"
        )
    return args


def main() -> None:
    args = parse_arguments()
    output: Path = args.output.resolve()
    try:
        with (
            tempfile.TemporaryDirectory(prefix=".parts-", dir=output.parent) as scratch,
            connect(args.scheduler, args.workers) as client,
        ):
            job = Job(args.program, args.method, args.input.resolve(), Path(scratch))
            admit_workers(client, job)
            pack(client, job, args.part_mib * MIB)
            job.joined.rename(output)
    except (Failure, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"dask_pack: {error}")
    print(
        f"{args.input}: {args.input.stat().st_size:,} bytes, {output.stat().st_size:,} packed"
    )


if __name__ == "__main__":
    main()
