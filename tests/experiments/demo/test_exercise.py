"""Work the exercise from its sheet alone, as a student would, and compare with the key."""

import html
import re
from itertools import combinations

import networkx as nx
import pytest

from oneround.experiments.demo.exercise import exercise_page

PAIRS = list(combinations(range(1, 6), 2))


def inside(page, name):
    return re.search(rf'<(\w+) id="{name}">(.*?)</\1>', page, re.S)[2]


def numbers(text):
    return [int(word) for word in re.findall(r"-?\d+", html.unescape(text).replace("−", "-"))]


def rows(table):
    cells = (re.findall(r"<td>(.*?)</td>", row) for row in table.split("<tr>"))
    return [list(map(numbers, row)) for row in cells if row]


def edges(text):
    return {(int(u), int(v)) for u, v in re.findall(r"(\d)–(\d)", text)}


@pytest.mark.parametrize("seed", range(8))
def test_the_sheet_leads_to_the_key(seed):
    page = exercise_page(seed)
    sheet, key = inside(page, "exercise"), inside(page, "key")
    _, deepest, *powers = ([value for (value,) in row] for row in rows(inside(sheet, "public")))
    messages = dict(enumerate(rows(inside(sheet, "messages")), 1))
    (player,), neighbours = numbers(inside(sheet, "player")), numbers(inside(sheet, "neighbours"))
    assert messages[player][:3] == [[], [], []]
    x = {PAIRS.index(tuple(sorted((player, v)))): 1 if player < v else -1 for v in neighbours}
    for level in range(3):
        kept = [j for j in x if deepest[j] >= level]
        c = sum(x[j] * powers[0][j] for j in kept) % 31
        messages[player][level] = [sum(j * x[j] for j in kept), sum(x[j] for j in kept), c]
    assert [value for cell in messages[player][:3] for value in cell] == numbers(
        inside(key, "gaps")
    )

    found = nx.empty_graph(range(1, 6))
    for number, power in enumerate(powers):
        for part in list(nx.connected_components(found)):
            for level in range(3):
                a, b, c = (sum(messages[v][3 * number + level][i] for v in part) for i in range(3))
                if b and a % b == 0 and 0 <= a // b < 10 and (c - b * power[a // b]) % 31 == 0:
                    found.add_edge(*PAIRS[a // b])
                    break
    truth = nx.empty_graph(range(1, 6))
    truth.add_edges_from(edges(inside(key, "edges")))
    assert edges(inside(key, "forest")) <= set(found.edges) <= set(truth.edges)
    assert nx.number_connected_components(found) == nx.number_connected_components(truth)
    assert inside(key, "answer") == ("connected" if nx.is_connected(truth) else "not connected")


def test_the_seed_fixes_the_exercise():
    assert exercise_page(3) == exercise_page(3)
    assert inside(exercise_page(3), "messages") != inside(exercise_page(4), "messages")
