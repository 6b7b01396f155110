"""Tours and flows."""

import math
from itertools import pairwise, permutations


def _distances(rng, cities):
    places = [(rng.randint(0, 100), rng.randint(0, 100)) for _ in range(cities)]
    return [[round(math.dist(a, b)) for b in places] for a in places]


def tour(aw, model, rng):
    distance, following = _distances(rng, 25), model.int_vars(25, 0, 24)
    model.add(aw.circuit(following))
    model.minimize(aw.sum(aw.element(row, city) for row, city in zip(distance, following, strict=True)))


def tour_by_positions(aw, model, rng):
    distance, city = _distances(rng, 10), model.int_vars(10, 0, 9)
    model.add(aw.all_different(city), city[0] == 0)
    model.minimize(aw.sum(aw.element_2d(distance, a, b) for a, b in pairwise([*city, city[0]])))


def tour_with_time_windows(aw, model, rng):
    distance, following = _distances(rng, 18), model.int_vars(18, 0, 17)
    opens = [0, *(50 * turn for turn in rng.sample(range(17), 17))]
    arrival = [model.int_var(time, time + 250) for time in opens]
    model.add(aw.circuit(following))
    for a, b in permutations(range(18), 2):
        if b != 0:
            model.add((following[a] == b).implies(arrival[a] + distance[a][b] <= arrival[b]))
    model.minimize(aw.sum(aw.element(row, city) for row, city in zip(distance, following, strict=True)))


def deliveries(aw, model, rng):
    stops = range(10)
    distance, demand = _distances(rng, 10), [rng.randint(5, 20) for _ in stops]
    drives = {arc: model.bool_var() for arc in permutations(stops, 2)}
    load = [model.int_var(amount, 50) for amount in demand]
    for a in stops[1:]:
        model.add(aw.sum(drives[a, b] for b in stops if b != a) == 1)
        model.add(aw.sum(drives[b, a] for b in stops if b != a) == 1)
    model.add(drives[a, b].implies(load[b] >= load[a] + demand[b]) for a, b in permutations(stops[1:], 2))
    model.minimize(aw.sum(distance[a][b] * drive for (a, b), drive in drives.items()))


def transport(aw, model, rng):
    shipped = model.int_vars((10, 25), 0, 1000)
    model.add(aw.sum(plant) <= rng.randint(500, 900) for plant in shipped)
    model.add(aw.sum(shop) == rng.randint(100, 300) for shop in zip(*shipped, strict=True))
    model.minimize(aw.sum(rng.randint(1, 40) * amount for plant in shipped for amount in plant))
