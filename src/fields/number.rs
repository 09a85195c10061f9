//! Integers and floats as one ordered type.

use std::cmp::Ordering;

/// It is never NaN. An integer is compared with a float exactly.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    Integer(i64),
    Float(f64),
}

impl Number {
    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        match self {
            Number::Integer(number) => number as f64,
            Number::Float(number) => number,
        }
    }

    /// Tells apart the integers that have the same nearest float.
    fn whole_part(self) -> i128 {
        match self {
            Number::Integer(number) => number.into(),
            Number::Float(number) => number as i128,
        }
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Number) -> Ordering {
        let nearest = self.to_f64().partial_cmp(&other.to_f64()).unwrap_or(Ordering::Equal);
        nearest.then_with(|| self.whole_part().cmp(&other.whole_part()))
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Number) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}
