//! What the fuzz targets share.

use tantivy_linky::{Edition, LinkyTokenizer};

pub const EDITIONS: [Edition; 3] = [Edition::V1, Edition::V2, Edition::V3];

/// Japanese pieces, which random bytes would seldom spell.
const PIECES: &str = "関西国際空港|東京都|京都|高校|手を貸した|山田太郎|さん|の|が|を|し|た|。|、|　|㍿|ｶﾞ|ﾞ|゛|ゝ|々|ー|\
    コ-ヒ-|ヴァ|テスト|てをうつ|地球温段化|二十|万|一|・|髙|𩸽|👍🏽|\u{3099}|\u{301}|\u{323}|\u{FE0F}|\u{200D}|한|ﷺ|İ|”| OR |text:|C++|\
    予\n算|議 事 録|羅《ら》|(株)|う回路|降り|すごーーい|⻑|getUser|令和|6年|4月|丁目|番|条|第|分の|円|℃|午後|時|お|ササキ|とうきょう|\
    りクエスト|スマホ| AND | NOT |（|）| -|year:|meta.|[1 TO 9]|en:|ō";

/// The bytes as text, with a Japanese piece for each that is not valid UTF-8.
pub fn text(bytes: &[u8]) -> String {
    let pieces = Vec::from_iter(PIECES.split('|'));
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| pieces[usize::from(byte) % pieces.len()]));
    }
    text
}

/// Checks what tantivy relies on in the tokens of a text.
pub fn check_tokens(tokenizer: &mut LinkyTokenizer, text: &str) {
    let tokens: Vec<_> = tokenizer.tokens(text).collect();
    for stack in tokens.chunk_by(|a, b| a.position == b.position) {
        for (i, token) in stack.iter().enumerate() {
            assert!(!token.text.is_empty() && !text[token.start..token.end].is_empty());
            assert!(stack[..i].iter().all(|other| other.text != token.text));
        }
    }
    assert!(tokens.is_sorted_by_key(|token| token.position));
    assert!(tokens.is_sorted_by_key(|token| token.start));
    assert!(tokenizer.analyze(text).all(|word| !word.surface.is_empty()));
    assert_eq!(
        tokens,
        tokenizer.clone().tokens(text).collect::<Vec<_>>(),
        "the caches changed the tokens"
    );
}
