"""For each line of standard input, tokenizes the lines of a file and prints the number of tokens.

No morpheme becomes a Python object, so nearly all the time is that of Sudachi's Rust code.
"""

import sys
from pathlib import Path

from sudachipy import Dictionary, SplitMode


def main() -> None:
    texts = Path(sys.argv[1]).read_text(encoding="utf-8").split("\n")
    tokenizer = Dictionary(dict="small").tokenizer(SplitMode.A, fields={"normalized_form"})
    morphemes = tokenizer.tokenize("")
    for _ in sys.stdin:
        print(sum(len(tokenizer.tokenize(text, out=morphemes)) for text in texts), flush=True)


if __name__ == "__main__":
    main()
