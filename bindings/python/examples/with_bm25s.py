"""Ranks Japanese documents with bm25s: `python with_bm25s.py QUERY`."""

import sys

import bm25s
from tantivy_linky import Tokenizer

DOCUMENTS = [
    "東京都の人口は全国の一割を超える。",
    "京都の紅葉は十一月に見頃を迎える。",
    "引っ越しで困っていた友人に手を貸した。",
    "図書館は本を貸すほか、手作りの講座も開く。",
]

tokenizer = Tokenizer(edition=3)
retriever = bm25s.BM25()
retriever.index(tokenizer.terms_batch(DOCUMENTS), show_progress=False)

query = tokenizer.terms(sys.argv[1])
[numbers], [scores] = retriever.retrieve([query], k=3, show_progress=False)
for number, score in zip(numbers, scores):
    if score > 0:
        print(f"{score:.2f} {DOCUMENTS[number]}")
