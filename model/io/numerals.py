"""Numbers as people type them: decimal commas, digit groups and fractions."""

import re
import unicodedata

from ..errors import InputError
from ..messages import Message

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_FRACTION = re.compile(r"([-+]?)(?:(\d+)[ -])?(\d+)/(\d+)(?![\d.,])", re.ASCII)
_DECIMAL = re.compile(
    r"([-+]?)(\d{1,3}(?:[ ']\d{3}(?!\d))+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)"
    r"(?:[eEdD]([-+]?\d+)| ?[*x] ?10\^([-+]?\d+))?",
    re.ASCII,
)


class AmbiguousNumber(InputError):
    """A number such as "1,200", whose comma could be a decimal mark or could group digits."""


def tidy(text: str) -> str:
    """The text with plain spaces, minus signs, powers and products for typographic ones."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda m: "^" + m[0].translate(_SUPERSCRIPTS), text)
    text = re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text)
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("″", '"'))
    for odd, plain in (("−–", "-"), ("·×⋅∙", "*"), ("⁄", "/"), ("’", "'"), ("\u200b\ufeff", "")):
        text = re.sub(f"[{odd}]", plain, text)
    return " ".join(text.split())


def split_number(text: str, decimal_comma: bool = False) -> tuple[float, str]:
    """The number at the start of a text from `tidy`, and the text that follows the number."""
    if found := _FRACTION.match(text):
        sign, whole, top, bottom = found.groups()
        if not int(bottom):
            raise InputError("", Message.error("quantities.divides_by_zero", text=text))
        value = int(whole or 0) + int(top) / int(bottom)
    elif found := _DECIMAL.match(text):
        sign, digits, exponent, power = found.groups()
        value = float(f"{_plain_digits(digits, decimal_comma)}e{exponent or power or 0}")
    else:
        raise InputError("", Message.error("quantities.no_number", text=text))
    return (-value if sign == "-" else value), text[found.end() :].strip()


def _plain_digits(digits: str, decimal_comma: bool) -> str:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits) and not decimal_comma:
        problem = Message.error(
            "quantities.ambiguous_number",
            text=digits,
            as_thousands=digits.replace(",", ""),
            as_decimal=digits.replace(",", "."),
        )
        raise AmbiguousNumber("", problem)
    digits = re.sub("[ ']", "", digits)
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?", digits):
        return digits.replace(".", "").replace(",", ".")
    raise InputError("", Message.error("quantities.not_a_number", text=digits))


def is_number(cell: str) -> bool:
    """Whether a cell from `tidy` is a number, which may be complex or have a unit."""
    return bool(
        re.fullmatch(r"[-+]?[.,]?\d(?!/[a-z])[-+\d.,/' eEdD*x^]*(?:[ij]| ?[^\s\d]{1,7})?", cell)
    ) and not re.fullmatch(r"\d+(st|nd|rd|th)", cell)


def last_digit(text: str) -> float:
    """The size of a printed number's last digit."""
    found = re.match(r"[-+]?\d*(?:[.,](\d*))?(?:[eEdD]([-+]?\d{1,3}))?", text)
    return 10.0 ** (min(int(found[2] or 0), 300) - len(found[1] or "")) if found else 1.0
