//! The extended tags that name rules are written in.

use std::hint::select_unpredictable;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use foldhash::HashMap;

use crate::analysis::Sentence;
use crate::lattice::Word;
use crate::lexicon::{Class, MAX_CLASSES, Record};
use crate::text::Script;

macro_rules! tags {
    ($($(#[$doc:meta])* $tag:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Tag { $($(#[$doc])* $tag,)* }

        impl Tag {
            pub const ALL: &[Tag] = &[$(Tag::$tag,)*];
            /// What a rule file calls each.
            pub const NAMES: &[&str] = &[$($name,)*];

            pub fn parse(name: &str) -> Option<Tag> {
                Some(Tag::ALL[Tag::NAMES.iter().position(|&it| it == name)?])
            }
        }
    };
}

tags! {
    // The tags of the words that a name may hold.
    Surname "surname",
    GivenName "given-name",
    Person "person",
    Place "place",
    Country "country",
    Proper "proper",
    /// A word outside the lexicon, in kanji or hiragana.
    Unknown "unknown",
    /// A katakana word outside the lexicon.
    Foreign "foreign",
    /// A common noun in katakana.
    Loanword "loanword",
    Latin "latin",
    Number "number",
    Prefix "prefix",
    Suffix "suffix",
    /// A common noun of one kanji.
    Kanji "kanji",
    Noun "noun",
    Dot "dot",
    Space "space",
    // Those of common nouns and affixes that the rule file lists.
    /// An administrative unit or a landform: 県, 川.
    Unit "unit",
    /// A type of facility: 駅, 空港.
    Facility "facility",
    /// A type of organisation: 大学, 党.
    Organisation "organisation",
    /// A word that ends a name less surely than those three.
    Ending "ending",
    /// A word that follows a person's name: 氏, 大統領.
    Title "title",
    /// A word that tends to start a name: 国立, 株式.
    Opener "opener",
    /// A word that tends to follow a name: 出身, 内.
    Follower "follower",
    // The tags of the words that no name holds.
    Genitive "の",
    Topic "は",
    Particle "particle",
    Comma "comma",
    Open "open",
    Close "close",
    /// Any other word, or the edge of the sentence.
    Other "other",
}

impl Tag {
    /// How many tags a name may hold.
    pub const INSIDE: usize = Tag::Genitive as usize;

    pub const fn is_inside(self) -> bool {
        (self as usize) < Tag::INSIDE
    }

    /// Whether a name may start or end with it.
    pub fn may_bound_name(self) -> bool {
        self.is_inside() && !matches!(self, Tag::Dot | Tag::Space)
    }

    /// Whether it is that of a common noun or an affix, which a word list may override.
    pub fn is_common(self) -> bool {
        matches!(self, Tag::Noun | Tag::Kanji | Tag::Loanword | Tag::Prefix | Tag::Suffix)
    }

    /// The tag of a word whose class has this one, by how the word is written.
    const fn refine(self, script: Script, is_unknown: bool, is_single: bool) -> Tag {
        match (self, script) {
            _ if !self.is_inside() || matches!(self, Tag::Number) => self,
            (_, Script::Latin) => Tag::Latin,
            (_, Script::Katakana) if is_unknown => Tag::Foreign,
            _ if is_unknown => Tag::Unknown,
            (Tag::Noun, Script::Katakana) => Tag::Loanword,
            (Tag::Noun, Script::Kanji) if is_single => Tag::Kanji,
            _ => self,
        }
    }

    fn of_class(class: Class) -> Tag {
        const BY_PART_OF_SPEECH: [(&str, Tag); 15] = [
            ("名詞-固有名詞-人名-姓", Tag::Surname),
            ("名詞-固有名詞-人名-名", Tag::GivenName),
            ("名詞-固有名詞-人名", Tag::Person),
            ("名詞-固有名詞-地名-国", Tag::Country),
            ("名詞-固有名詞-地名", Tag::Place),
            ("名詞-固有名詞", Tag::Proper),
            ("名詞-数詞", Tag::Number),
            ("名詞", Tag::Noun),
            ("形状詞-一般", Tag::Noun),
            ("記号", Tag::Noun),
            ("接頭辞", Tag::Prefix),
            ("接尾辞-名詞的", Tag::Suffix),
            ("助詞", Tag::Particle),
            ("補助記号-括弧開", Tag::Open),
            ("補助記号-括弧閉", Tag::Close),
        ];
        let found = BY_PART_OF_SPEECH.iter().find(|(start, _)| class.tag().starts_with(start));
        found.map_or(Tag::Other, |&(_, tag)| tag)
    }
}

/// Gives words their tags.
pub struct Tagger<'a> {
    by_class: [Tag; MAX_CLASSES],
    /// The tags of some common nouns and affixes, by normalised form.
    listed: HashMap<&'a str, Tag>,
    /// What `listed` has said of the commonest records, each at its byte over [`RECORD_BYTES`]. 0 if
    /// it was not asked, and otherwise one more than the tag, for which `Other` means none.
    answers: Box<[AtomicU8]>,
}

/// No record is shorter, unless its term is one byte.
const RECORD_BYTES: usize = 4;
const ANSWERS: usize = 1 << 16;

impl Default for Tagger<'_> {
    fn default() -> Self {
        let mut by_class = [Tag::Other; MAX_CLASSES];
        for class in Class::all() {
            by_class[usize::from(class.0)] = Tag::of_class(class);
        }
        let answers = (0..ANSWERS).map(|_| AtomicU8::new(0)).collect();
        Tagger { by_class, listed: HashMap::default(), answers }
    }
}

