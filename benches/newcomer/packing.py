"""Packing, covering and production."""


def knapsack(aw, model, rng):
    take = model.bool_vars(40)
    for _ in range(4):
        model.add(aw.dot([rng.randint(10, 1000) for _ in take], take) <= 8000)
    model.maximize(aw.dot([rng.randint(100, 1000) for _ in take], take))


def bins_by_booleans(aw, model, rng):
    sizes = [rng.randint(15, 60) for _ in range(30)]
    put, used = model.bool_vars((30, 16)), model.bool_vars(16)
    model.add(aw.sum(item) == 1 for item in put)
    model.add(aw.dot(sizes, [item[b] for item in put]) <= 100 * used[b] for b in range(16))
    model.minimize(aw.sum(used))


def bins(aw, model, rng):
    sizes = [rng.randint(15, 60) for _ in range(30)]
    place = model.int_vars(30, 0, 15)
    model.add(aw.bin_packing(place, sizes, [range(101)] * 16))
    model.minimize(aw.max(place) + 1)


def strip(aw, model, rng):
    sides = [(rng.randint(2, 9), rng.randint(2, 9)) for _ in range(10)]
    across, up = model.intervals(0, 15, [w for w, _ in sides]), model.intervals(0, 100, [h for _, h in sides])
    model.add(aw.no_overlap_boxes(zip(across, up, strict=True)))
    model.minimize(aw.max(side.end for side in up))


def lot_sizing(aw, model, rng):
    made, stock, runs = model.int_vars(24, 0, 5000), model.int_vars(24, 0, 5000), model.bool_vars(24)
    for month in range(24):
        model.add(stock[month] == (stock[month - 1] if month else 0) + made[month] - rng.randint(50, 300))
        model.add(made[month] <= 600 * runs[month])
    model.minimize(500 * aw.sum(runs) + 2 * aw.sum(stock) + aw.dot([rng.randint(8, 12) for _ in made], made))


def set_cover(aw, model, rng):
    chosen = model.bool_vars(200)
    model.add(aw.any(rng.sample(list(chosen), 8)) for _ in range(150))
    model.minimize(aw.dot([rng.randint(1, 50) for _ in chosen], chosen))
