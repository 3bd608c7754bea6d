"""The `tailnb` command. Its flags and the keys of its JSON are public, and must not change."""

import argparse
import io
import json
import os
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from tailnb import __version__
from tailnb.extras import needs
from tailnb.question import Answer, ask
from tailnb.reading import read_file
from tailnb.studies import PAPERS, Paper
from tailnb.studies.claims import Claim, Verdict
from tailnb.studies.runner import SEED


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A heading or a Greek letter must not fail on a console that cannot show it.
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(argv)
    try:
        options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has left, as `head` does; Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except (ValueError, ModuleNotFoundError) as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("out of memory")
    except KeyboardInterrupt:
        return _fail("interrupted", status=130)
    return 0


def _fail(message: str, *, status: int = 1) -> int:
    print("tailnb: error:", *message.split(), file=sys.stderr)
    return status


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # A flag added later would change what an abbreviation means.
        super().__init__(**settings, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        sys.exit(_fail(f"{message} (see {self.prog} --help)", status=2))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="tailnb", description="The command of the book Estimating Tails.")
    parser.add_argument("--version", action="version", version=f"tailnb {__version__}")
    commands = parser.add_subparsers(required=True)

    def command(name: str, run: object, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        added.set_defaults(run=run)
        return added

    analyse = command("analyse", _analyse, "estimate an extreme level from a file of data")
    add = analyse.add_argument
    add("file", type=Path, metavar="FILE", help="a CSV, TSV, plain text or .xlsx file")
    event = analyse.add_mutually_exclusive_group(required=True).add_argument
    event("-p", type=float, help="the probability that one value passes the level")
    event("--return-period", type=float, metavar="YEARS", help="the mean wait for such a value")
    add("--per-year", type=float, metavar="RATE", help="the number of values in a year")
    add("--lower", action="store_true", help="study the large negative values")
    add("--confidence-level", type=float, default=0.9, metavar="LEVEL", help="0.9 by default")
    add("--column", metavar="C", help="a heading, or a number counted from 1")
    add("--sheet", metavar="NAME", help="the worksheet, if several could be meant")
    add("--decimal", choices=(".", ","), metavar="MARK", help=". or , if the file leaves it open")
    add("--json", action="store_true", help="print the answer as JSON")
    add("--output", type=Path, metavar="REPORT", help="also write an HTML report with plots")

    add = command("notebooks", _notebooks, "copy the book's notebooks into a folder").add_argument
    add("folder", type=Path, metavar="DIR", help="made if need be; nothing in it is overwritten")

    add = command("reproduce", _reproduce, "rerun the papers' studies and judge them").add_argument
    add("paper", nargs="?", type=_paper, metavar="PAPER", help=f"{_paper_names()}; by default all")
    add("--seed", type=int, default=SEED, metavar="S", help=f"the book uses {SEED}")
    add("--json", action="store_true", help="print the claims and their checks as JSON")
    return parser


def _analyse(options: argparse.Namespace) -> None:
    question = ask(
        p=options.p,
        return_period=options.return_period,
        per_year=options.per_year,
        lower=options.lower,
        confidence_level=options.confidence_level,
    )
    source, report = options.file.expanduser(), options.output and options.output.expanduser()
    if report:
        _check_report_path(report, source)
        with needs("plots"):
            from tailnb.display.report import report_page
    column = read_file(source, options.column, sheet=options.sheet, decimal=options.decimal)
    answer = question.answer(column)
    if report:
        _write_whole(report, report_page(answer, source.name))
    print(json.dumps(_answer_record(answer), indent=2) if options.json else answer)


def _answer_record(answer: Answer) -> dict[str, object]:
    found = answer.analysis
    return dict(zip(("estimate", "low", "high"), answer.levels, strict=True)) | {
        "confidence_level": found.confidence_level,
        "p": found.p,
        "tail": "lower" if answer.question.lower else "upper",
        "column": answer.column.name,
        "n": found.n,
        "k": found.k,
        "method": found.method,
        "warnings": answer.warnings,
    }


def _check_report_path(report: Path, source: Path) -> None:
    if report.exists() and report.samefile(source):
        raise ValueError(f"{report} is the input file; give the report another name")
    if report.exists() and not report.is_file():
        raise ValueError(f"{report} is not a file; give the report a name such as report.html")
    if report.exists() and report.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"{report} exists and is not an HTML file; give the report another name")
    if not report.parent.is_dir():
        raise ValueError(f"there is no folder {report.parent} for the report")


def _write_whole(path: Path, text: str) -> None:
    """Write the whole text, or leave the path as it was."""
    partial = path.with_name(f".tailnb-{os.getpid()}.partial")
    try:
        partial.write_text(text, encoding="utf-8", errors="replace")
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


def _notebooks(options: argparse.Namespace) -> None:
    package, folder = Path(__file__).parent, options.folder.expanduser()
    # A wheel carries them inside the package; a checkout has them beside it.
    shelf = (
        package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"
    )
    if not (notebooks := sorted(shelf.glob("[0-9]*.ipynb"))):
        raise ValueError("this installation has no notebooks; install the project again")
    if taken := [path.name for path in notebooks if os.path.lexists(folder / path.name)]:
        raise ValueError(f"{folder} already has {', '.join(taken)}; choose another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for path in notebooks:
        with (folder / path.name).open("xb") as copy:
            copy.write(path.read_bytes())
    print(f"Copied {len(notebooks)} notebooks to {folder}. Open them with: jupyter lab")


def _paper_names() -> str:
    return ", ".join(f"{paper.name} ({_chapter(paper)})" for paper in PAPERS)


def _chapter(paper: Paper) -> int:
    return int(paper.notebook.partition("_")[0])


def _paper(text: str) -> Paper:
    for paper in PAPERS:
        number = _chapter(paper)
        if text.casefold() in (paper.name, paper.notebook, str(number), f"{number:02}"):
            return paper
    raise argparse.ArgumentTypeError(f"{text!r} is none of {_paper_names()}")


def _reproduce(options: argparse.Namespace) -> None:
    if options.seed < 0:
        raise ValueError(f"the seed must be 0 or more; got {options.seed}")
    judged = []
    for paper in [options.paper] if options.paper else PAPERS:
        claims = paper.claims(options.seed)
        judged += [(paper, claim) for claim in claims]
        if not options.json:
            print(f"Chapter {_chapter(paper)}: {paper.title}")
            for claim in claims:
                print(f"  {claim.verdict:<17}  {claim.where}. {claim.statement}")
            print(flush=True)
    if options.json:
        records = [_claim_record(paper, claim) for paper, claim in judged]
        print(json.dumps({"seed": options.seed, "claims": records}, indent=2))
    else:
        counts = Counter(claim.verdict for _, claim in judged)
        tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict)
        print(f"{len(judged)} claims at seed {options.seed}: {tally}")


def _claim_record(paper: Paper, claim: Claim) -> dict[str, object]:
    fields = ("label", "relation", "reported", "reported_se", "ours", "se", "holds")
    return {
        "paper": paper.name,
        "key": claim.key,
        "where": claim.where,
        "statement": claim.statement,
        "verdict": claim.verdict.value,
        "checks": [{name: getattr(check, name) for name in fields} for check in claim.checks],
    }