impl<'a> Tagger<'a> {
    /// Gives some words a tag. No word may have been tagged yet.
    pub fn list(&mut self, words: impl IntoIterator<Item = &'a str>, tag: Tag) {
        self.listed.extend(words.into_iter().map(|word| (word, tag)));
    }

    #[cfg(feature = "train")]
    pub fn listed_words(&self) -> usize {
        self.listed.len()
    }

    /// The tag of a listed word, or else `Other`.
    #[inline]
    fn listed(&self, record: Record) -> Tag {
        let bytes = record.term_bytes();
        let answer = self.answers.get(bytes.start / RECORD_BYTES).filter(|_| bytes.len() > 1);
        match answer.map(|it| it.load(Relaxed)) {
            Some(known @ 1..) => Tag::ALL[usize::from(known - 1)],
            _ => {
                let tag = self.listed.get(record.term()).copied().unwrap_or(Tag::Other);
                answer.inspect(|it| it.store(tag as u8 + 1, Relaxed));
                tag
            }
        }
    }

    /// Whether a name may hold a word. It is cheaper than [`Self::tag`].
    #[inline]
    pub fn is_inside(&self, sentence: &Sentence, word: Word) -> bool {
        let c = sentence.text.chars[usize::from(word.start)];
        let (mark, marked) = MARKS[c as usize % MARKS.len()];
        self.by_class[usize::from(word.class.0) % MAX_CLASSES].is_inside()
            | ((c == mark) & marked.is_inside())
    }

    /// The tag of word `i`, which may lie beyond the sentence.
    #[inline(always)]
    pub fn tag(&self, sentence: &Sentence, i: usize) -> Tag {
        let Some(&word) = sentence.words.get(i) else {
            return Tag::Other;
        };
        let (start, is_single) = (usize::from(word.start), word.end - word.start == 1);
        let class = self.by_class[usize::from(word.class.0) % MAX_CLASSES];
        let by_script = &REFINED[class as usize][sentence.text.scripts[start] as usize];
        let tag = by_script[usize::from(word.is_unknown())][usize::from(is_single)];
        if tag.is_common() {
            let listed = self.listed(word.record);
            return select_unpredictable(listed == Tag::Other, tag, listed);
        }
        let c = sentence.text.chars[start];
        let (mark, marked) = MARKS[c as usize % MARKS.len()];
        let is_marked = (c == mark) & (marked.is_inside() | (is_single & !tag.is_inside()));
        select_unpredictable(is_marked, marked, tag)
    }
}

/// The words of one character that have tags of their own, each at its code modulo the length.
static MARKS: [(char, Tag); 64] = {
    use Tag::*;
    let marks = [
        ('・', Dot),
        ('=', Dot),
        (' ', Space),
        ('の', Genitive),
        ('は', Topic),
        ('が', Topic),
        ('、', Comma),
        (',', Comma),
    ];
    let (mut table, mut i) = ([('\0', Other); 64], 0);
    while i < marks.len() {
        let slot = marks[i].0 as usize % table.len();
        assert!(table[slot].0 == '\0');
        table[slot] = marks[i];
        i += 1;
    }
    table
};

const SCRIPTS: usize = Script::ALL.len();

/// [`Tag::refine`] as a table, which spares the tokenizer its branches.
static REFINED: [[[[Tag; 2]; 2]; SCRIPTS]; Tag::ALL.len()] = {
    let (mut table, mut i) = ([[[[Tag::Other; 2]; 2]; SCRIPTS]; Tag::ALL.len()], 0);
    while i < Tag::ALL.len() * SCRIPTS * 4 {
        let (tag, script, unknown, single) = (i / 4 / SCRIPTS, i / 4 % SCRIPTS, i / 2 % 2, i % 2);
        table[tag][script][unknown][single] =
            Tag::ALL[tag].refine(Script::ALL[script], unknown == 1, single == 1);
        i += 1;
    }
    table
};
