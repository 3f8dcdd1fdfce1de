"""Finds the clauses of a SPARQL query by its tokens, to put DIACHRON syntax around them."""

import re

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\n]*)
      | \"\"\"(?:\\.|[^\\])*?\"\"\" | '''(?:\\.|[^\\])*?'''
      | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*'
      | <[^<>"{}|^`\\\s]*>
      | [?$@]?(?:[\w:-]|\\.)+
      | \S""",
    re.VERBOSE | re.DOTALL,
)
_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")


class QueryText:
    def __init__(self, text: str):
        self.text = text
        self.tokens = [token for token in _TOKEN.finditer(text) if not token["comment"]]
        self.words = [token[0].upper() for token in self.tokens]
        start = next(index for index, word in enumerate(self.words) if word in _FORMS)
        self.form = self.words[start]
        has_template = self.words[start : start + 2] == ["CONSTRUCT", "{"]
        self.is_short_construct = self.form == "CONSTRUCT" and not has_template
        position = self._closing(start + 1) + 1 if has_template else start
        while self.words[position] != "{":
            position = (self._closing(position) if self.words[position] == "(" else position) + 1
        self.opening, self.closing = position, self._closing(position)

    def _closing(self, opening: int) -> int:
        depth = 0
        for index in range(opening, len(self.words)):
            depth += (self.words[index] in ("{", "(")) - (self.words[index] in ("}", ")"))
            if depth == 0:
                return index
        raise ValueError("a bracket is never closed")

    def _parts(self) -> tuple[str, str, str]:
        """The text before the WHERE clause, its group, and the text after it."""
        keyword = self.opening - (self.words[self.opening - 1] == "WHERE")
        start, end = self.tokens[self.opening].start(), self.tokens[self.closing].end()
        return self.text[: self.tokens[keyword].start()], self.text[start:end], self.text[end:]

    def has_word(self, *words: str) -> bool:
        return any(word in self.words for word in words)

    def dataset_clauses(self) -> list[str]:
        """The IRIs after FROM and FROM NAMED, which must be written in angle brackets."""
        starts = (index + 1 for index, word in enumerate(self.words) if word == "FROM")
        return [self.tokens[index + (self.words[index] == "NAMED")][0][1:-1] for index in starts]

    def with_clause(self, clause: str) -> str:
        head, group, tail = self._parts()
        return f"{head} {clause} WHERE {group}{tail}"

    def with_block(self, opening: str, after: str = "") -> str:
        head, group, tail = self._parts()
        template = group if self.is_short_construct else ""
        return f"{head}{template} WHERE {{ {opening} {group} {after} }}{tail}"

    def order(self) -> list[str] | None:
        """The variables that the outer ORDER BY mentions; None if there is no such clause."""
        if "ORDER" not in self.words[self.closing :]:
            return None
        tokens = self.tokens[self.words.index("ORDER", self.closing) :]
        return [token[0][1:] for token in tokens if token[0][0] in "?$"]
