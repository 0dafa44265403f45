"""Walks through a formula in a looser notation, and writes it in the claim language.

It knows operands, brackets and products. Every other operator is copied, and left to the parser.
"""

import re
import unicodedata

from symbolic.inputs.dialects import OPERATORS, our_function
from symbolic.inputs.vocabulary import Vocabulary
from symbolic.language.names import GREEK, printed
from symbolic.language.shapes import SHAPES

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_PRIMES = {"'": 1, "′": 1, "’": 1, "″": 2, "‴": 3}
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_WORDS = ("and", "or", "not", "implies", "iff")

_LETTER = r"[^\W\d⁰¹²³⁴-⁹₀-₉]"
_WORD = rf"{_LETTER}(?:{_LETTER}|\d)*"
_NAME = re.compile(rf"{_WORD}(?:\.{_WORD})*")
_INSIDE_A_WORD = re.compile(rf"\w({_LETTER}|\d)")
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_SIGNS = sorted((*OPERATORS, "<=", ">=", "==", "!=", *"<>=+-*/^,"), key=len, reverse=True)
_OPERATOR = re.compile("|".join(map(re.escape, _SIGNS)) + rf"|({'|'.join(_WORDS)})\b")
_IS_SHAPE = re.compile(rf"is\s+(not\s+)?({'|'.join(SHAPES)})\s+in\s")
_SUPERSCRIPT = re.compile(r"⁻?[⁰¹²³⁴-⁹]+")
_ORDER = re.compile(r"([²³⁴-⁹])|\^\{?(\d)\}?")
# A star with no operand after it, as in "q* is increasing" or q^*/2.
_STAR = re.compile(r"\^\{?\*\}?|\*(?=$|[)\]|,/·²³^\[∂]|\s+(is\b|[<>=≤≥≠+−]))")
_INVERSE = re.compile(r"(Phi|Φ)\s*(⁻¹|(\^|\*\*)\s*(-1|\(-1\)|\{-1\}))")
_OUR_PRINT = re.compile(rf"[√−·∂≤≥≠²³′″]|\b{_IS_SHAPE.pattern}")


class Unreadable(Exception):
    pass


