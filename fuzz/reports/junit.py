"""JUnit XML, which CI servers show as a list of tests."""

from collections.abc import Iterable, Mapping, Sequence
from xml.etree import ElementTree

from capdom.errors import printable
from fuzz.findings import Finding
from invariants.reports.verdicts import trace_text

Messages = Mapping[str, Sequence[str]]  # for each test


def junit_xml(kind: str, tests: Sequence[str], failed: Messages, undecided: Messages, found: Iterable[Finding]) -> str:
    """Undecided is an error, not a skip: it is never a pass."""
    failures = [finding.failure for finding in found]
    totals = {"tests": len(tests), "failures": len(failed), "errors": len(undecided.keys() - failed.keys())}
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", {key: str(count) for key, count in totals.items()}, name="capdom")
    for key in tests:
        case = ElementTree.SubElement(suite, "testcase", classname=f"capdom.{kind}", name=key)
        if messages := [printable(text) for text in failed.get(key) or undecided.get(key, [])]:
            tag = "failure" if key in failed else "error"
            traces = (trace_text(key, failure.outcome) for failure in failures if failure.id == key)
            ElementTree.SubElement(case, tag, message=messages[0]).text = "\n".join((*messages, *filter(None, traces)))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="unicode", xml_declaration=True) + "\n"
