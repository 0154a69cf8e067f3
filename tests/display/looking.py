"""Reading what a display shows."""

import base64
import json
import re
import zlib
from xml.etree import ElementTree

import lllkit as lll

NASTY = '<b>$\\x{$&"\x00'


def pictures(html):
    """Each image as XML, by what it says it shows."""
    found = re.findall(r'<img src="data:image/svg\+xml;base64,([^"]*)" alt="([^"]*)"', html)
    return {about: ElementTree.fromstring(base64.b64decode(data)) for data, about in found}


def page_data(path):
    packed = re.search(r'plain">(.*)</script>', path.read_text(encoding="utf-8"))[1]
    return json.loads(zlib.decompress(base64.b64decode(packed)))


def shapes(svg, tag):
    return svg.findall("{http://www.w3.org/2000/svg}" + tag)


def nasty():
    x, y = lll.Variable(NASTY, (NASTY, 1, 2)), lll.Variable("y", range(3))
    return lll.Instance(
        [lll.Event.elementary(NASTY, {x: NASTY, y: 0}), lll.Event.all_equal(1, [x, y])]
    )


def html_of(obj):
    return obj._repr_mimebundle_()["text/html"]


def texts(svg):
    return [text.text for text in shapes(svg, "text")]
