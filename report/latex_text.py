"""Any text as LaTeX that pdflatex can set with its standard fonts."""

import re
import unicodedata

from .tables import one_line

_SYMBOLS = {c: "\\" + c for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "`": "{`}",  # After ! or ? it would turn that upside down.
    '"': "''",
    **dict(zip("–—‘’“”„«»№", ("--", "---", "{`}", "'", "{``}", "''", ",,", "{``}", "''", "No."))),
    **{c: rf"{{\{name}}}" for c, name in zip("ßøØæÆœŒłŁı", "ss o O ae AE oe OE l L i".split())},
    **{
        c: f"${formula}$"
        for c, formula in zip(
            "°±×·−≤≥≈²³⌀", r"^\circ \pm \times \cdot - \le \ge \approx ^2 ^3 \oslash".split()
        )
    },
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc")
)
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
        "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(),
    )
)
_LATIN_OF = dict(
    zip(
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґўђјљњћџ",
        "a b v g d e e zh z i i k l m n o p r s t u f kh ts ch sh shch '' y ' e yu ya ye i yi g u "
        "dj j lj nj c dz".split(),
    )
)
_CYRILLIC = re.compile(f"([{''.join(_LATIN_OF)}{''.join(_LATIN_OF).upper()}]+)")


def escaped(text: str) -> str:
    """A character that the fonts lack is shown by its code point, as [U+952F]."""
    parts = _CYRILLIC.split(unicodedata.normalize("NFC", one_line(text)))
    return "".join(
        rf"\PlatecheckCyrillic{{{part}}}{{{_transliterated(part)}}}"
        if i % 2
        else "".join(map(_character, part))
        for i, part in enumerate(parts)
    )


def printed_width(text: str) -> float:
    """An upper bound on the width, in digits. Capitals and spelt-out characters are wider."""
    spelt = _CYRILLIC.sub(lambda word: _transliterated(word[0]), text)
    wide = sum(0.7 * (c.isupper() or c in "mw%@") for c in spelt)
    return (
        len(spelt) + wide + 0.3 * sum(not c.isascii() for c in text) + 8 * escaped(text).count("U+")
    )


def has_cyrillic(latex: str) -> bool:
    return bool(_CYRILLIC.search(latex))


def _transliterated(word: str) -> str:
    return "".join(_LATIN_OF.get(c) or _LATIN_OF[c.lower()].capitalize() for c in word)


def _character(c: str) -> str:
    if c in _SYMBOLS or c.isascii():
        return _SYMBOLS.get(c, c)
    plain = unicodedata.normalize("NFKD", c)
    base, mark = plain[0], plain[1:]
    if plain.isascii():
        return "".join(map(_character, plain))
    if plain in _GREEK:
        return f"$\\{_GREEK[plain]}$"
    if base.isascii() and base.isalpha() and mark in _ACCENTS:
        return f"\\{_ACCENTS[mark]}{{{base}}}"
    return f"{{[}}U+{ord(c):04X}{{]}}"
