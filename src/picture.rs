//! What `linky explain` draws: each step's view of a text, aligned under its characters.

mod svg;
#[cfg(feature = "cli")]
mod terminal;

use std::ops::Range;

use crate::analysis::Sentence;
use crate::boundary::{NAT, Spans, probability};
use crate::lattice::{MAX_SPAN_COST, may_be_unknown};
use crate::overlay::{Overlap, Text, linked};
use crate::{Edition, LinkModel, LinkyTokenizer, TokenKind, lexicon};

/// The reasons for a token, in the order of their rows.
const REASONS: [&str; 9] =
    ["morpheme", "or", "written", "part", "linky", "listed", "locution", "name", "namelike"];

impl LinkyTokenizer {
    /// Draws why a text gets its tokens, as the SVG image of `linky explain --svg`. It is for
    /// people to look at, and its layout may change with any release.
    ///
    /// ```
    /// let image = tantivy_linky::LinkyTokenizer::default().explain_svg("海外派遣");
    /// assert!(image.starts_with("<svg") && image.contains(">海外派遣</text>"));
    /// ```
    pub fn explain_svg(&mut self, text: &str) -> String {
        Explanation::new(self, text).to_svg()
    }
}

/// How a text was analysed.
pub struct Explanation {
    sheets: Vec<Sheet>,
}

/// One sentence. Gap `i` follows character `i`.
struct Sheet {
    chars: Vec<char>,
    /// The probability of a word boundary at each gap.
    boundaries: Vec<f32>,
    /// The linking score of each gap that has one.
    links: Vec<Option<f32>>,
    /// Whether the link at each gap is a weak one.
    valleys: Vec<bool>,
    rows: Vec<Lane>,
}

/// Bars of one kind that do not overlap, from left to right.
struct Lane {
    label: &'static str,
    bars: Vec<Bar>,
}

struct Bar {
    chars: Range<usize>,
    text: String,
}

impl Explanation {
    /// Analyses `text`.
    pub fn new(tokenizer: &mut LinkyTokenizer, text: &str) -> Explanation {
        let (mut sheets, links) = (Vec::new(), LinkModel::default());
        tokenizer.for_each_sentence(text, |sentence, overlaps| {
            if !sentence.terms.is_empty() {
                sheets.push(Sheet::new(sentence, overlaps, &links));
            }
        });
        Explanation { sheets }
    }

    /// Whether the text had no words.
    #[cfg(feature = "cli")]
    pub fn is_empty(&self) -> bool {
        self.sheets.is_empty()
    }

    /// Draws it, with a legend, in lines of at most `columns` columns.
    #[cfg(feature = "cli")]
    pub fn to_text(&self, columns: usize) -> String {
        let blocks = self.sheets.iter().flat_map(|sheet| terminal::draw(sheet, columns));
        Vec::from_iter(blocks.chain([terminal::legend(&self.sheets, columns)])).join("\n")
    }

    /// Draws it as an SVG image.
    pub fn to_svg(&self) -> String {
        svg::draw(&self.sheets)
    }
}

impl Sheet {
    fn new(sentence: &Sentence, overlaps: &[Overlap], links: &LinkModel) -> Sheet {
        let end = sentence.words.iter().rfind(|word| sentence.text.chars[word.chars()] != ['\n']);
        let chars = &sentence.text.chars[..end.map_or(0, |word| word.end.into())];
        let mut rows = stack("unknown?", unknown_candidates(sentence, chars));
        let morphemes = (0..sentence.terms.len()).map(|i| Overlap {
            terms: i..i + 1,
            kind: TokenKind::Morpheme,
            text: Text::Joined,
        });
        let tokens = Vec::from_iter(morphemes.chain(overlaps.iter().cloned()));
        for label in REASONS {
            let bars =
                tokens.iter().filter(|token| reason(sentence, token) == label).map(|token| Bar {
                    chars: sentence.range_char(token.terms.clone()),
                    text: token.text(sentence).replace(char::is_control, " "),
                });
            rows.extend(stack(label, bars.collect()));
        }
        let (links, valleys) = match sentence.text.edition {
            Edition::V1 => character_links(chars, links),
            _ => noun_links(sentence, chars),
        };
        Sheet {
            chars: chars.iter().map(|&c| if c.is_control() { ' ' } else { c }).collect(),
            boundaries: sentence.scores[1..chars.len()].iter().map(|&s| probability(s)).collect(),
            links,
            valleys,
            rows,
        }
    }

