//! A random constraint of each kind, in the forms that compilers write.

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::compare::pick;

/// The arrays of a model: `p` and `q` hold nodes, `x` items, `b` flags and `y` totals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes {
    pub(super) nodes: usize,
    pub(super) items: usize,
    /// The values of an item.
    pub(super) values: usize,
}

impl Sizes {
    pub(super) const FLAGS: usize = 6;
    pub(super) const TOTALS: usize = 4;
}

pub(super) struct Writer<'a> {
    pub(super) random: &'a mut Rng,
    pub(super) sizes: Sizes,
}

pub(super) type Kind = fn(&mut Writer<'_>) -> String;

/// Kinds and forms that other solvers read.
pub(super) const KINDS: &[Kind] = &[
    |w| tag("intension", w.test(2)),
    |w| tag("intension", w.test(1)),
    |w| w.table(),
    |w| w.regular(),
    |w| tag("allDifferent", pick(w.random, &["p[]", "q[]"])),
    |w| tag("allDifferent", tag("list", w.items(3..=6)) + &w.sometimes("<except> 0 </except>")),
    |w| tag("allDifferent", w.lists()),
    |w| tag("allEqual", w.items(2..=3)),
    |w| tag("ordered", tag("list", w.items(3..=3)) + &tag("lengths", w.integers(2, -1..=2)) + &w.order()),
    |w| tag("lex", w.lists() + &w.order()),
    |w| tag("precedence", tag("list", w.items(4..=8)) + &tag("values", pick(w.random, &["0 1 2", "2 0", "1 2 0"]))),
    |w| w.sum(),
    |w| w.sum(),
    |w| {
        tag(
            "count",
            tag("list", w.items(4..=8)) + &tag("values", pick(w.random, &["0", "1", "0 2"])) + &w.condition(0..=4),
        )
    },
    |w| tag("nValues", tag("list", w.items(3..=8)) + &w.capacity(2..=5)),
    |w| w.cardinality(),
    |w| tag(pick(w.random, &["minimum", "maximum"]), tag("list", w.items(2..=6)) + &w.condition(0..=6)),
    |w| w.arg_extremum("maximumArg"),
    |w| w.element(),
    |w| w.element(),
    |_| tag("channel", "<list> p[] </list> <list> q[] </list>"),
    |w| tag("circuit", pick(w.random, &["p[]", "q[]"])),
    |w| w.no_overlap(),
    |w| w.cumulative(),
    |w| w.bin_packing(),
    |w| w.knapsack(),
];

/// Those that some do not.
pub(super) const RARE_KINDS: &[Kind] = &[
    |w| w.hybrid_table(),
    |w| w.arg_extremum("minimumArg"),
    |w| tag("nValues", tag("list", w.items(3..=8)) + &w.sometimes("<except> 0 </except>") + &w.condition(2..=5)),
    |w| tag("circuit", tag("list", "p[]") + &tag("size", w.total())),
];

impl Writer<'_> {
    /// A constraint of this kind that is reified, negated or one of two alternatives.
    pub(super) fn nested(&mut self, kind: Kind) -> String {
        let constraint = kind(self);
        match pick(self.random, &["reifiedBy", "hreifiedFrom", "hreifiedTo", "not", "or"]) {
            "not" => tag("not", constraint),
            "or" => tag("or", constraint + &pick(self.random, KINDS)(self)),
            attribute => constraint.replacen('>', &format!(" {attribute}=\"{}\">", self.flag()), 1),
        }
    }

    pub(super) fn objective(&mut self) -> String {
        let Sizes { nodes, items, .. } = self.sizes;
        let (kind, content) = match pick(self.random, &["sum", "sum", "sum", "sum", "minimum", "maximum", "nValues"]) {
            "sum" => {
                let weights = self.integers(nodes + items + Sizes::FLAGS + Sizes::TOTALS, -9..=9);
                ("sum", tag("list", "p[] x[] b[] y[]") + &tag("coeffs", weights))
            }
            kind => (kind, self.items(4..=8)),
        };
        let sense = pick(self.random, &["minimize", "maximize"]);
        format!("<{sense} type=\"{kind}\"> {content} </{sense}>")
    }

    fn sometimes(&mut self, text: &str) -> String {
        if self.random.bool() { text.to_owned() } else { String::new() }
    }

    /// `count` distinct cells of an array of `len`.
    fn cells(&mut self, array: &str, len: usize, count: usize) -> Vec<String> {
        let mut cells: Vec<String> = (0..len).map(|cell| format!("{array}[{cell}]")).collect();
        self.random.shuffle(&mut cells);
        cells.truncate(count);
        cells
    }

    fn item_cells(&mut self, count: usize) -> Vec<String> {
        self.cells("x", self.sizes.items, count)
    }

    fn items(&mut self, count: RangeInclusive<usize>) -> String {
        let count = self.random.usize(count);
        self.item_cells(count).join(" ")
    }

    fn flag(&mut self) -> String {
        format!("b[{}]", self.random.usize(..Sizes::FLAGS))
    }

    fn total(&mut self) -> String {
        format!("y[{}]", self.random.usize(..Sizes::TOTALS))
    }

    fn node(&mut self) -> String {
        format!("{}[{}]", pick(self.random, &["p", "q"]), self.random.usize(..self.sizes.nodes))
    }

    fn variable(&mut self) -> String {
        match self.random.u8(..6) {
            0 => self.node(),
            1 => self.total(),
            2 => self.flag(),
            _ => self.items(1..=1),
        }
    }

    fn value(&mut self) -> usize {
        self.random.usize(..self.sizes.values)
    }

    fn integers(&mut self, count: usize, range: RangeInclusive<i64>) -> String {
        (0..count).map(|_| self.random.i64(range.clone()).to_string()).collect::<Vec<_>>().join(" ")
    }

    fn lists(&mut self) -> String {
        let (count, len) = pick(self.random, &[(2, 2), (2, 4), (3, 2), (4, 2), (2, 3)]);
        self.item_cells(count * len).chunks(len).map(|list| tag("list", list.join(" "))).collect()
    }

    fn order(&mut self) -> String {
        tag("operator", pick(self.random, &["lt", "le", "ge", "gt"]))
    }

    fn comparison(&mut self) -> &'static str {
        pick(self.random, &["lt", "le", "le", "eq", "eq", "ne", "ge", "ge", "gt"])
    }

    fn condition(&mut self, usual: RangeInclusive<i64>) -> String {
        let limit = self.random.i64(usual);
        let test = match self.random.u8(..10) {
            0 => format!("(in,{limit}..{})", limit + 2),
            1..=3 => format!("({},{})", pick(self.random, &["eq", "eq", "le", "ge"]), self.total()),
            _ => format!("({},{limit})", self.comparison()),
        };
        tag("condition", test)
    }

    fn capacity(&mut self, usual: RangeInclusive<i64>) -> String {
        let limit = if self.random.u8(..4) == 0 { self.total() } else { self.integers(1, usual) };
        tag("condition", format!("(le,{limit})"))
    }

    fn number(&mut self) -> String {
        let variable = self.variable();
        match self.random.u8(..10) {
            0..=3 => variable,
            4 => format!("{}({},{})", pick(self.random, &["div", "mod"]), self.items(1..=1), self.random.u8(2..=4)),
            5 => format!("{}({variable},{})", pick(self.random, &["add", "mul"]), self.random.u8(2..=4)),
            _ => format!(
                "{}({variable},{})",
                pick(self.random, &["add", "sub", "mul", "dist", "min", "max"]),
                self.variable()
            ),
        }
    }

    fn test(&mut self, depth: usize) -> String {
        if depth > 1 {
            let connective = pick(self.random, &["or", "or", "imp", "iff", "xor", "and"]);
            return format!("{connective}({},{})", self.test(depth - 1), self.test(depth - 1));
        }
        let right = if self.random.bool() { self.number() } else { self.value().to_string() };
        format!("{}({},{right})", self.comparison(), self.number())
    }

    fn rows(&mut self, count: usize, arity: usize, cell: fn(&mut Self) -> String) -> String {
        (0..count).map(|_| format!("({})", (0..arity).map(|_| cell(self)).collect::<Vec<_>>().join(","))).collect()
    }

    fn table(&mut self) -> String {
        let arity = self.random.usize(2..=4);
        let count = (self.sizes.values.pow(arity as u32) / 3).min(150);
        let plain = |w: &mut Self| w.value().to_string();
        let starred = |w: &mut Self| if w.random.u8(..8) == 0 { "*".to_owned() } else { w.value().to_string() };
        let rows = match self.random.u8(..3) {
            0 => tag("conflicts", self.rows(count, arity, plain)),
            1 => tag("supports", self.rows(count, arity, plain)),
            _ => tag("supports", self.rows(count, arity, starred)),
        };
        tag("extension", tag("list", self.items(arity..=arity)) + &rows)
    }

    fn hybrid_table(&mut self) -> String {
        let cell = |w: &mut Self| match pick(w.random, &["*", "", "≠", "≤", "≥"]) {
            "*" => "*".to_owned(),
            sign => format!("{sign}{}", w.value()),
        };
        let content = tag("list", self.items(4..=4)) + &tag("supports", self.rows(4, 4, cell));
        format!("<extension type=\"hybrid-1\"> {content}</extension> ")
    }

    fn regular(&mut self) -> String {
        let (states, mut transitions) = (self.random.usize(2..=5), String::new());
        for (from, label) in (0..states).flat_map(|from| (0..self.sizes.values).map(move |label| (from, label))) {
            if label == 0 || self.random.u8(..4) > 0 {
                let to = if label == 0 { (from + 1) % states } else { self.random.usize(..states) };
                transitions += &format!("(s{from},{label},s{to})");
            }
        }
        let ends = tag("start", "s0") + &tag("final", pick(self.random, &["s0", "s1", "s0 s1"]));
        tag("regular", tag("list", self.items(3..=8)) + &tag("transitions", transitions) + &ends)
    }

    fn sum(&mut self) -> String {
        let count = self.random.usize(2..=6);
        let list = match self.random.u8(..4) {
            0 => self.cells("b", Sizes::FLAGS, count),
            1 => (0..count).map(|_| self.test(1)).collect(),
            _ => self.item_cells(count),
        };
        tag("sum", tag("list", list.join(" ")) + &tag("coeffs", self.integers(count, -3..=5)) + &self.condition(0..=20))
    }

    fn cardinality(&mut self) -> String {
        let occurs = match self.random.u8(..3) {
            0 => self.integers(3, 0..=2),
            1 => self.cells("y", Sizes::TOTALS, 3).join(" "),
            _ => [(); 3].map(|()| pick(self.random, &["0..1", "1..2", "1..4", "2..3"])).join(" "),
        };
        tag("cardinality", tag("list", self.items(4..=8)) + &tag("values", "0 1 2") + &tag("occurs", occurs))
    }

    fn arg_extremum(&mut self, kind: &str) -> String {
        let content = tag("list", self.items(self.sizes.nodes..=self.sizes.nodes));
        let position = tag("condition", format!("(eq,{})", self.node()));
        format!("<{kind} rank=\"{}\"> {content}{position}</{kind}> ", pick(self.random, &["first", "last"]))
    }

    fn element(&mut self) -> String {
        let nodes = self.sizes.nodes;
        let (table, index) = match self.random.u8(..4) {
            0 => {
                (tag("matrix", self.rows(nodes, nodes, |w| w.value().to_string())), self.cells("p", nodes, 2).join(" "))
            }
            1 => (tag("list", self.integers(nodes, 0..=7)), self.node()),
            _ => (tag("list", self.items(nodes..=nodes)), self.node()),
        };
        let value = if self.random.bool() { self.total() } else { self.items(1..=1) };
        tag("element", table + &tag("index", index) + &tag("value", value))
    }

    fn no_overlap(&mut self) -> String {
        let count = self.random.usize(2..=4);
        let (origins, lengths) = if self.random.bool() {
            (self.items(count..=count), self.integers(count, 1..=3))
        } else {
            let corners =
                self.item_cells(2 * count).chunks(2).map(|corner| format!("({})", corner.join(","))).collect();
            (corners, self.rows(count, 2, |w| w.integers(1, 1..=3)))
        };
        tag("noOverlap", tag("origins", origins) + &tag("lengths", lengths))
    }

    fn cumulative(&mut self) -> String {
        let count = self.random.usize(3..=Sizes::FLAGS);
        let [lengths, heights] = [(); 2].map(|()| match self.random.u8(..6) {
            0 => self.cells("b", Sizes::FLAGS, count).join(" "),
            1 => self.item_cells(count).join(" "),
            _ => self.integers(count, 1..=4),
        });
        let tasks = tag("origins", self.items(count..=count)) + &tag("lengths", lengths) + &tag("heights", heights);
        tag("cumulative", tasks + &self.capacity(3..=7))
    }

    fn bin_packing(&mut self) -> String {
        let count = self.random.usize(4..=8);
        let loads = match self.random.bool() {
            true => self.capacity(4..=9),
            false => tag("limits", self.integers(self.sizes.values, 3..=10)),
        };
        tag("binPacking", tag("list", self.items(count..=count)) + &tag("sizes", self.integers(count, 1..=5)) + &loads)
    }

    fn knapsack(&mut self) -> String {
        let weights = tag("weights", self.integers(Sizes::FLAGS, 1..=6)) + &self.capacity(5..=14);
        let profits = tag("profits", self.integers(Sizes::FLAGS, 1..=6));
        let least = tag("condition", format!("(ge,{})", self.total()));
        tag("knapsack", tag("list", "b[]") + &weights + &profits + &least)
    }
}

fn tag(name: &str, content: impl AsRef<str>) -> String {
    format!("<{name}> {} </{name}> ", content.as_ref().trim_end())
}
