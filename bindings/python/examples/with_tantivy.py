"""Searches Japanese documents with PyPI's tantivy: `python with_tantivy.py QUERY`.

It needs tantivy 0.27 or later. A query in double quotes is a phrase.
"""

import sys

import tantivy
from tantivy import Occur, Query
from tantivy_linky import Tokenizer

DOCUMENTS = [
    "東京都の人口は全国の一割を超える。",
    "京都の紅葉は十一月に見頃を迎える。",
    "関西国際空港は人工島にある。",
    "関西の空港には国際線が多い。",
]

tokenizer = Tokenizer(edition=3, synonyms=[["紅葉", "落ち葉"]])
schema = tantivy.SchemaBuilder().add_text_field("body", stored=True).build()
index = tantivy.Index(schema)

writer = index.writer()
for text in DOCUMENTS:
    # Stacked tokens share a position, so the morphemes of a phrase stay side by side.
    tokens = [
        tantivy.Token(it.text, it.position, it.start, it.end) for it in tokenizer.tokens(text)
    ]
    document = tantivy.Document()
    document.add_pre_tokenized_text("body", tantivy.PreTokenizedString(text, tokens))
    writer.add_document(document)
writer.commit()
index.reload()


def parse(typed: str) -> Query:
    """`index.parse_query` would cut the query with another tokenizer."""
    words = [it.text for it in tokenizer.tokens(typed) if it.kind == "morpheme"]
    if typed.startswith('"') and len(words) > 1:
        return Query.phrase_query(schema, "body", [*words])
    return Query.boolean_query(
        [
            (Occur.Should, Query.boost_query(Query.term_query(schema, "body", term), weight))
            for term, weight in tokenizer.query_terms(typed).items()
        ]
    )


searcher = index.searcher()
for score, address in searcher.search(parse(sys.argv[1]), 3).hits:
    print(f"{score:.2f} {searcher.doc(address)['body'][0]}")
