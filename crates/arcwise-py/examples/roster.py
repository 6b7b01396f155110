"""Rosters five nurses for a week, and breaks as few of their wishes as it can."""

from itertools import pairwise

import arcwise as aw

model = aw.Model()
shift = model.symbol_vars((5, 7), ["day", "night", "off"], "shift")
for day in shift.columns:
    model.add(aw.count(day, "day") >= 1, aw.count(day, "night") == 2)
for nurse in shift:
    model.add(aw.count(nurse, "off") >= 2, aw.count(nurse, "night") <= 3)
    model.add((today == "night").implies(tomorrow != "day") for today, tomorrow in pairwise(nurse))
    model.add(aw.count(nurse[5:], "off") == 2, weight=3, name="a free weekend")

roster = model.solve()
print(*roster[shift], f"cost {roster.objective}", sep="\n")
