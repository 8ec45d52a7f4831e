"""Makes engine/Core/Results/countries.txt, the outlines from which reports draw maps by country or region.

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
    python3 outlines.py package /usr/share/iso-codes/json/iso_3166-1.json > countries.txt

The package holds Natural Earth as TopoJSON, by numeric code. Debian's iso-codes gives the codes of three letters.
"""
import json
import math
import sys
from pathlib import Path
from typing import Any

Point = tuple[float, float]
Line = list[Point]

HEADER = """\
# Format 1. Made by tools/CountryOutlines from Natural Earth 4.1.0 (public domain), simplified and without Antarctica.
# Each line has an ISO 3166 code, a name, and an SVG path in the Equal Earth projection, parted by tabs."""

# The length of the equator on the map, and how far an outline may stray, in the map's units.
WIDTH = 1600
TOLERANCE = 0.9

# A smaller island is left out, and a smaller country becomes a dot. In square units, each of about 600 km2.
SMALLEST_AREA = 4
DOT = "M{x} {y}m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0z"

# The map is then cut in the Bering Strait, which leaves Russia and Fiji whole.
CENTRAL_MERIDIAN = 11.5

# Areas that have no numeric code, under the codes of the World Bank's statistics.
CODES_BY_NAME = {"Kosovo": "XKX", "Somaliland": "SOM", "N. Cyprus": "CYP"}


def equal_earth(longitude: float, latitude: float) -> Point:
    """Savric, Patterson and Jenny (2019), from the middle of the map and with y pointing south."""
    a1, a2, a3, a4 = 1.340264, -0.081106, 0.000893, 0.003796
    theta = math.asin(math.sqrt(3) / 2 * math.sin(math.radians(latitude)))
    slope = a1 + 3 * a2 * theta**2 + 7 * a3 * theta**6 + 9 * a4 * theta**8
    x = 2 / math.sqrt(3) * math.radians(longitude - CENTRAL_MERIDIAN) * math.cos(theta) / slope
    y = a1 * theta + a2 * theta**3 + a3 * theta**7 + a4 * theta**9
    scale = WIDTH * math.sqrt(3) * a1 / (4 * math.pi)
    return scale * x, -scale * y


def decode(arc: list[list[int]], transform: Any) -> Line:
    """TopoJSON stores each point as whole steps from the one before."""
    (x_step, y_step), (west, south) = transform["scale"], transform["translate"]
    points = []
    x = y = 0
    for dx, dy in arc:
        x += dx
        y += dy
        points.append((west + x * x_step, south + y * y_step))
    return points


def unwrap(line: Line, near: float) -> Line:
    """Removes the jumps of 360 degrees where a line crosses the date line."""
    points = []
    for longitude, latitude in line:
        near = longitude + 360 * round((near - longitude) / 360)
        points.append((near, latitude))
    return points


def distance_to_chord(point: Point, start: Point, end: Point) -> float:
    length = math.dist(start, end)
    if length == 0:
        return math.dist(point, start)
    return abs((end[0] - start[0]) * (point[1] - start[1]) - (end[1] - start[1]) * (point[0] - start[0])) / length


def simplify(line: Line) -> Line:
    """Douglas and Peucker (1973)."""
    distances = [distance_to_chord(point, line[0], line[-1]) for point in line]
    farthest = distances.index(max(distances))
    if distances[farthest] <= TOLERANCE:
        return [line[0], line[-1]]
    return simplify(line[:farthest + 1])[:-1] + simplify(line[farthest:])


def project_ring(indices: list[int], arcs: list[Line]) -> Line:
    """Each arc is simplified by itself, so that neighbors keep the same border."""
    lines: list[Line] = []
    for index in indices:
        arc = arcs[index] if index >= 0 else arcs[~index][::-1]
        lines.append(unwrap(arc, near=lines[-1][-1][0] if lines else arc[0][0]))

    longitudes = [longitude for line in lines for longitude, _ in line]
    middle = (min(longitudes) + max(longitudes)) / 2
    shift = 360 * round((CENTRAL_MERIDIAN - middle) / 360)
    projected = [[equal_earth(longitude + shift, latitude) for longitude, latitude in line] for line in lines]
    return [point for line in projected for point in simplify(line)[1:]]


def area(ring: Line) -> float:
    return abs(sum(a[0] * b[1] - b[0] * a[1] for a, b in zip(ring, ring[1:] + ring[:1]))) / 2


def path_of(rings: list[Line]) -> str:
    large = [ring for ring in rings if area(ring) >= SMALLEST_AREA]
    if not large:
        x, y = max(rings, key=area)[0]
        return DOT.format(x=round(x), y=round(y))

    path = ""
    for ring in large:
        points = [(round(x), round(y)) for x, y in ring]
        steps = [f"{b[0] - a[0]} {b[1] - a[1]}" for a, b in zip(points, points[1:]) if a != b]
        path += f"M{points[0][0]} {points[0][1]}l{' '.join(steps)}z"
    return path.replace(" -", "-")


def read_countries(file: Path, codes: dict[str, str]) -> dict[str, list[Line]]:
    """The rings of each country, by its code of three letters."""
    topology = json.loads(file.read_text(encoding="utf-8"))
    arcs = [decode(arc, topology["transform"]) for arc in topology["arcs"]]
    rings: dict[str, list[Line]] = {}
    for shape in topology["objects"]["countries"]["geometries"]:
        code = codes.get(shape.get("id")) or CODES_BY_NAME.get(shape["properties"]["name"])
        if code is not None and code != "ATA":
            polygons = shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]
            rings.setdefault(code, []).extend(project_ring(ring, arcs) for polygon in polygons for ring in polygon)
    return rings


def main(atlas: Path, iso_codes: Path) -> None:
    standard = json.loads(iso_codes.read_text(encoding="utf-8"))["3166-1"]
    codes = {entry["numeric"]: entry["alpha_3"] for entry in standard}
    names = {entry["alpha_3"]: entry.get("common_name", entry["name"]) for entry in standard} | {"XKX": "Kosovo"}

    # The finer file only adds the few that the coarser one lacks, such as Tuvalu.
    finer = read_countries(atlas / "countries-10m.json", codes)
    countries = finer | read_countries(atlas / "countries-50m.json", codes)
    lines = [f"{code}\t{names[code]}\t{path_of(rings)}" for code, rings in sorted(countries.items())]
    sys.stdout.buffer.write("\n".join([HEADER, *lines, ""]).encode())


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