    /// A linking score as a share of the graph's height.
    fn height(&self, bits: f32) -> f32 {
        let low = self.links.iter().flatten().copied().fold(0.0, f32::min);
        let high = self.links.iter().flatten().copied().fold(1.0, f32::max);
        (bits - low) / (high - low)
    }
}

/// The score of every gap, and where the statistics alone would cut. Edition 1 does not.
fn character_links(chars: &[char], model: &LinkModel) -> (Vec<Option<f32>>, Vec<bool>) {
    let scores = model.folded_scores(chars);
    (0..scores.len()).map(|gap| (Some(scores[gap]), model.is_valley(&scores, gap))).unzip()
}

/// The scores that the tokenizer weighed: those of the gaps between the nouns of a compound.
fn noun_links(sentence: &Sentence, chars: &[char]) -> (Vec<Option<f32>>, Vec<bool>) {
    let mut links = vec![None; chars.len() - 1];
    for i in 1..sentence.terms.len() {
        links[sentence.range_char(i - 1..i).end - 1] = linked::strength(sentence, i);
    }
    links.into_iter().map(|bits| (bits, bits.is_some_and(|it| it < linked::MIN_BITS))).unzip()
}

/// Why a token was emitted.
fn reason(sentence: &Sentence, Overlap { terms, kind, .. }: &Overlap) -> &'static str {
    match kind {
        TokenKind::Morpheme => "morpheme",
        TokenKind::Linky if sentence.text.edition == Edition::V1 => "linky",
        TokenKind::Linky if terms.len() == 1 => "part",
        TokenKind::Linky => {
            let mut scored = Vec::new();
            linked::find(sentence, linked::start(sentence, &mut Vec::new()), &mut scored);
            if scored.iter().any(|it| it.terms == *terms) { "linky" } else { "listed" }
        }
        TokenKind::Locution => "locution",
        TokenKind::Name => "name",
        TokenKind::Namelike => "namelike",
        TokenKind::Alternative => "or",
        TokenKind::Written => "written",
    }
}

/// The spans outside the lexicon that competed as words, each with its probability.
fn unknown_candidates(sentence: &Sentence, chars: &[char]) -> Vec<Bar> {
    let mut spans = Spans::default();
    let spans = spans.find(&sentence.scores, MAX_SPAN_COST).iter().filter(|span| {
        may_be_unknown(**span)
            && sentence.text.scripts[usize::from(span.start)].is_searchable()
            && chars.get(span.chars()).is_some_and(|word| lexicon::get(word).is_empty())
    });
    let mut spans = Vec::from_iter(spans);
    spans.sort_by_key(|span| (span.start, span.end));
    let percent = |cost| 100.0 * (-f32::from(cost) / NAT as f32).exp();
    spans
        .iter()
        .map(|s| Bar { chars: s.chars(), text: format!("{:.0}%", percent(s.cost)) })
        .collect()
}

/// Puts each bar, in order of their starts, into the first row that has room.
fn stack(label: &'static str, bars: Vec<Bar>) -> Vec<Lane> {
    let mut rows = Vec::<Lane>::new();
    for bar in bars {
        let is_free = |row: &Lane| row.bars.last().is_none_or(|b| b.chars.end <= bar.chars.start);
        match rows.iter().position(is_free) {
            Some(i) => rows[i].bars.push(bar),
            None => rows.push(Lane { label, bars: vec![bar] }),
        }
    }
    rows
}
