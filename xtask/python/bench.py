"""Prints the benchmark's table. `cargo xtask bench` builds the binaries and runs this."""

import argparse
import json
from importlib.metadata import version
from pathlib import Path

import audit_benchmarks as audit
import pricing_benchmarks as pricing
from binding_benchmarks import python
from peaks_benchmarks import peaks
from plan_benchmarks import plan
from search_benchmarks import search


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("groups", nargs="*")
    for flag in ("--oneprice", "--gmp", "--solver", "--earlier", "--cases"):
        parser.add_argument(flag)
    arguments = parser.parse_args()
    binaries = {"num-bigint": arguments.oneprice} | ({"GMP": arguments.gmp} if arguments.gmp else {})
    peers = Path(__file__).with_name("peers.txt").read_text().split()
    print(", ".join(f"{peer} {version(peer)}" for peer in peers))
    print("\n| measured | oneprice | beside | ratio |\n|---|---|---|---|", flush=True)
    if arguments.solver:
        pricing.solver(json.loads(arguments.solver))
    if arguments.earlier:
        audit.against_commit(arguments.oneprice, arguments.earlier)
    for_analysts = (pricing.catalog, pricing.analyst, plan, peaks)
    groups = (*for_analysts, audit.verify, audit.derive, audit.maximum, audit.roots, python)
    for group in groups:
        if not arguments.groups or group.__name__ in arguments.groups:
            group(binaries)
    if arguments.cases:
        search(arguments.oneprice, Path(arguments.cases), arguments.earlier)


if __name__ == "__main__":
    main()
