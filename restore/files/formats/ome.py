"""The XML of an OME-TIFF, amended so that it describes the file that is written from it."""

from collections.abc import Sequence
from uuid import uuid4
from xml.dom import minidom
from xml.parsers.expat import ExpatError

_ACROSS_AND_DOWN = (("SizeX", "SizeY"), ("PhysicalSizeX", "PhysicalSizeY"), ("PhysicalSizeXUnit", "PhysicalSizeYUnit"))


class UnusableError(Exception):
    """The XML cannot describe a file on its own. The message says why."""


def for_copy(xml: str, kept: Sequence[int], sideways: bool) -> str:
    """The XML for a little-endian file of any name that holds the pages `kept`, perhaps turned on their side."""
    try:
        document = minidom.parseString(xml)
        links = _all(document, "UUID")
        files = {(link.getAttribute("FileName"), link.firstChild and link.firstChild.nodeValue) for link in links}
        if len(files) > 1 or not _all(document, "Pixels"):
            raise UnusableError("it belongs to a set of several files")
        for link in links:
            _remove(link)
        _all(document, "OME")[0].setAttribute("UUID", uuid4().urn)
        numbers = {old: new for new, old in enumerate(kept)}
        for image in _all(document, "Image"):
            _renumber(image, numbers)
    except (ExpatError, ValueError, IndexError):
        raise UnusableError("it is damaged") from None
    for pixels in _all(document, "Pixels"):
        if pixels.hasAttribute("BigEndian"):
            pixels.setAttribute("BigEndian", "false")
        if pixels.getAttribute("Type") == "bit":
            _retype(pixels, "uint8")
        if sideways:
            _transpose(pixels)
    return document.toxml("UTF-8").decode()


def for_floats(xml: str) -> str:
    """The XML for the same pages in single precision."""
    document = minidom.parseString(xml)
    for pixels in _all(document, "Pixels"):
        _retype(pixels, "float")
    return document.toxml("UTF-8").decode()


def _all(parent: minidom.Document | minidom.Element, name: str) -> list[minidom.Element]:
    return list(parent.getElementsByTagNameNS("*", name))


def _remove(element: minidom.Element) -> None:
    assert element.parentNode
    element.parentNode.removeChild(element)


def _renumber(image: minidom.Element, numbers: dict[int, int]) -> None:
    """Point an image at its pages' new places. One whose pages were left out is a thumbnail, and goes too."""
    blocks = [(block, int(block.getAttribute("IFD"))) for block in _all(image, "TiffData") if block.hasAttribute("IFD")]
    if blocks and not any(page in numbers for _, page in blocks):
        _remove(image)
        return
    for block, page in blocks:
        block.setAttribute("IFD", str(numbers.get(page, page)))


def _retype(pixels: minidom.Element, name: str) -> None:
    pixels.setAttribute("Type", name)
    if pixels.hasAttribute("SignificantBits"):
        pixels.removeAttribute("SignificantBits")


def _transpose(pixels: minidom.Element) -> None:
    for names in _ACROSS_AND_DOWN:
        for name, value in zip(names, [pixels.getAttribute(name) for name in reversed(names)], strict=True):
            if value:
                pixels.setAttribute(name, value)
            elif pixels.hasAttribute(name):
                pixels.removeAttribute(name)
