"""Model and solve constraint problems: hard, weighted and over-constrained.

>>> import arcwise
>>> model = arcwise.Model()
>>> a, b = model.int_var(0, 100, "a"), model.int_var(0, 100, "b")
>>> model.add(3 * a + 5 * b <= 100)
>>> model.maximize(2 * a + 3 * b)
>>> result = model.solve(time_limit=10)
>>> result.status, result.objective
('optimal', 66)

`Model` has the variables, the costs and the questions. The functions here build expressions and global constraints,
and `read` gives the model in a file.
"""

from arcwise import _native
from arcwise._native import (
    BoolExpr,
    BoolVar,
    Interval,
    IntExpr,
    IntVar,
    SymbolVar,
    all,
    all_different,
    all_different_lists,
    all_equal,
    any,
    arg_max,
    arg_min,
    bin_packing,
    cardinality,
    channel,
    circuit,
    count,
    cumulative,
    dot,
    element,
    element_2d,
    flow,
    if_then_else,
    in_sequence,
    increasing,
    knapsack,
    lex_increasing,
    max,
    mdd,
    min,
    n_values,
    no_overlap,
    no_overlap_boxes,
    precedence,
    predicate,
    regular,
    subcircuit,
    sum,
    table,
)
from arcwise.array import Array
from arcwise.errors import (
    AlgorithmError,
    Error,
    FormatError,
    FormatWarning,
    InternalError,
    ModelError,
    NoSolutionError,
    StoppedError,
)
from arcwise.files import parse, read
from arcwise.model import Model
from arcwise.options import Options, algorithms
from arcwise.results import Check, Conflict, Filtered, Inference, Progress, Result
from arcwise.solution import Solution, Violation

__version__: str = _native.VERSION

__all__ = [
    "AlgorithmError",
    "Array",
    "BoolExpr",
    "BoolVar",
    "Check",
    "Conflict",
    "Error",
    "Filtered",
    "FormatError",
    "FormatWarning",
    "Inference",
    "IntExpr",
    "IntVar",
    "InternalError",
    "Interval",
    "Model",
    "ModelError",
    "NoSolutionError",
    "Options",
    "Progress",
    "Result",
    "Solution",
    "StoppedError",
    "SymbolVar",
    "Violation",
    "algorithms",
    "all",
    "all_different",
    "all_different_lists",
    "all_equal",
    "any",
    "arg_max",
    "arg_min",
    "bin_packing",
    "cardinality",
    "channel",
    "circuit",
    "count",
    "cumulative",
    "dot",
    "element",
    "element_2d",
    "flow",
    "if_then_else",
    "in_sequence",
    "increasing",
    "knapsack",
    "lex_increasing",
    "max",
    "mdd",
    "min",
    "n_values",
    "no_overlap",
    "no_overlap_boxes",
    "parse",
    "precedence",
    "predicate",
    "read",
    "regular",
    "subcircuit",
    "sum",
    "table",
]
