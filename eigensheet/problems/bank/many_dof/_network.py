"""Drawing a network of masses and springs at random, and laying it out on paper."""

from collections.abc import Callable, Sequence
from itertools import combinations, count

from eigensheet.figures import Figure

Link = tuple[int, int]  # the nodes that a spring joins, the lower first; 0 is the ground
BLOCK, GAP, HALF, TIER = 15.0, 17.0, 5.5, 9.5  # mm


def is_held(size: int, links: Sequence[Link]) -> bool:
    """Whether the masses make one system, which is tied to the ground."""
    reached = {1}
    for _ in range(size):
        reached |= {n for link in links if all(link) and reached & {*link} for n in link}
    return reached == {*range(1, size + 1)} and any(0 in link for link in links)


def drawn_links(dice: Callable[..., int]) -> list[Link]:
    size = (2, 3, 3, 3, 3, 3, 4, 4)[dice(8, "masses")]
    pairs = [*combinations(range(size + 1), 2)]
    if size == 2:
        pairs.append((1, 2))  # or there would be only three arrangements
    springs = min(size + dice(3, "springs"), len(pairs))
    for turn in count():
        order = sorted(range(len(pairs)), key=lambda place: dice(10**6, turn, place))
        links = [pairs[place] for place in order[:springs]]
        if is_held(size, links) and any(link == (0, 1) for link in links):
            break
    return sorted(links, key=lambda link: (link[1], link[0] == 0, -link[0]))


def draw_network(figure: Figure, size: int, links: Sequence[Link]) -> None:
    """Masses in a row between two walls. A spring that passes a mass goes round it, on arms."""
    spans = [(a, b) if a or 2 * b <= size + 1 else (b, size + 1) for a, b in links]
    # For each spring: 0 in the row itself, or a tier above (+) or below (−) it.
    tiers: dict[int, int] = {}
    for index in sorted(range(len(spans)), key=lambda i: spans[i][1] - spans[i][0]):
        low, high = spans[index]
        over = [i for i in tiers if spans[i][0] < high and low < spans[i][1]]
        if high - low == 1 and not over:
            tiers[index] = 0
            continue
        options = []
        for sign in (1, -1):
            same = [i for i in over if tiers[i] * sign > 0]
            crosses = any(spans[i][0] < low or spans[i][1] > high for i in same)
            options.append((crosses, 1 + max((abs(tiers[i]) for i in same), default=0), -sign))
        _, tier, sign = min(options)
        tiers[index] = -sign * tier

    def edge(node: int, side: int) -> float:
        return node * (BLOCK + GAP) + side * BLOCK / 2

    levels: dict[int, list[float]] = {0: [], size + 1: []}
    for index, tier in tiers.items():
        (low, high), y = spans[index], tier * TIER + (tier > 0) - (tier < 0)
        ends = []
        for node, side in ((low, 1), (high, -1)):
            x = edge(node, side)
            if node in levels:
                levels[node].append(y)
            elif tier:
                x -= side * 2 * abs(tier)  # an outer arm stands further in, so that none cross
                figure.line((x, HALF if tier > 0 else -HALF), (x, y), style="thick")
            ends.append((x, y))
        figure.spring(ends[0], ends[1], f"$k_{index + 1}$", "below" if tier < 0 else "above")
    for node, ys in levels.items():
        if ys:
            x = edge(node, -1 if node else 1)
            figure.wall((x, min(ys) - 6), (x, max(ys) + 6), "right" if node else "left")
    for node in range(1, size + 1):
        figure.mass((edge(node, 0), 0), f"$m_{node}$", size=(BLOCK, 2 * HALF))
    figure.coordinate(
        (edge(size, 1) + GAP + 7 if levels[size + 1] else edge(size, 1) + 7, 0), "$x$"
    )
