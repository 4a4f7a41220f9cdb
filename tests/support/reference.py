"""The model once more, slowly and plainly, with dictionaries and no shared code."""

import math
from collections import defaultdict

from tests.support.graphs import rows

NOISE = 1e-9


def weights(graph, sign):
    total = defaultdict(float)
    for source, target, found, weight in rows(graph.edges, "source", "target", "sign", "weight"):
        if found == sign:
            total[source, target] += weight
    return total


def normalized(graph, sign):
    raw = weights(graph, sign)
    mass = {u: sum(w for (source, _), w in raw.items() if source == u) for u, _ in raw}
    return {(u, v): w / max(1, mass[u]) for (u, v), w in raw.items()}


def priors(graph, settings):
    support = normalized(graph, 1)
    beliefs = rows(graph.beliefs, "id", "credibility", "authority")
    top = max((c for _, c, _ in beliefs if c is not None), default=0)
    top = top if settings.semantics == "paper" else 1
    prior = {}
    for name, credibility, _ in beliefs:
        if settings.prior == "structure":
            prior[name] = sum(w for (u, _), w in support.items() if u == name)
        elif credibility is None:
            prior[name] = settings.baseline
        else:
            share, scaled = settings.credibility_weight, credibility / top if top else 0
            prior[name] = share * scaled + (1 - share) * settings.baseline
    return prior


def acting(edges, x, settings):
    """For each belief, weight times confidence of each edge that acts on it."""
    found = defaultdict(list)
    for (u, v), weight in edges.items():
        giver, taker = (u, v) if settings.flow == "along" else (v, u)
        found[taker].append(weight * x[giver])
    return found


def gradual_step(graph, x, settings):
    """One update under a semantics other than the paper's, as its authors wrote it."""
    edges = weights(graph, 1), weights(graph, -1)
    largest = max([1, *edges[0].values(), *edges[1].values()])
    supports, attacks = (acting(own, x, settings) for own in edges)
    following = {}
    for name, b in priors(graph, settings).items():
        s, a = sum(supports[name]), sum(attacks[name])
        if settings.semantics == "evidence":
            following[name] = (b + s) / (1 + s + a)
        elif settings.semantics == "quadratic-energy":
            up, down = (max(0, e) ** 2 / (1 + max(0, e) ** 2) for e in (s - a, a - s))
            following[name] = b + (1 - b) * up - b * down
        else:
            s, a = (
                1 - math.prod(1 - v / largest for v in own[name]) for own in (supports, attacks)
            )
            following[name] = b - b * (a - s) if a >= s else b + (1 - b) * (s - a)
    return following | {n: a for n, a in rows(graph.beliefs, "id", "authority") if a is not None}


def outweighed(graph, x, settings):
    """The status of each belief that is outweighed, unless it is below θ."""
    is_paper, prior, found = settings.semantics == "paper", priors(graph, settings), {}
    support, attack = ((normalized if is_paper else weights)(graph, sign) for sign in (1, -1))
    one_way = {(u, v): w for (u, v), w in attack.items() if not attack.get((v, u))}
    supports, objections = acting(support, x, settings), acting(one_way, x, settings)
    for name, authority in rows(graph.beliefs, "id", "authority"):
        pro, con = (
            sum(own[name]) * (settings.alpha if is_paper else 1) for own in (supports, objections)
        )
        left = (1 - settings.alpha) * prior[name] + pro - con if is_paper else x[name]
        if (
            authority is None
            and con > NOISE
            and con >= pro - NOISE
            and left <= settings.neutral + NOISE
        ):
            found[name] = "contested" if con <= pro + NOISE else "defeated"
    return found


def confidence(graph, settings):
    support, contradiction = normalized(graph, 1), normalized(graph, -1)
    beliefs, prior = rows(graph.beliefs, "id", "credibility", "authority"), priors(graph, settings)
    x = dict.fromkeys(prior, 0.0)
    for _ in range(400):
        flow = defaultdict(float)
        for matrix, factor in ((support, 1), (contradiction, -settings.eta)):
            for (u, v), weight in matrix.items():
                giver, taker = (u, v) if settings.flow == "along" else (v, u)
                flow[taker] += factor * weight * x[giver]
        for name, _, authority in beliefs:
            free = (1 - settings.alpha) * prior[name] + settings.alpha * flow[name]
            x[name] = min(1, max(0, free)) if authority is None else authority
    return x


