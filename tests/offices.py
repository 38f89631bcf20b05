"""Makes point lists as the offices of many countries write them, and reads them back."""

import random
from functools import cache, partial
from typing import NamedTuple

from support import crs

from gauss_krueger.core.crs.frames import GridFrame
from gauss_krueger.core.points.area import Area
from gauss_krueger.core.points.choices import Choices
from gauss_krueger.core.points.placing import Placing
from gauss_krueger.core.points.reader import PointList, open_text
from gauss_krueger.ui.adapters.crs.regions import area_of_use, mistake_in
from gauss_krueger.ui.adapters.crs.systems import frame_of


class Office(NamedTuple):
    code: int
    place: tuple
    encoding: str
    #: For name, easting, northing, height, code, accuracy of the height, and antenna height.
    titles: str
    note: str
    #: Whether the area of the CRS cannot tell the order of two bare numbers.
    needs_order: bool = False


def _offices(text):
    for line in text.strip().split("\n"):
        code, x, y, z, encoding, titles, note, *flag = line.split("|")
        yield Office(int(code), (float(x), float(y), float(z)), encoding, titles, note, bool(flag))


OFFICES = list(
    _offices("""
25832|527324|5794517|72|cp1252|Punkt;Rechtswert;Hochwert;Höhe;Art;Genauigkeit Höhe;Antennenhöhe|Zaun
31468|4468500|5333700|519|cp1252|PktNr;Y;X;H;Code;sH;Zielhöhe|Grenzstein Süd
31256|2345|341234|171|cp1252|Punktnummer;Y;X;Höhe;Code;Fehler Höhe;Instrumentenhöhe|Mast
31255|-21540|295800|430|utf-8|Nr;Rechts;Hoch;Z;Code;dZ;Stabhöhe|Kanal
2056|2600120|1199800|540|cp1252|No;E;N;Altitude;Code;Précision alt;Hauteur antenne|borne à côté
28407|7413200|6181500|150|cp1251|Точка;Y;X;Отметка;Код;СКП высоты;Высота антенны|столб
32637|413200|6178500|150|cp866|Номер;Восток;Север;Высота;Код;Точность высоты;Высота вехи|опора
4547|460661|3087430|55|gbk|点号;Y坐标;X坐标;高程;编码;高程精度;天线高|控制点
4527|39603953|4319189|8|utf-8|点名;东坐标;北坐标;正常高;代码;高程中误差;仪器高|井盖
25830|440290|4474250|655|cp1252|Punto;X;Y;Cota;Código;Precisión altura;Altura antena|mojón
32719|346000|6297000|560|utf-8|Vértice;Este;Norte;Elevación;Código;Error cota;Altura jalón|árbol
2154|652400|6862000|35|cp1252|N°;X;Y;Z;Code;Écart Z;Hauteur canne|clôture
31983|333200|7394600|760|cp1252|Ponto;E (m);N (m);Altitude;Código;Desvio H;Altura da antena|poço
3763|-87300|-106100|90|cp1252|Ponto;Este;Norte;Cota;Código;Precisão cota;Altura bastão|muro|?
3003|1514800|5034500|122|cp1252|Punto;Est;Nord;Quota;Codice;Precisione quota;Altezza antenna|più
2178|7500300|5788400|110|cp1250|Nr;Y;X;Wysokość;Kod;Błąd wysokości;Wysokość anteny|słup
5514|-742800|-1043000|200|cp1250|Číslo;Y;X;Výška;Kód;Přesnost výšky;Výška antény|kříž
23700|650300|239800|110|cp1250|Pont;Kelet;Észak;Magasság;Kód;Pontosság;Antennamagasság|kőoszlop fű|?
5255|465357|4307527|1042|cp1254|Nokta;Sağa;Yukarı;Yükseklik;Kod;Kot hatası;Anten yüksekliği|ağaç
3006|674000|6580800|28|cp1252|Punkt;Öst;Norr;Höjd;Kod;Osäkerhet höjd;Antennhöjd|dike
5110|114500|1213300|23|cp1252|Punkt;Øst;Nord;Høyde;Kode;Nøyaktighet høyde;Antennehøyde|kum
3067|385600|6672100|15|cp1252|Piste;Itä;Pohjoinen;Korkeus;Koodi;Tarkkuus;Antennin korkeus|pyykki
28992|121400|487300|2|cp1252|Puntnr;X;Y;Hoogte NAP;Code;Nauwkeurigheid Z;Antennehoogte|put
6677|-7300|-35400|4|cp932|点名;東距;北距;標高;コード;標高誤差;アンテナ高|マンホール|?
2100|476300|4202900|95|cp1253|Α/Α;X;Y;Υψόμετρο;Κωδικός;σH;Ύψος κεραίας|όριο
27700|406588|533928|310|utf-8|Pt;Easting;Northing;Level;Code;Height Quality;Pole Ht|fence post|?
28356|334900|6252300|20|utf-8|Point ID;East;North;RL;Code;Vt Prec;Target Height|iron pin
2263|988200|211900|45|utf-8|P;Easting;Northing;Elev;Desc;VRMS;Rod Height|MH|?
""")
)


