"""A result as JUnit XML. Only what was judged and agreed is a passed test."""

import os
import re
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..model import InputError, PlatecheckError
from ..model.errors import Argument
from ..model.messages import Message
from .document import Check, Document

_AGREED = ("pass", "buckled", "known difference")


def _checks(document: Document) -> Iterator[Check]:
    yield from document.checks
    reasons = "\n".join([document.headline, *document.remarks])
    is_agreed = document.verdict is None or document.verdict in _AGREED
    yield Check(
        document.analysis, "overall", document.verdict, document.headline if is_agreed else reasons
    )


def _text(text: str) -> str:
    """The text without the characters that XML cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def junit(document: Document) -> str:
    suites = Element("testsuites")
    name = f"platecheck {document.analysis} {document.data['title']}".strip()
    suite = SubElement(suites, "testsuite", name=_text(name))
    counts = dict.fromkeys(("tests", "failures", "errors", "skipped"), 0)
    for group, subject, verdict, message in _checks(document):
        case = SubElement(suite, "testcase", classname=_text(group), name=_text(subject))
        counts["tests"] += 1
        if verdict is None:
            counts["skipped"] += 1
            SubElement(case, "skipped", message=_text(f"Nothing is judged. {message}"))
        elif verdict not in _AGREED:
            tag = "error" if verdict == "error" else "failure"
            counts[f"{tag}s"] += 1
            reason = _text(f"{verdict}: {message}")
            # Jenkins shows the attribute, and GitLab only the element's text.
            SubElement(case, tag, type=verdict, message=reason.partition("\n")[0]).text = reason
    SubElement(suite, "system-out").text = _text("\n".join(document.remarks))
    for element in (suites, suite):
        element.attrib |= {key: str(count) for key, count in counts.items()}
    indent(suites)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(suites, encoding="unicode")}\n'


def require_writable(path: Path, inputs: Iterable[Path]) -> None:
    if path.is_dir():
        raise InputError(Argument("junit"), Message.error("report.junit_is_folder"), str(path))
    if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        problem = Message.error("report.junit_is_input")
        raise InputError(Argument("junit"), problem, str(path))


def save(text: str, path: Path) -> None:
    """Write the whole file, or leave the old one as it was."""
    partial = path.with_name(f".partial-{uuid.uuid4().hex[:12]}.xml")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_text(text, encoding="utf-8")
        os.replace(partial, path)
    except OSError as error:
        reason = error.strerror or str(error)
        raise PlatecheckError(
            Message.error("report.cannot_write", file=path, reason=reason)
        ) from None
    finally:
        with suppress(OSError):
            partial.unlink()