class Rewriter:
    """`doubt` names a guess that it made. Our own printed notation leaves little to guess."""

    def __init__(self, text: str, known: Vocabulary, latex: bool) -> None:
        text = re.sub(r"_\{(\w+)\}", r"_\1", unicodedata.normalize("NFC", text))
        self.text, self.at, self.doubt = _INVERSE.sub("Phi_inv", text), 0, ""
        self.symbols, self.functions = known.symbols, known.functions
        self.closed, self.latex = known.closed, latex
        self.printed = {unicodedata.normalize("NFC", k): name for k, name in known.printed.items()}
        self.as_printed = bool(_OUR_PRINT.search(text))
        self.product_ends = 0  # of the run of letters that is being read as a product

    def rewritten(self) -> str:
        return ", ".join(self._list(closing=""))

    def _take(self, pattern: re.Pattern[str] | str) -> re.Match[str] | None:
        """Move past the pattern if it comes next."""
        if found := re.compile(pattern).match(self.text, self.at):
            self.at = found.end()
        return found

    def _next(self) -> str:
        """The next character that is not a space."""
        self._take(r"\s+")
        return self.text[self.at : self.at + 1]

    def _list(self, closing: str) -> list[str]:
        """The formulas up to a closing bracket, which commas separate."""
        entries: list[str] = []
        parts: list[str] = []
        clause, after_operand = 0, False
        while not (self._next() == closing and (after_operand or closing != "|")):
            if after_operand and (shape := self._take(_IS_SHAPE)):
                subject = " ".join(parts[clause:])
                parts[clause:] = [f"{shape[1] or ''}{shape[2]}({subject}, {self._operand()})"]
            elif (after_operand or self._next() != "|") and (sign := self._take(_OPERATOR)):
                parts.append(self._operator(sign[0]))
                after_operand = False
                if parts[-1] == ",":
                    entries.append(" ".join(parts[:-1]))
                    parts = []
                if not parts or parts[-1] in _WORDS:
                    clause = len(parts)
            else:
                if after_operand:
                    self._judge_product(parts)
                    parts.append("*")
                parts.append(self._raised(self._operand()))
                after_operand = True
        self.at += len(closing)
        return [*entries, " ".join(parts)]

    def _operator(self, sign: str) -> str:
        if sign != "=":
            return OPERATORS.get(sign, sign)
        if not self.as_printed:
            self.doubt = "write == for equality, and <= or >= for a weak inequality"
        return "=="

    def _judge_product(self, before: list[str]) -> None:
        """Two operands meet. In 1/2x, e^2x and √2x, readers disagree on where the x belongs."""
        if self._next().isdigit() and not self.latex:
            raise Unreadable
        unclear = before[-2:-1] in (["/"], ["^"]) or re.search(r"√[\w.]+$", self.text[: self.at])
        spaced = self.text[self.at - 1].isspace()  # which we never print, and `sin x` has
        if unclear or spaced or not self.as_printed:
            self.doubt = "write * for every product"

    def _raised(self, base: str) -> str:
        if power := self._take(_SUPERSCRIPT):
            if self._take(r"[\d.]"):
                raise Unreadable
            return f"{base}^({power[0].translate(_RAISED)})"
        return base

    def _operand(self) -> str:
        self._next()
        if number := self._take(_NUMBER):
            return number[0]
        if bracket := self._take(r"[(\[{]"):
            return f"({', '.join(self._list(_CLOSING[bracket[0]]))})"
        if self._take(r"\|"):
            return f"abs({', '.join(self._list('|'))})"
        if self._take("√"):
            return f"sqrt({self._operand()})"
        if self._take("⁄"):
            return f"({self._operand()}/{self._operand()})"
        if self._take("∞"):
            return "inf"
        if places := self._take("(∂[₁-₉])+"):
            return self._partial([int(unicodedata.digit(n)) for n in places[0][1::2]])
        return self._derivative() if self._take("∂") else self._named()

    def _partial(self, places: list[int]) -> str:
        """∂₁∂₂F(x, y)."""
        if not (head := self._take(rf"({_WORD})\(")):
            raise Unreadable
        args = self._list(")")
        if max(places) > len(args):
            raise Unreadable
        orders = [places.count(n + 1) for n in range(len(args))]
        return f"{self._name(head[1])}{orders}({', '.join(args)})"

    def _derivative(self) -> str:
        """∂²f/∂x∂y, after its first ∂."""
        order, quantity, variables = self._order(), self._operand(), list[str]()
        if not self._take(r"\s*/"):
            raise Unreadable
        while len(variables) < order and self._take(r"\s*∂"):
            variable = self._operand()
            variables += [variable for _ in range(self._order())]
        if len(variables) != order:
            raise Unreadable
        return f"d({quantity}, {', '.join(variables)})"

    def _order(self) -> int:
        found = self._take(_ORDER)
        return int((found[1] or found[2]).translate(_RAISED)) if found else 1

    def _named(self) -> str:
        """A symbol, with its index; or a function, with its arguments."""
        start = self.at
        if not (found := _NAME.match(self.text, start)):
            raise Unreadable
        word = found[0]
        if longer := self._printed_at(start):
            word = longer
        elif start < self.product_ends - 1 and word[1:2] not in ("", "_") and word[1].isalpha():
            word = word[0]
        elif self._is_product(word):
            word, self.product_ends = word[0], found.end()
        self.at = start + len(word)
        name = self._name(word)
        if self._take(_STAR):
            name = self._name(f"{word}*") if f"{word}*" in self.printed else f"{name}_star"
        return self._applied(name)

    def _name(self, word: str) -> str:
        return self.printed.get(word) or {"Φ": "Phi", "φ": "phi"}.get(word, word)

    def _printed_at(self, start: int) -> str:
        """The longest printed name that starts here, and takes in the whole of the word."""
        word = _NAME.match(self.text, start)
        if word is None:
            return ""
        fits = (
            key
            for key in self.printed
            if self.text.startswith(key, start)
            and len(key) >= len(word[0])
            and not key.endswith("*")
            and not _INSIDE_A_WORD.match(self.text, start + len(key) - 1)
        )
        return max(fits, key=len, default="")

    def _is_product(self, word: str) -> bool:
        """Whether letters side by side, as in 2KD or λL, are a product and not one name."""
        stem = word.partition("_")[0]
        named = word in (*self.symbols, *self.functions, *GREEK, "inf", "ln") or our_function(word)
        if named or len(stem) < 2 or not stem.isalpha():
            return False
        if self.latex:
            return True
        if not self.as_printed or len(stem) > 5 or re.search(r"\w\s*\*\s*[\w(√]", self.text):
            return False
        letters = [*stem[:-1], word[len(stem) - 1 :]]
        if self.closed:
            last = self._is_symbol(letters[-1]) or self._printed_at(self.at + len(stem) - 1)
            applied = self._name(letters[-1]) in self.functions
            return all(map(self._is_symbol, letters[:-1])) and bool(last or applied)
        after_number = self.text[: self.at][-1:].isdigit()
        greek = any(x in GREEK.values() and (x.islower() or x == "Φ") for x in stem)
        return (after_number and len(stem) < 4) or greek or all(map(self._is_symbol, letters))

    def _is_symbol(self, word: str) -> bool:
        """Whether the model has it, or the text shows it on its own."""
        alone = re.search(rf"(?<!{_LETTER}){re.escape(word)}(?!{_LETTER}|[\d(])", self.text)
        known = word in self.printed or printed(word) in map(printed, self.symbols)
        return known or (bool(alone) and not self.closed)

    def _applied(self, name: str) -> str:
        if primes := self._take(f"[{''.join(_PRIMES)}]+"):
            name += "".join("'" for mark in primes[0] for _ in range(_PRIMES[mark]))
        ours = None if name in (*self.functions, *self.symbols) else our_function(name)
        if self._take(r"\["):
            args = self._list("]")
            if ours or (name == "D" and len(args) > 1 and name not in self.symbols):
                return _call(ours or "d", args, foreign=True)
            name += f"[{', '.join(args)}]"
            return f"{name}({', '.join(self._list(')'))})" if self._take(r"\(") else name
        if name in self.functions or ours or primes:
            if bracket := self._take(r"\s*([({])" if name != "d" else r"(\()"):
                return _call(ours or name, self._list(_CLOSING[bracket[1]]), foreign=bool(ours))
            if (ours or name in ("log", "exp", "sqrt")) and self._take(r"\s+(?=\w)(?!is\b)"):
                self.doubt = "put a function's argument in brackets"
                return f"{ours or name}({self._raised(self._operand())})"
        elif not self._is_symbol(name.partition("[")[0]) and self._take(r"\("):
            return f"{name}({', '.join(self._list(')'))})"  # The reader says that it is unknown.
        return name


def _call(name: str, args: list[str], foreign: bool) -> str:
    if foreign and name == "pow" and len(args) == 2:
        return f"(({args[0]})^({args[1]}))"
    if foreign and name in ("d", "integral"):
        # SymPy and Mathematica put a variable in brackets with its order, or with its ends.
        rest = [re.sub(r"^\((.*,.*)\)$", r"\1", arg).split(", ") for arg in args[1:]]
        args = args[:1]
        for arg in (arg for group in rest for arg in group):
            repeats = name == "d" and len(args) > 1 and re.fullmatch("[1-9]", arg)
            args += [args[-1] for _ in range(int(arg) - 1)] if repeats else [arg]
    return f"{name}({', '.join(args)})"