def projection(graph):
    """For each belief, its neighbours and the majority sign between them."""
    support, contradiction = weights(graph, 1), weights(graph, -1)
    signs = defaultdict(dict)
    for u, v in [*support, *contradiction]:
        plus = support.get((u, v), 0) + support.get((v, u), 0)
        minus = contradiction.get((u, v), 0) + contradiction.get((v, u), 0)
        if u != v and plus + minus > 0:
            signs[u][v] = signs[v][u] = 1 if plus >= minus - NOISE else -1
    return signs


def colouring(signs, members):
    """Harary's two colours for each connected piece of `members`, or None if it is unbalanced."""
    pieces, seen = [], set()
    for start in sorted(members):
        if start in seen:
            continue
        colours, queue = {start: 1}, [start]
        for u in queue:
            for v, sign in signs[u].items():
                if v in members and v not in colours:
                    colours[v] = colours[u] * sign
                    queue.append(v)
                elif v in members and colours[v] != colours[u] * sign:
                    return None
        seen |= colours.keys()
        pieces.append(colours)
    return pieces


def ranked(graph, x, theta):
    """The beliefs at or above θ, by confidence, then by weighted degree, then by id."""
    confident, degree = {b for b in x if x[b] >= theta - NOISE}, defaultdict(float)
    for (u, v), weight in [*weights(graph, 1).items(), *weights(graph, -1).items()]:
        if u != v and {u, v} <= confident:
            degree[u] += weight
            degree[v] += weight
    return sorted(confident, key=lambda b: (-round(x[b], 9), -round(degree[b], 9), b))


def grown(graph, x, theta):
    """The zones of `grow`, as sets."""
    signs, taken = projection(graph), set()
    for belief in ranked(graph, x, theta):
        if colouring(signs, taken | {belief}) is not None:
            taken.add(belief)
    return {frozenset(piece) for piece in colouring(signs, taken)}


def peeled(graph, x, theta):
    """The zones of Algorithm 1, which colours each piece from the start after each removal."""
    signs, order = projection(graph), ranked(graph, x, theta)

    def search(members):
        """The component of the first member, or else the first unbalanced cycle in it."""
        colours, way, queue = {members[0]: 1}, {members[0]: [members[0]]}, [members[0]]
        for u in queue:
            for v in (v for v in members if v in signs[u]):
                if v not in colours:
                    colours[v], way[v] = colours[u] * signs[u][v], [*way[u], v]
                    queue.append(v)
                elif colours[v] != colours[u] * signs[u][v]:
                    fork = [b for b in way[u] if b in way[v]][-1]
                    return None, {fork} | (set(way[u]) ^ set(way[v]))
        return set(queue), None

    zones, members = set(), order
    while members:
        zone, cycle = search(members)
        if zone:
            zones.add(frozenset(zone))
        gone = zone or {max(cycle, key=order.index)}
        members = [belief for belief in members if belief not in gone]
    return zones


def is_zone(signs, sides):
    """Whether these members are connected, and balanced with these sides."""
    pieces = colouring(signs, set(sides))
    if pieces is None or len(pieces) != 1:
        return False
    return len({pieces[0][belief] * (1 - 2 * side) for belief, side in sides.items()}) == 1


def jaccard(one, other):
    return len(set(one) & set(other)) / len(set(one) | set(other))


def statuses(graph, x, theta, settings):
    signs, support, contradiction = projection(graph), weights(graph, 1), weights(graph, -1)
    status, fallen, neutral = {}, outweighed(graph, x, settings), settings.neutral

    def rivals(belief):
        return [other for other, sign in signs[belief].items() if sign < 0]

    def defeats_itself(belief):
        return contradiction[belief, belief] > support[belief, belief] + NOISE

    def is_defeated(belief):
        return (
            defeats_itself(belief)
            or belief in fallen
            or any(
                x[other] > x[belief] + NOISE and status[other] in ("supported", "assumed")
                for other in rivals(belief)
            )
        )

    for belief in sorted(x, key=x.get, reverse=True):
        if x[belief] < theta - NOISE:
            status[belief] = "doubtful"
        elif belief in fallen and not defeats_itself(belief):
            status[belief] = fallen[belief]
        elif is_defeated(belief):
            status[belief] = "defeated"
        elif any(abs(x[o] - x[belief]) <= NOISE and not is_defeated(o) for o in rivals(belief)):
            status[belief] = "contested"
        else:
            status[belief] = "supported" if x[belief] > neutral + NOISE else "assumed"
    return status
