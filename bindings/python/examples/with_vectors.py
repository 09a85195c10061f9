"""Fuses this package's ranking with a sentence encoder's: `python with_vectors.py QUERY`.

It needs `pip install sentence-transformers`, which downloads the model (470 MB) on first use.
"""

import sys
from tempfile import TemporaryDirectory

from sentence_transformers import SentenceTransformer
from tantivy_linky import Index

MODEL = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
# What a cosine counts for, against 1 for the best score by words.
VECTOR_WEIGHT = 1.2
# How many documents each ranking offers.
CANDIDATES = 100

DOCUMENTS = {
    "tokyo": "東京都の人口は全国の一割を超える。",
    "kyoto": "京都の紅葉は十一月に見頃を迎える。",
    "fever": "発熱が続くときは、内科を受診してください。",
    "battery": "電池は、背面のふたを開けて交換します。",
    "recall": "お知らせ。昨年の秋に出荷したQZ-4471は、販売店で無償で点検し、部品を取り替えます。",
    "models": "新製品はQZ-4417とQX-4477です。",
}


class FusedSearch:
    def __init__(self, index: Index, encoder: SentenceTransformer, texts: dict[str, str]) -> None:
        with index:
            for id, text in texts.items():
                index.add(id=id, text=text)
        self.index, self.encoder, self.ids = index, encoder, list(texts)
        self.vectors = encoder.encode(list(texts.values()), normalize_embeddings=True)

    def search(self, query: str, limit: int = 3) -> list[tuple[str, float]]:
        """The best ids, each with `score / best score + VECTOR_WEIGHT * cosine`.

        A sum keeps how far ahead a document is, which a fusion of ranks loses.
        """
        hits = self.index.search(query, CANDIDATES, match="any", plain=True)
        by_words = {hit.id: hit.score / hits[0].score for hit in hits}
        # With many documents, a vector index finds the nearest, and gives the hits' cosines.
        vector = self.encoder.encode(query, normalize_embeddings=True)
        cosines = dict(zip(self.ids, (self.vectors @ vector).tolist()))
        nearest = sorted(cosines, key=cosines.__getitem__, reverse=True)[:CANDIDATES]
        fused = {
            id: by_words.get(id, 0.0) + VECTOR_WEIGHT * cosines[id] for id in [*by_words, *nearest]
        }
        return sorted(fused.items(), key=lambda it: it[1], reverse=True)[:limit]


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python with_vectors.py QUERY")
    with TemporaryDirectory() as folder:
        search = FusedSearch(Index(folder), SentenceTransformer(MODEL), DOCUMENTS)
        for id, score in search.search(sys.argv[1]):
            print(f"{score:.2f} {DOCUMENTS[id]}")
