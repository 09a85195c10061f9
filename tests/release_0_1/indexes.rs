//! A program opens the index that it made before the upgrade.

use tantivy_linky::{LinkyTokenizer, UserWord};

use crate::common::fixture;
use crate::common::stored::{Result, reopen_and_add};

#[test]
fn an_index_of_the_default_tokenizer_is_fresh_and_takes_the_same_tokens() -> Result {
    reopen_and_add("edition-1/library", &LinkyTokenizer::default())
}

#[test]
fn an_index_with_user_words_is_fresh_and_takes_the_same_tokens() -> Result {
    let builder = LinkyTokenizer::builder()
        .user_dictionary(fixture("edition-1/words.csv"))
        .user_word(UserWord::new("冒険記録").parts(["冒険", "記録"]));
    reopen_and_add("edition-1/library-words", &builder.build()?)
}