@cache
def _placed(code):
    grid = crs(f"EPSG:{code}")
    return grid, frame_of(grid), area_of_use(grid)


class Result(NamedTuple):
    points: list
    names: list
    values: list
    rejects: dict
    notes: str
    warnings: list


def read(path, data, code, encoding="utf-8", mixed=False, **choices):
    """Write a list and read it with the core. A point is (x, y, z), with None for no height."""
    path.write_bytes(data.encode(encoding))
    grid, frame, box = _placed(code)
    area = Area(frame, box, mixed)
    explain = [partial(mistake_in, grid)] if isinstance(frame, GridFrame) else []
    placing = Placing(area, *explain)
    found = PointList(open_text(str(path), area.angles), placing, Choices(**choices))
    points, values, rejects = [], [], {}
    for batch in found.batches():
        heights = [point.z if point.z == point.z else None for point in batch.points]
        points += zip(batch.x.tolist(), batch.y.tolist(), heights)
        values += [point.values for point in batch.points]
        rejects.update({row.line: why for row, why in batch.rejects})
    notes = " ".join(placing.notes.infos + placing.notes.warnings)
    return Result(points, found.layout.names, values, rejects, notes, placing.notes.warnings)


#: P name, E, N, Z height, C numeric code, A accuracy, R antenna height, D description.
ORDERS = "PEN PNE PENZ PNEZ PENZD PNEZD ENZ NEZ PCENZ PCNEZ PENC PNECZ PENZA PENA PENRZ PENZC PDNEZ"


class Made(NamedTuple):
    text: str
    points: list
    order: str
    has_header: bool


def make_list(office, seed):
    """Return a list of random columns, separator, names and length."""
    chance = random.Random(f"{office.code} {seed}")
    order, count = chance.choice(ORDERS.split()), chance.choice([1, 2, 4, 4, 7, 40])
    separator, mark = chance.choice([",.", ";,", ";.", "\t.", "\t,", " .", " ,", "#.", "#,"])
    name = chance.choice(["{n}", "P{n}", "{big}", "12.{n:02d}", "{random}", "BM-{n}"])
    titles = dict(zip("PENZCAR", office.titles.split(";")), D="Info")
    has_header = chance.random() < 0.5
    (x, y, z), points = office.place, []
    rows = [[titles[column] for column in order]] if has_header else []
    for n in range(1, count + 1):
        x, y = round(x + chance.uniform(10, 60), 3), round(y + chance.uniform(-50, 50), 3)
        z = round(abs(z + chance.uniform(-1.5, 1.5)) + 0.2, 3)
        numbers = {"E": x, "N": y, "Z": z, "A": chance.uniform(0.01, 0.04)}
        numbers["R"] = chance.choice([1.8, 2])
        cells = {key: f"{value:.3f}".replace(".", mark) for key, value in numbers.items()}
        cells["P"] = name.format(n=n, big=500_100 + n, random=chance.randrange(1, 9000))
        cells |= {"C": str(chance.choice([118, 210, 210, 345, 8250])), "D": office.note}
        if separator == " " and order[-1] != "D":
            cells["D"] = office.note.replace(" ", "_")
        rows.append([cells[column] for column in order])
        points.append((x, y, z if "Z" in order else None))
    if separator == "#":  # aligned
        lines = ["".join(f"{cell:>22}" for cell in row) for row in rows]
    elif separator == " ":
        lines = [
            " ".join(f'"{c}"' if " " in c and c != office.note else c for c in r) for r in rows
        ]
    else:
        lines = [separator.join(row) for row in rows]
    if chance.random() < 0.2:
        lines.insert(
            0, chance.choice(["Survey of the north field", "Job 4711 2024", "Los 3 Teil B"])
        )
    return Made("\r\n".join(lines) + "\r\n", points, order, has_header)
