"""GML, through NetworkX. Directions and attributes play no part."""

import re

from lllkit.build.hypergraph import Hypergraph
from lllkit.formats.labels import labelled
from lllkit.formats.text import Text

# Entries such as `Creator "…"` may come before the graph, on its line or above it.
GML = re.compile(
    rb'(?m)^[ \t]*+(?:(?!graph\b)[A-Za-z]\w*+[ \t]++(?:"[^"]*+"|[-+.\d]++)[ \t]*+)*+graph\s*+\['
)
_STRING_OR_COMMENT = re.compile(rb'"[^"]*+"|#.*+')


def read_gml(text: Text, max_size: int) -> Hypergraph:
    """A vertex is named by its label if all have their own, and otherwise by its id."""
    import networkx as nx

    source = _STRING_OR_COMMENT.sub(_on_one_line, text.data)
    if not (opening := GML.search(source)):
        raise text.error("expected GML, which begins with 'graph ['")
    # Many files repeat an edge without saying so, which NetworkX allows only in a multigraph.
    source = b"%s multigraph 1 %s" % (source[: opening.end()], source[opening.end() :])
    source = re.sub(rb"(?<=[ \t])[-+]?(Inf|NaN)(?=[ \t]*\n)", b"INF", source)  # igraph's spellings
    lines = [line.rstrip() or " " for line in source.decode().split("\n")]
    try:
        graph = nx.parse_gml(lines, label=None)
    except nx.NetworkXError as error:
        place = re.fullmatch(r"(.*) at \((\d+), \d+\)", str(error), re.S)
        cause, line = (place[1], min(int(place[2]), len(lines))) if place else (str(error), None)
        raise text.error(f"it is not valid GML: {cause[:200]}", line) from None
    except RecursionError:
        raise text.error("the file's GML is nested too deep") from None
    except (AttributeError, TypeError, ValueError) as error:
        cause = f"each node needs one id, and each edge one source and one target ({error})"
        raise text.error(f"it is not valid GML: {cause}") from None

    labels = [str(label) for _, label in graph.nodes(data="label") if label is not None]
    if len(set(labels)) < len(graph):
        labels = list(map(str, graph))
    position = {node: i for i, node in enumerate(graph)}
    return labelled(text, labels, [(position[u], position[v]) for u, v in graph.edges()], max_size)


def _on_one_line(match: re.Match[bytes]) -> bytes:
    """A string on one line, with its line ends moved behind it; or nothing, for a comment.

    NetworkX finds strings by counting the quotation marks of a line, even those in a comment, and
    then drops the lines that follow in silence.
    """
    if match[0].startswith(b"#"):
        return b""
    lines = match[0].split(b"\n")
    return b" ".join(line.strip() for line in lines) + b"\n" * (len(lines) - 1)
