"""Languages that lllkit does not read.

Nothing depends on this list being whole: a file is taken for a list of edges only if it looks like
one. The list lets the error say what the file is instead.
"""

import re
from typing import NamedTuple

from lllkit.formats.text import Text
from lllkit.support.wording import brief

_AS_CNF = "convert it to DIMACS CNF"
_AS_GRAPH = "save the graph as GraphML, or as a list of edges"


class Language(NamedTuple):
    name: str
    opening: str  # a pattern for how a file begins, after any comments
    suffixes: str
    advice: str


_LANGUAGES = (
    Language("GEXF", r"(<[?!][^>]*>\s*)*<gexf", ".gexf", _AS_GRAPH),
    Language("an SVG drawing", r"(<[?!][^>]*>\s*)*<svg", ".svg", _AS_GRAPH),
    Language("XML or HTML", r"<[?!]|<html", ".html", _AS_GRAPH),
    Language("a DOT drawing", r"(strict\s+)?(di)?graph\b[^\n{]*\s*\{", ".dot .gv", _AS_GRAPH),
    Language("a TeX drawing", r"\\(begin|documentclass|tikz)\b", ".tex .tikz", _AS_GRAPH),
    Language("a Mermaid drawing", r"(graph|flowchart) (TD|TB|BT|LR|RL);?\n", ".mmd", _AS_GRAPH),
    Language("a LEDA graph", r"LEDA\.GRAPH", ".gw .leda", _AS_GRAPH),
    Language("UCINET's DL", r"dl[\s,]+n[rc]?\s*=", ".dl", _AS_GRAPH),
    Language("a TGF graph", r"(\d+( +[^\d\s].*)?\n)+#\n\d+ \d+", ".tgf", _AS_GRAPH),
    Language("an LGL graph", "", ".lgl", _AS_GRAPH),
    Language("Cytoscape's SIF", "", ".sif", _AS_GRAPH),
    Language("digraph6", r">>digraph6<<|&[?-~]+(\n|$)", ".d6", _AS_GRAPH),
    Language("TSPLIB", r"NAME\s*:.*\n(TYPE|COMMENT)\s*:", ".tsp .hcp", _AS_GRAPH),
    Language(
        "OPB, with pseudo-Boolean constraints",
        r"(\*.*\n)*(\* *#variable=|min: |([-+]?\d+ +~?x\d+ +)+[<>]?=)",
        ".opb .wbo",
        _AS_CNF,
    ),
    Language("SMT-LIB", r"\((set|declare|define)-\w+\s|\(assert\s", ".smt .smt2", _AS_CNF),
    Language("an AIGER circuit", r"a[ai]g( \d+){5}", ".aag .aig", _AS_CNF),
    Language("a BLIF circuit", r"\.(model|inputs)\s", ".blif", _AS_CNF),
    Language("a BENCH circuit", r"INPUT\(\w+\)\s*\n", ".bench", _AS_CNF),
    Language("a linear program", r"(min|max)imi[sz]e\s*\n|NAME\b.*\nROWS", ".lp .mps", _AS_CNF),
    Language("MiniZinc", r"(var .*|array ?\[.*|int):.*;", ".mzn .fzn", _AS_CNF),
    Language("a SAT solver's answer", r"s (UN)?SATISFIABLE", "", "give the formula itself"),
)
_COMMENTS = re.compile(r"(\s++|([#%;]|//|c ).*+)*+")
_PROBLEM_LINE = re.compile(r"p +([a-z][\w+-]+)( +\d+)+ *(\n|$)")


def refuse_foreign(text: Text) -> None:
    """Raise an error if the file begins as one of these languages does, or is named so."""
    head = text.data[:4000].decode(errors="ignore")
    begin = _COMMENTS.match(head).end()  # type: ignore[union-attr]
    by_opening = (x for x in _LANGUAGES if x.opening and re.match(x.opening, head[begin:], re.I))
    by_name = (x for x in _LANGUAGES if text.suffix in x.suffixes.split())
    if language := next(by_opening, None) or next(by_name, None):
        raise text.error(
            f"the file looks like {language.name}, which lllkit does not read; {language.advice}"
        )
    if problem := _PROBLEM_LINE.match(head, begin):
        raise text.error(
            f"lllkit does not read DIMACS problems of the kind {brief(problem[1])}",
            head.count("\n", 0, begin) + 1,
        )
