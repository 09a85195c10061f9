"""A LangChain retriever with metadata filters: `python with_langchain.py QUESTION`."""

import sys
import tempfile
from typing import Any

from langchain_core.documents import Document
from langchain_core.retrievers import BaseRetriever
from tantivy_linky import Filter, Index


class LinkyRetriever(BaseRetriever):
    """A document's metadata are its fields. `invoke(query, filter=...)` narrows its own filter."""

    index: Index
    k: int = 4
    filter: Filter | None = None

    def add_documents(self, documents: list[Document]) -> None:
        """Each needs an id, and replaces any earlier document with that id."""
        with self.index:
            for document in documents:
                self.index.add(document.id or "", document.page_content, fields=document.metadata)

    def _get_relevant_documents(
        self, query: str, *, filter: Filter | None = None, **_: Any
    ) -> list[Document]:
        filters = [it for it in (self.filter, filter) if it is not None]
        # A question is passed on by a program, so nothing in it is an operator.
        hits = self.index.search(query, self.k, filter={"$and": filters}, plain=True)
        return [Document(hit.text, id=hit.id, metadata=hit.fields) for hit in hits]


RULES = [
    Document("有給休暇は入社の半年後から取れる。", id="a", metadata={"部署": "人事", "年": 2021}),
    Document("有給休暇は入社した日から取れる。", id="b", metadata={"部署": "人事", "年": 2024}),
    Document("休暇の間も経費は申請できる。", id="c", metadata={"部署": "経理", "年": 2024}),
    Document("通勤手当は毎月支給する。", id="d", metadata={"部署": "人事", "年": 2024}),
]

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        retriever = LinkyRetriever(index=Index(folder), filter={"部署": "人事"})
        retriever.add_documents(RULES)
        for found in retriever.invoke(sys.argv[1], filter={"年": {"$gte": 2023}}):
            print(found.id, found.page_content, found.metadata)
