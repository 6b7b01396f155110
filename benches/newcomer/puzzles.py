"""Puzzles."""

from itertools import combinations


def magic_square(aw, model, rng):
    cell = model.int_vars((6, 6), 1, 36)
    diagonals = [[cell[i][i] for i in range(6)], [cell[i][5 - i] for i in range(6)]]
    model.add(aw.all_different(each for row in cell for each in row))
    model.add(aw.sum(line) == 111 for line in [*cell, *zip(*cell, strict=True), *diagonals])


def golomb_ruler(aw, model, rng):
    mark = model.int_vars(8, 0, 100)
    model.add(mark[0] == 0, aw.increasing(mark, strict=True))
    model.add(aw.all_different(b - a for a, b in combinations(mark, 2)))
    model.minimize(mark[-1])


def cryptarithm_by_a_closure(aw, model, rng):
    def adds_up(t, w, o, f, u, r):
        return 2 * int(f"{t}{w}{o}") == int(f"{f}{o}{u}{r}")

    letter = model.int_vars(6, 0, 9)
    model.add(aw.all_different(letter), letter[0] > 0, letter[3] > 0)
    model.add(aw.predicate(letter, adds_up))


def queens_by_closures(aw, model, rng):
    row = model.int_vars(30, 0, 29)
    for i, j in combinations(range(30), 2):
        model.add(aw.predicate([row[i], row[j]], lambda a, b, gap=j - i: abs(a - b) not in (0, gap)))
