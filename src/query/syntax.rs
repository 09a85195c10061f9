//! The search-box syntax: spaces, quotes, `-word`, `OR` and `field:word`. Every string is valid.

/// A run of text without spaces, or a quotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Piece<'a, F> {
    pub field: Option<F>,
    pub text: &'a str,
    pub is_quoted: bool,
    pub is_excluded: bool,
    /// Whether the input ends with it, so that the user may still be typing it.
    pub is_open: bool,
}

impl<F> Piece<'_, F> {
    /// Whether it is taken as written, and never respelled.
    pub fn is_literal(&self) -> bool {
        self.is_quoted || self.is_excluded
    }

    /// Where the text lies in the input that it was cut from.
    pub fn range_byte(&self, input: &str) -> std::ops::Range<usize> {
        let start = self.text.as_ptr().addr() - input.as_ptr().addr();
        start..start + self.text.len()
    }
}

const QUOTES: [char; 6] = ['"', '“', '”', '＂', '〝', '〟'];

/// Splits the input into groups of pieces joined by `OR`. `field` knows the fields' names.
pub fn parse<'a, F>(input: &'a str, field: impl Fn(&str) -> Option<F>) -> Vec<Vec<Piece<'a, F>>> {
    let mut groups = Vec::<Vec<Piece<F>>>::new();
    let (mut rest, mut after_or, mut after_space) = (input.trim_start(), false, true);
    while !rest.is_empty() {
        let (piece, tail) = next_piece(rest, after_space, &field);
        rest = tail.trim_start();
        after_space = rest.len() < tail.len();
        let is_bare = !piece.is_literal() && piece.field.is_none();
        let open_group = groups.last_mut().filter(|group| !group[0].is_excluded);
        let is_or = is_bare && matches!(piece.text, "OR" | "ＯＲ") && open_group.is_some();
        match open_group {
            _ if is_or => {}
            Some(group) if after_or && !piece.is_excluded => group.push(piece),
            _ => groups.push(vec![piece]),
        }
        after_or = is_or;
    }
    groups
}

fn next_piece<'a, F>(
    input: &'a str,
    after_space: bool,
    field: impl Fn(&str) -> Option<F>,
) -> (Piece<'a, F>, &'a str) {
    let word_end =
        |s: &str| s.find(|c: char| c.is_whitespace() || QUOTES.contains(&c)).unwrap_or(s.len());
    let negated = input.strip_prefix(['-', '－', '−']).filter(|_| after_space);
    let mut rest = negated.unwrap_or(input);
    let named = rest[..word_end(rest)]
        .split_once([':', '：'])
        .and_then(|(name, word)| Some((field(name)?, &rest[word_end(rest) - word.len()..])));
    let field = named.map(|(field, word)| {
        rest = word;
        field
    });
    let quoted = rest.strip_prefix(QUOTES);
    let (text, tail) = match quoted {
        Some(inside) => inside.split_once(QUOTES).unwrap_or((inside, "")),
        None => rest.split_at(word_end(rest)),
    };
    let is_open = tail.is_empty() && quoted.is_none();
    (
        Piece { field, text, is_quoted: quoted.is_some(), is_excluded: negated.is_some(), is_open },
        tail,
    )
}

#[cfg(test)]
mod tests {
    fn outline(input: &str) -> String {
        let piece = |piece: &super::Piece<&str>| {
            let (minus, quote) =
                (["", "-"][piece.is_excluded as usize], ["", "'"][piece.is_quoted as usize]);
            format!("{minus}{}{quote}{}{quote}", piece.field.unwrap_or(""), piece.text)
        };
        let groups = super::parse(input, |name| (name == "title").then_some("@"));
        let group = |group: &Vec<_>| group.iter().map(piece).collect::<Vec<_>>().join("|");
        groups.iter().map(group).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn reads_operators_and_takes_the_rest_as_text() {
        assert_eq!(outline("　京都　“紅葉 名所”の －混雑"), "京都 '紅葉 名所' の -混雑");
        assert_eq!(outline("犬 OR 猫 OR title:鳥 餌"), "犬|猫|@鳥 餌");
        assert_eq!(outline("-title：\"a b\" 12:30 e-mail"), "-@'a b' 12:30 e-mail");
        assert_eq!(outline("OR \"open"), "OR 'open'");
        assert_eq!(outline("犬 OR -猫"), "犬 -猫");
    }
}
