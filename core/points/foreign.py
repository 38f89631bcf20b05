"""Recognises files that have numbers in rows, but are no lists of coordinates."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..errors import GaussKruegerError
from ..translation import tr, translatable

_RAW = translatable(
    "This is a raw {format} file from a total station or its controller, with observations "
    "rather than a list of coordinates. Export the points from the instrument or the survey "
    "software as CSV: name, easting, northing, height."
)
_RECEIVER = translatable(
    "This is a receiver's {format} log, not a list of coordinates. Export the points from the "
    "receiver's software as CSV or GPX."
)
_LAYER = translatable(
    "This is a {format} file, not a list of coordinates. Add it to QGIS as a layer, or export "
    "its points as CSV."
)
_DOCUMENT = translatable(
    "This is a {format} document, not a list of coordinates. Export the points as CSV."
)
_N = r"-?[\d.]*"
#: The name of a format, a line that only it has, and what to say.
_SIGNS = (
    ("Trimble DC", r"00..SC V\d", _RAW),
    ("Sokkia SDR", r"00..SDR\d|0[289](KI|TP|CO|F1|F2|MC)[ \w.-]{4,16}?[ \d-]+\.\d+ ", _RAW),
    ("Nikon", rf"CO,Nikon|(SS|SO|F1|F2|CP),[^,]*(,{_N}){{4,5}},\d\d:\d\d", _RAW),
    ("Nikon", r"ST,[^,]*,[^,]*,[^,]*,[^,]*,\d\.\d+(,\d{1,3}\.\d{4,5}){2}$", _RAW),
    ("RW5", r"JB,NM|MO,AD\d|(OC|SS|TR|BK|BD),OP[^,]*,(FP|BP|N )|(SP|GPS),PN[^,]*,(N |LA)", _RAW),
    ("Topcon GTS", rf"GTS-\d+ +v|(SD|HD|HV) +{_N},{_N}(,{_N})?$|UNITS +[MF],[DG]", _RAW),
    ("Topcon GTS", r"_['+].*_ ?[?(]", _RAW),
    ("Zeiss M5", r"For[ _]M5\|", _RAW),
    ("Geodimeter", r"3[78]=-?\d+\.\d+$|[789]=\d+\.\d+$", _RAW),
    ("Leica IDEX", r"\s*(THEODOLITE|POINTS? ?\(PointNo)", _RAW),
    ("FBK", r'(NEZ|NE SS) +\w+ +[\d.]+ +[\d.]+.* "|(AD|F1) VA +\w+ ', _RAW),
    ("NMEA", r".{0,40}\$(G[A-Z]|BD)(GGA|RMC|GLL|GSA|GSV|GNS|VTG|GST|ZDA|WPL|LLQ),", _RECEIVER),
    ("RINEX", r".{60}RINEX VERSION", _RECEIVER),
    ("DXF", r"\s*(\$ACADVER|ENTITIES)\s*$", _LAYER),
    ("SOSI", r"\.HODE", _LAYER),
    ("GeoJSON", r'\s*(\{.*)?"type" ?: ?"Feature', _LAYER),
    ("ESRI ASCII grid", r"(?i:[xy]llc(orner|enter) )", _LAYER),
    ("GPX", r"(<\?xml.*)?\s*<gpx\b", _LAYER),
    ("KML", r"(<\?xml.*)?\s*<kml\b", _LAYER),
    ("LandXML", r"(<\?xml.*)?\s*<LandXML\b", _DOCUMENT),
    ("XML", r"\s*<\?xml ", _DOCUMENT),
    ("HTML", r"(?i:\s*<(!doctype )?html)", _DOCUMENT),
    ("PDF", r"%PDF-", _DOCUMENT),
)


def refuse_foreign(lines: Sequence[str]) -> None:
    """Stop at a known format that is no point list, and say what to export instead."""
    starts = [line[:300].lstrip("\x02").rstrip() for line in lines]
    for name, sign, message in _SIGNS:
        if any(map(re.compile(sign).match, starts)):
            raise GaussKruegerError(tr(message, format=name))
