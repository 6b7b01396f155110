//! The values of one parameter, as in `20`, `10,20,40` or `0.5..0.9:0.05`.

use std::str::FromStr;

const MOST_VALUES: f64 = 10_000.0;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Range(pub(super) Vec<f64>);

impl Range {
    /// Reads a range of counts.
    pub(super) fn whole(text: &str) -> Result<Self, String> {
        let range: Self = text.parse()?;
        match range.0.iter().find(|value| value.fract() != 0.0) {
            Some(value) => Err(format!("{value} is not a whole number")),
            None => Ok(range),
        }
    }
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| {
            let number = text.trim().parse::<f64>().ok().filter(|number| number.is_finite() && *number >= 0.0);
            number.ok_or_else(|| format!("expected a number, a list such as 10,20 or FIRST..LAST:STEP, found `{text}`"))
        };
        let mut values = Vec::new();
        for part in text.split(',') {
            let (ends, step) = part.split_once(':').unwrap_or((part, "1"));
            let (first, last) = ends.split_once("..").unwrap_or((ends, ends));
            let (first, last, step) = (number(first)?, number(last)?, number(step)?);
            // The slack lets a step such as 0.1, which no float is, reach the last value.
            let steps = ((last - first) / step + 1e-9).floor();
            if !(0.0..MOST_VALUES).contains(&steps) || (steps == 0.0 && first < last) {
                return Err(format!("`{part}` must rise from FIRST to LAST in 1 to {MOST_VALUES} steps of :STEP"));
            }
            values.extend((0..=steps as u32).map(|at| ((first + f64::from(at) * step) * 1e9).round() / 1e9));
        }
        Ok(Self(values))
    }
}

#[test]
fn a_range_holds_both_its_ends() {
    assert_eq!("0.1..0.3:0.1,0.5".parse(), Ok(Range(vec![0.1, 0.2, 0.3, 0.5])));
    assert_eq!(Range::whole("4..6,10..15:4"), Ok(Range(vec![4.0, 5.0, 6.0, 10.0, 14.0])));
    for wrong in ["", "5..1", "1..5:0", "0.1..0.9", "1..1e9", "-1", "nan"] {
        assert!(wrong.parse::<Range>().is_err(), "{wrong}");
    }
    assert!(Range::whole("1..2:0.5").is_err());
}
