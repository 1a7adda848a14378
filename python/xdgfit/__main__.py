"""The command xdgfit. It exits with 1 if a solve has failed, and with 2 for bad input."""
import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import __version__
from ._command.case_file import read_case
from ._command.reports import report, tabulate


def _in_words(keys: dict[str, Any]) -> str:
    bars = keys["errors"]
    lines = [f"{key:28}{value:.8g}" + (f" +- {bars[key]:.1e}" if bars.get(key) is not None else "")
             for key, value in keys.items() if isinstance(value, (int, float))]
    return "\n".join([*lines, f"{keys['status']}: {keys['message']}"])


def _run(path: Path, out: Path | None, as_json: bool) -> bool:
    case = read_case(path)
    if not case.rows[0][0] and out is None:
        keys = report(case)
        print(json.dumps(keys) if as_json else _in_words(keys), flush=True)
        return bool(keys["status"] == "converged")
    table = out or path.with_name(path.stem + "_loads.csv")
    rows = tabulate(case, table, lambda line: print(line, file=sys.stderr))
    if all(row["status"] == "bad_input" for row in rows):
        raise ValueError(f"{path}: {rows[0]['message']}")
    failed = sum(row["status"] != "converged" for row in rows)
    print(json.dumps({"table": str(table), "rows": len(rows), "failed": failed}) if as_json
          else f"{table} has {len(rows)} rows, of which {failed} failed", flush=True)
    return failed == 0


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command line."""
    parser = argparse.ArgumentParser("xdgfit", description="Fits the shocks of a flow")
    parser.add_argument("--version", action="version", version=__version__)
    run = parser.add_subparsers(required=True, dest="command").add_parser(
        "run", help="solve a case file, or make the table of its lists")
    run.add_argument("case", type=Path, help="a TOML file")
    run.add_argument("--json", action="store_true", help="print one JSON object")
    run.add_argument("--out", type=Path, help="the table's file; by default CASE_loads.csv")
    flags = parser.parse_args(arguments)
    try:
        return 0 if _run(flags.case, flags.out, flags.json) else 1
    except (ValueError, OSError) as error:
        if flags.json:
            print(json.dumps({"status": "bad_input", "message": str(error)}))
        print(f"xdgfit: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("xdgfit: interrupted; the same command goes on with a table", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main())
