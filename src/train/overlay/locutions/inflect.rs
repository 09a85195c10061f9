//! The forms that a locution takes in running text.
//!
//! A form ends where a morpheme does (貸さ of 貸さない). The commonest auxiliaries are listed as
//! well, since the analyser may take them into a kana word (かして).

use crate::text::Script;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conjugation {
    Godan,
    Ichidan,
    Suru,
    Kuru,
    Adjective,
    None,
}

/// Why a locution claims a form; the first wins. So 身につけ is 身につける, and not the
/// imperative of 身につく.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    DictionaryForm,
    Inflection,
    Uninflected,
    RareInflection,
    OtherParticle,
    Mined,
}

impl Conjugation {
    pub fn parse(name: &str) -> Option<Conjugation> {
        Some(match name {
            "godan" => Self::Godan,
            "ichidan" => Self::Ichidan,
            "suru" => Self::Suru,
            "kuru" => Self::Kuru,
            "adjective" => Self::Adjective,
            "none" => Self::None,
            _ => return None,
        })
    }
}

/// The kana of each godan row in the order a, i, u, e, o, then the past and the te form.
const ROWS: [&str; 9] = [
    "わ い う え お った って",
    "か き く け こ いた いて",
    "が ぎ ぐ げ ご いだ いで",
    "さ し す せ そ した して",
    "た ち つ て と った って",
    "な に ぬ ね の んだ んで",
    "ば び ぶ べ ぼ んだ んで",
    "ま み む め も んだ んで",
    "ら り る れ ろ った って",
];

fn rows() -> impl Iterator<Item = [&'static str; 7]> {
    ROWS.iter().filter_map(|row| Vec::from_iter(row.split(' ')).try_into().ok())
}

/// Every form of one spelling, with は, も or の in place of its particle too.
pub fn forms(spelling: &str, conjugation: Conjugation) -> Vec<(String, Claim)> {
    if conjugation == Conjugation::None {
        return vec![(spelling.to_owned(), Claim::Uninflected)];
    }
    let mut forms = inflections(spelling, conjugation);
    let rest = spelling.trim_start_matches(|c| Script::of(c) != Script::Hiragana);
    let noun = &spelling[..spelling.len() - rest.len()];
    let others: &[&str] = match rest.chars().next() {
        _ if noun.is_empty() => &[],
        Some('を') => &["は", "も"],
        Some('が') => &["は", "も", "の"],
        Some('に') => &["には", "にも"],
        _ => &[],
    };
    for particle in others {
        let varied = [noun, particle, &rest['を'.len_utf8()..]].concat();
        let inflected = inflections(&varied, conjugation).into_iter();
        forms.extend(inflected.map(|(form, _)| (form, Claim::OtherParticle)));
    }
    forms
}

fn inflections(spelling: &str, conjugation: Conjugation) -> Vec<(String, Claim)> {
    let mut forms = vec![(spelling.to_owned(), Claim::DictionaryForm)];
    let mut replace = |ending: &str, claim, endings: &str| {
        if let Some(stem) = spelling.strip_suffix(ending) {
            forms.extend(endings.split(',').map(|ending| (format!("{stem}{ending}"), claim)));
        }
    };
    let (common, rare) = (Claim::Inflection, Claim::RareInflection);
    match conjugation {
        Conjugation::Godan => {
            for [a, i, u, e, o, past, te] in rows() {
                let onbin = &past[.."た".len()];
                replace(u, common, &format!("{a},{a}ない,{a}ず,{i},{o}う,{onbin},{past},{te}"));
                replace(u, rare, &format!("{e},{e}る,{e}れ,{e}ば,{e}よ,{a}せ,{a}せる"));
            }
            for iku in ["行く", "いく", "逝く"] {
                let stem = iku.trim_end_matches('く');
                replace(iku, common, &format!("{stem}っ,{stem}った,{stem}って"));
            }
        }
        Conjugation::Ichidan => replace("る", common, ",た,て,ない,ず,れ,ろ,よ,よう"),
        Conjugation::Suru => {
            replace("する", common, "さ,し,した,して,しない,しよう,しろ,すれ,せず,せよ,せぬ");
        }
        Conjugation::Kuru => {
            replace("来る", common, "来,来れ,来い,来よう");
            replace("くる", common, "き,きた,きて,きます,くれ,こ,こない,こい,こよう");
        }
        Conjugation::Adjective => {
            let endings = "く,くて,かっ,かった,けれ,かろう,さ,き,そう,すぎ,すぎる,過ぎ,過ぎる";
            if spelling.ends_with("いい") && !spelling.ends_with("わいい") {
                for stem in ["よ", "良"] {
                    let all = format!("い,{endings}").replace(',', &format!(",{stem}"));
                    replace("いい", common, &format!("{stem}{all}"));
                }
            } else {
                replace("い", common, endings);
            }
            replace("ない", rare, "ず,ぬ,ん,ません,ありません");
            replace("無い", rare, "ありません");
            for [a, i, ..] in rows() {
                replace(&format!("{a}ない"), rare, &format!("{i}ません"));
            }
        }
        Conjugation::None => {}
    }
    forms
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forms_cover_inflections_and_particles() {
        for (spelling, conjugation, expected) in [
            ("手を打つ", Conjugation::Godan, "手を打た 手を打っ 手を打とう 手は打ち 手も打てる"),
            ("腹が立つ", Conjugation::Godan, "腹の立つ 腹が立って"),
            ("頭にくる", Conjugation::Kuru, "頭にき 頭にはこない"),
            ("歯が立たない", Conjugation::Adjective, "歯が立たず 歯が立ちません 歯が立たなかっ"),
            ("虫がいい", Conjugation::Adjective, "虫のいい 虫がよい 虫が良すぎる"),
        ] {
            let forms = forms(spelling, conjugation);
            for form in expected.split(' ') {
                assert!(forms.iter().any(|(made, _)| made == form), "{form}");
            }
        }
    }
}
