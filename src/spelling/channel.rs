//! How probable it is that a word comes out as a given misspelling.

use serde::{Deserialize, Serialize};

use super::hmm::{Counts, uniform_channel};
use super::likeness::Alphabet;
use super::slip::{Kind, Slip};

/// About how many characters Japanese text draws on: the paper's |A|.
const ALPHABET: usize = 3000;

/// What was seen in corrected text.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct ChannelCounts {
    /// Content words spelled right, and words spelled wrong.
    pub errors: Counts,
    /// Slips by [`Kind`], in kana and letters and then in kanji.
    pub kinds: [Counts; 2],
}

/// A mixture over the kinds of slip. No replacement is less probable than in the paper's
/// uniform channel.
#[derive(Clone, Debug)]
pub struct Channel {
    pub error_rate: f64,
    pub kinds: [Vec<f64>; 2],
}

impl Slip {
    /// Which of [`ChannelCounts::kinds`] this slip is drawn from.
    pub fn row(&self) -> usize {
        usize::from(self.alphabet == Alphabet::Kanji)
    }
}

impl Channel {
    pub fn new(counts: &ChannelCounts) -> Self {
        Self {
            error_rate: counts.errors.estimates()[1],
            kinds: counts.kinds.each_ref().map(Counts::estimates),
        }
    }

    /// p(typed | meant) for a word of `length` characters that suffered `slip`.
    pub fn slipped(&self, slip: &Slip, length: usize) -> f64 {
        // Each kind is uniform over the few characters that it can put in one's place.
        let among = |kind: Kind, choices: usize| {
            self.kinds[slip.row()][kind as usize]
                * uniform_channel(self.error_rate, length, choices + 1)
        };
        let script = slip.alphabet.size();
        let floor = uniform_channel(self.error_rate, length, ALPHABET);
        let replaced = floor.max(among(Kind::SameAlphabet, script - 1));
        match (slip.kind, slip.alphabet) {
            (Kind::Any, _) => floor,
            (Kind::SameAlphabet, _) => replaced,
            (Kind::SameReading, Alphabet::Kanji) => replaced + among(slip.kind, 10),
            (Kind::LookAlike, _) => replaced + among(slip.kind, 3),
            (Kind::NearKey, _) => replaced + among(slip.kind, 5),
            (Kind::Voicing | Kind::SmallKana | Kind::SameReading, _) => {
                replaced + among(slip.kind, 1)
            }
            (Kind::Swapped | Kind::Dropped, _) => among(slip.kind, 1),
            (Kind::Extra, _) => among(slip.kind, script),
            (Kind::Homophone, _) => among(slip.kind, 3),
            (Kind::Misconverted, _) => among(slip.kind, 300),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::model::MODEL;
    use super::*;

    fn probability(channel: &Channel, typed: &str, meant: &str) -> f64 {
        let (typed, meant): (Vec<_>, Vec<_>) = (typed.chars().collect(), meant.chars().collect());
        channel.slipped(&Slip::between(&typed, &meant).unwrap(), meant.len())
    }

    #[test]
    fn likely_slips_outweigh_arbitrary_ones_which_stay_possible() {
        for (likely, arbitrary, meant) in [
            ("温段化", "温泉化", "温暖化"),
            ("国士", "国犬", "国土"),
            ("デバック", "デバッモ", "デバッグ"),
            ("力メラ", "犬メラ", "カメラ"),
        ] {
            let learned = |typed| probability(&MODEL.channel, typed, meant);
            assert!(learned(likely) > 5.0 * learned(arbitrary), "{likely}");
            assert!(learned(arbitrary) > 0.0);
        }
    }
}
