//! Groups UniDic's tags into the few hundred classes that the lattice connects.

use foldhash::HashMap;

use crate::lexicon::{Class, Pos};

/// A tag, with conjugations that connect alike merged.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Group {
    /// The part of speech, such as `名詞-固有名詞-人名-姓`.
    pub name: String,
    conjugation: &'static str,
    form: &'static str,
}

impl Group {
    /// Reads six comma-separated fields.
    pub fn of(tag: &str) -> Group {
        let fields: Vec<&str> = tag.split(',').collect();
        let pick = |i: usize, known: &[&'static str]| {
            let field = fields.get(i).copied().unwrap_or_default();
            known.iter().copied().find(|part| field.contains(part)).unwrap_or_default()
        };
        let name: Vec<&str> =
            fields.iter().copied().take(4).filter(|&field| field != "*").collect();
        let form = pick(
            5,
            &[
                "未然形-サ",
                "未然",
                "連用形-撥",
                "連用形-促",
                "連用形-イ",
                "連用",
                "形-一般",
                "仮定",
                "命令",
                "意志",
                "語幹",
            ],
        );
        let is_final = |field: &&str| field.starts_with(['終', '連']);
        Group {
            name: name.join("-"),
            conjugation: pick(4, &["文語", "五段", "サ行変格"]),
            form: if form == "形-一般" && !fields.get(5).is_some_and(is_final) {
                "仮定"
            } else {
                form
            },
        }
    }

    pub fn pos(&self) -> Pos {
        use Pos::*;
        let by_prefix = [
            ("名詞-固有", ProperNoun),
            ("名詞-数詞", Numeral),
            ("名詞-助動詞", Auxiliary),
            ("名詞", Noun),
            ("代名詞", Pronoun),
            ("動詞-非自立", LightVerb),
            ("動詞", Verb),
            ("形容詞", Adjective),
            ("形状詞-助動詞", Auxiliary),
            ("形状詞", AdjectivalNoun),
            ("副詞", Adverb),
            ("連体詞", Adnominal),
            ("接続詞", Conjunction),
            ("感動詞", Interjection),
            ("助詞", Particle),
            ("助動詞", Auxiliary),
            ("接頭辞", Prefix),
            ("接尾辞", Suffix),
            ("記号", Sign),
        ];
        by_prefix
            .iter()
            .find(|(prefix, _)| self.name.starts_with(prefix))
            .map_or(Symbol, |pair| pair.1)
    }

    /// Whether a common word of this group connects in a way of its own.
    pub fn is_grammatical(&self) -> bool {
        !matches!(self.pos(), Pos::ProperNoun | Pos::Numeral | Pos::AdjectivalNoun)
    }

    /// How closely a label's tag fits: from 0, another part of speech, to 3, the same group.
    pub fn fit(&self, label: &Group) -> u8 {
        let major = |name: &str| name.split('-').next().map(str::to_owned);
        if self == label {
            3
        } else if label.name.starts_with(&self.name) {
            2
        } else {
            u8::from(major(&self.name) == major(&label.name))
        }
    }
}

/// The classes. A class is a group, or one surface of a group.
#[derive(Default)]
pub struct Classes {
    pub groups: Vec<Group>,
    ids: HashMap<(Group, Vec<char>), Class>,
}

impl Classes {
    /// Adds a class, for a whole group if `surface` is empty.
    pub fn add(&mut self, group: &Group, surface: &[char]) {
        self.ids.entry((group.clone(), surface.to_vec())).or_insert_with(|| {
            self.groups.push(group.clone());
            Class(self.groups.len() as u16 - 1)
        });
    }

    pub fn of(&self, group: &Group, surface: &[char]) -> Class {
        let own = self.ids.get(&(group.clone(), surface.to_vec()));
        own.copied().unwrap_or_else(|| self.ids[&(group.clone(), Vec::new())])
    }

    pub fn group(&self, class: Class) -> &Group {
        &self.groups[usize::from(class.0)]
    }
}
