"""What a certificate shows: the bounds of a yes, and for a no, where it fails and what to try."""

from collections.abc import Sequence

from lllkit.criteria.answer import Answer, heaviest
from lllkit.criteria.catalog import CRITERIA
from lllkit.criteria.certificate import Certificate, answer_of
from lllkit.display.colors import ALERT
from lllkit.display.graphs import draw_events
from lllkit.display.labels import Chips, chips_of
from lllkit.display.layout import nearest
from lllkit.display.markup import MOST_ROWS, Html, beside, block, event_table, headed
from lllkit.display.picture import Picture, Room
from lllkit.model.instance import Instance
from lllkit.support.rationals import show_column
from lllkit.support.views import Names

_DRAWN = 12  # events
_ROOM = Room(380, 260)


def certificate_summary(certificate: Certificate) -> Html:
    answer = answer_of(certificate)
    head = headed(answer.verdict.mark, certificate.reason)
    if not len(answer.question.names):
        return block(head)
    if certificate:
        return block(head, _bounds(certificate))
    advice = headed("What to try:", " ".join(_advice(certificate)))
    if certificate.holds is None or not len(answer.verdict.events):
        return block(head, advice)
    return block(head, beside(_failing(certificate), _around_failure(certificate)), advice)


def _subject(certificate: Certificate) -> Instance | Names:
    instance = certificate.instance
    return answer_of(certificate).question.names if instance is None else instance


def _bounds(certificate: Certificate) -> Html:
    answer, x = answer_of(certificate), certificate.x
    names, bounds = answer.question.names, answer.verdict.bounds
    assert bounds is not None
    events: Sequence[int] = range(min(MOST_ROWS, len(names)))
    if len(names) > MOST_ROWS and answer.prover.weights:
        events = heaviest(bounds, MOST_ROWS)
    columns = {"Pr": show_column([answer.question.system.p[e] for e in events])}
    if x is not None:
        columns["x"] = show_column([x[names[e]] for e in events])
    *each, total = show_column([*(bounds[e] for e in events), bounds.total()], rounding="up")
    columns["expected resamplings ≤"] = each
    return event_table(_subject(certificate), events, columns, len(names), ("all", total))


def _failing(certificate: Certificate) -> Html:
    answer = answer_of(certificate)
    system, failing = answer.question.system, answer.verdict.events
    events = list(map(int, failing[:MOST_ROWS]))
    columns = {
        "Pr": show_column([system.p[e] for e in events]),
        "neighbours": [f"{len(system.neighbors(e)):,}" for e in events],
    }
    return event_table(_subject(certificate), events, columns, len(failing))


def _around_failure(certificate: Certificate) -> Picture:
    """The graph that the criterion was asked about, near the first event at which it fails."""
    answer, instance = answer_of(certificate), certificate.instance
    system, failing = answer.question.system, set(map(int, answer.verdict.events))
    events = sorted(nearest([int(answer.verdict.events[0])], system.neighbors, _DRAWN))
    place = {e: i for i, e in enumerate(events)}
    edges = {
        (place[a], place[b]): True
        for a in events
        for b in system.neighbors(a)
        if a < b and b in place
    }
    names = [system.names[e] for e in events]
    chips = Chips(names) if instance is None else chips_of(instance, names)
    ringed = [place[e] for e in events if e in failing]
    picture = draw_events(names, chips, edges, ringed, (), _ROOM)
    picture.note("red ring: the criterion fails here", ALERT)
    if len(events) < len(system):
        picture.note(f"{len(events)} of {len(system):,} events")
    return picture


def _advice(certificate: Certificate) -> list[str]:
    """None of it is tried out here, since that could take far longer than the certificate did."""
    answer, advice = answer_of(certificate), []
    if certificate.holds is None:
        advice.append("If the budget ran out, a larger max_work may decide the criterion.")
    if answer.verdict.refuted is not None:
        advice.append("Leave out your weights, and certify will search for the best.")
    if answer.epsilon:
        advice.append('Ask for less slack, or for the most there is with epsilon="max".')
    if stronger := _stronger(answer):
        advice.append(f"A stronger criterion may hold: {', '.join(stronger)}.")
    if certificate.instance is not None and not certificate.lopsided:
        advice.append("With lopsided=True, only the neighbours in Γ′ count.")
    if certificate.holds is False and answer.quick_to_scale:
        advice.append(answer.scale_in_words)
    elif certificate.holds is False:
        advice.append("The certificate's scale says how far the probabilities must shrink.")
    if certificate.instance is not None:
        advice.append("A criterion is sufficient but not necessary, so lll.solve may succeed.")
    return advice


def _stronger(answer: Answer) -> list[str]:
    names = list(CRITERIA)
    return [f'"{name}"' for name in names[names.index(answer.question.criterion.name) + 1 :]]
