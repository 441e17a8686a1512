"""humc beside its peers, in one run. docs/performance.md says how each peer is found."""

import argparse
import hashlib
import os
import platform
import random
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import humc
from tests.benchmarks.measure import run, side_by_side

HUMC = str(Path(sys.executable).with_name("humc"))
ROUNDS = 5

CONVERTER21 = """
import sys
from converter21.humdrum import HumdrumFile
for path in sys.argv[1:]:
    try:
        HumdrumFile(path)
    except Exception:
        pass
"""


def distinct_files(folder, pattern):
    """In a fixed random order, so that a sample is spread over the whole collection."""
    by_content = {hashlib.sha1(path.read_bytes()).digest(): path for path in sorted(folder.rglob(pattern))}
    paths = sorted(by_content.values())
    random.Random(0).shuffle(paths)
    return paths


def sample(paths, megabytes):
    taken, size = [], 0
    for path in paths:
        taken.append(path)
        size += path.stat().st_size
        if size >= megabytes * 1e6:
            break
    return taken


def size_of(paths):
    return sum(path.stat().st_size for path in paths) / 1e6


def compare(work, paths, options, peer_name, peer, rounds=ROUNDS):
    if peer is None:
        print(f"| {work} | | {peer_name} not found | | |")
        return
    own, other = side_by_side(rounds, partial(run, [[HUMC, *options, *paths]]), peer)
    amount = f"{len(paths):,} files, {size_of(paths):.3g} MB"
    print(
        f"| {work} | {amount} | {own:.3g} s | {peer_name}, {other:.3g} s | {other / own:.1f}x |", flush=True
    )


def once(program, paths, *options):
    return program and partial(run, [[program, *options, *paths]], statuses=None)


def translatable(paths):
    """The files that both translators read to the end. Either is quick on one that it gives up on."""
    for path in paths:
        if humc.translate(path, to="solfa").text:
            peer = subprocess.run(["solfa", "-x", path], capture_output=True, stdin=subprocess.DEVNULL)
            if not peer.stderr and peer.stdout.count(b"\n") >= path.read_bytes().count(b"\n"):
                yield path


def compare_scores(scores):
    humdrum, humlib = shutil.which("humdrum_") or shutil.which("humdrum"), os.environ.get("HUMLIB_READER")
    small, large = sample(scores, 10), sample(scores, 60)
    for jobs in "12":
        options = ["check", "--structure-only", "--jobs", jobs]
        compare(f"structure, --jobs {jobs}", large, options, "Toolkit humdrum", once(humdrum, large))
    work, full = "all default rules", ["check", "--jobs", "1"]
    compare(work, large, full, "Toolkit humdrum", once(humdrum, large))
    for paths in (small, large):
        compare(work, paths, full, "humlib", once(humlib, paths), rounds=3)
    converter21 = once(os.environ.get("CONVERTER21_PYTHON"), small, "-c", CONVERTER21)
    compare(work, small, full, "converter21", converter21, rounds=1)
    keyed = sample(translatable(scores), 30) if shutil.which("solfa") else []
    for paths in (sample(keyed, 3), keyed):
        options = ["translate", "--to", "solfa", "-x", "--jobs", "1"]
        compare("solfa -x", paths, options, "Toolkit solfa", once("solfa", paths, "-x") if paths else None)


def compare_start_up(score):
    typer = partial(run, [[sys.executable, "-c", "import typer"]])
    for options in (["check"], ["check", "--format", "concise"]):
        compare(" ".join(options) + ", one short score", [score], options, "import typer", typer, rounds=31)


def compare_chants(chants):
    gregorio = shutil.which("gregorio")
    peer = gregorio and partial(run, [[gregorio, "-S", path] for path in chants], statuses=None)
    compare("gabc", chants, ["check", "--jobs", "1"], "gregorio, once a file", peer)


def show_growth(scores):
    print("| input | seconds | peak memory |\n|---|---|---|")

    def show(name, *arguments):
        cost = run([[HUMC, *arguments, "--jobs", "1"]])
        print(f"| {name} | {cost.seconds:.2f} | {cost.megabytes:.0f} MB |", flush=True)

    for paths in (scores[: len(scores) // 8 + 1], scores):
        show(f"check, {len(paths):,} files, {size_of(paths):.0f} MB", "check", *paths)
    clean = max(scores, key=lambda path: path.stat().st_size).read_bytes().rstrip() + b"\n"
    with tempfile.TemporaryDirectory() as folder:
        for name, content, command in (
            ("check, the largest score", clean, ["check"]),
            ("translate, the same", clean, ["translate", "--to", "solfa", "--key", "C"]),
            ("check, with a tab after every line", clean.replace(b"\n", b"\t\n"), ["check"]),
        ):
            for times in (1, 10):
                path = Path(folder, "score.krn")
                path.write_bytes(content * times)
                show(f"{name}, {times}x: {size_of([path]):.1f} MB", *command, path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scores", type=Path, help="a folder of .krn files")
    parser.add_argument("--chants", type=Path, help="a folder of .gabc files")
    arguments = parser.parse_args()
    scores = distinct_files(arguments.scores, "*.krn")
    if not scores:
        parser.error(f"no .krn files in {arguments.scores}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    show_growth(scores)  # first: a child's peak memory is never below this process's own
    print("\n| work | input | humc | peer | humc's speed |\n|---|---|---|---|---|")
    compare_scores(scores)
    compare_start_up(min(scores, key=lambda path: abs(path.stat().st_size - 2500)))
    if arguments.chants:
        compare_chants(distinct_files(arguments.chants, "*.gabc")[:500])


if __name__ == "__main__":
    main()
