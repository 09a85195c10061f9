//! What the tests of a release pin its types and its output with.

/// Compiles only if each type has its traits, and can be shared between threads.
macro_rules! implements {
    ($($type:ty: [$($bounds:tt)*],)*) => {$(
        const _: fn() = || {
            fn check<T: std::fmt::Debug + Send + Sync + $($bounds)*>() {}
            check::<$type>();
        };
    )*};
}
pub(crate) use implements;

/// The text with `#` for each number that has a decimal point or a percent sign.
pub fn without_scores(text: &str) -> String {
    let is_numeric = |c: char| c.is_ascii_digit() || ".%".contains(c);
    let chars = Vec::from_iter(text.chars());
    let runs = chars.chunk_by(|&a, &b| is_numeric(a) == is_numeric(b)).map(String::from_iter);
    let is_score = |run: &str| run.ends_with('%') || run.trim_matches('.').contains('.');
    runs.map(|run| if run.starts_with(is_numeric) && is_score(&run) { "#".into() } else { run })
        .collect()
}
