//! The weights as a vector without bounds: the logit of each share, and the logarithm of the rest.

use serde_json::{Map, Value};

use crate::query::policy::Weights;

/// The weights that lie between 0 and 1.
const SHARES: [&str; 3] = ["b", "keyword_b", "coordination"];

/// Where a weight stays of which the queries say nothing. A thing counts in full, by half, or by a
/// fifth. nDCG hardly changes with `coordination`, which people expect to be strong.
const PRIOR: Weights = Weights {
    k1: 0.5,
    b: 0.75,
    keyword_k1: 0.5,
    keyword_b: 0.75,
    coordination: 0.8,
    title_count: 1.0,
    title: 0.2,
    whole_title: 0.2,
    name: 1.0,
    numeral: 1.0,
    verb: 0.5,
    affix: 0.5,
    hiragana: 0.5,
    counter: 0.5,
    grammar: 0.2,
    symbol: 0.2,
    in_long_compound: 1.0,
    segmentation: 1.0,
    variant: 0.5,
    number: 0.5,
    reading: 0.5,
    synonym: 0.5,
    correction: 1.0,
    part: 1.0,
    related: 1.0,
    doubt_power: 0.2,
    compound: 1.0,
    bare_compound: 1.0,
    with_grammar: 0.5,
    within_grammar: 0.5,
    near: 0.2,
    near_keywords: 1.0,
    expected: 1.0,
    least: 0.2,
    early: 0.5,
    half_early: 10.0,
};

#[derive(Clone, Debug)]
pub struct Parameters {
    names: Vec<String>,
    pub values: Vec<f64>,
}

impl Parameters {
    pub fn prior() -> Parameters {
        Parameters::new(PRIOR)
    }

    pub fn new(weights: Weights) -> Parameters {
        let Ok(Value::Object(all)) = serde_json::to_value(weights) else { unreachable!() };
        Parameters::of(all.iter().filter_map(|(name, it)| Some((&**name, it.as_f64()?))))
    }

    fn of<'a>(weights: impl Iterator<Item = (&'a str, f64)>) -> Parameters {
        let odds = |name, it: f64| if SHARES.contains(&name) { it / (1.0 - it) } else { it };
        let (names, values) =
            weights.map(|(name, it)| (name.to_owned(), odds(name, it).ln())).unzip();
        Parameters { names, values }
    }

    fn named(&self) -> impl Iterator<Item = (&str, f64)> {
        self.names.iter().zip(&self.values).map(|(name, value)| match value.exp() {
            odds if SHARES.contains(&&**name) => (&**name, odds / (1.0 + odds)),
            weight => (&**name, weight),
        })
    }

    pub fn moved(&self, i: usize, step: f64) -> Parameters {
        let mut moved = self.clone();
        moved.values[i] += step;
        moved
    }

    /// As [`source`](Self::source) writes them.
    pub fn rounded(&self) -> Parameters {
        Parameters::of(self.named().map(|(name, it)| (name, (100.0 * it).round() / 100.0)))
    }

    pub fn weights(&self) -> Weights {
        let all = Map::from_iter(self.named().map(|(name, it)| (name.to_owned(), it.into())));
        serde_json::from_value(all.into()).expect("every weight is a finite number")
    }

    /// The module `query::policy::fitted`.
    pub fn source(&self) -> String {
        let rows =
            String::from_iter(self.named().map(|(name, it)| format!("    {name}: {it:.2},\n")));
        let head = "//! Written by `linky-train fit`.\n\nuse super::Weights;\n";
        format!("{head}\npub const FITTED: Weights = Weights {{\n{rows}}};\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shipped_weights_are_as_a_fit_writes_them() {
        let fitted = Parameters::new(Weights::FITTED);
        assert_eq!(fitted.source(), include_str!("../../query/policy/fitted.rs"));
        assert_eq!(format!("{:?}", fitted.rounded().weights()), format!("{:?}", Weights::FITTED));
    }
}
