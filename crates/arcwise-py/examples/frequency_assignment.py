"""Gives each radio link a frequency. Links on one mast keep apart, and interference between masts costs."""

import arcwise as aw

# Two links, the gap at or below which they interfere, and what that costs.
INTERFERENCE = [(0, 2, 30, 100), (0, 4, 30, 100), (2, 4, 30, 10), (1, 3, 20, 10), (1, 5, 40, 1), (3, 5, 20, 100)]

model = aw.Model()
link = model.int_vars_from(6, [100, 114, 128, 142, 156], "link")
model.add(abs(link[a] - link[a + 1]) >= 28 for a in (0, 2, 4))
for a, b, gap, cost in INTERFERENCE:
    model.add(abs(link[a] - link[b]) > gap, weight=cost, name=f"links {a} and {b}")
# Link 0 is on the air already, and moving it costs more the further it goes.
model.add_costs(link[0], [2, 0, 2, 4, 6])

plan = model.solve()
print("frequencies", plan[link])
for broken in plan.violations:
    print(broken.name, "interfere")
print("cost", plan.objective)
