"""The least that each algorithm needs to run. Everything else stays at its default."""

from pyproj import Transformer
from support import Run, box, layer, raster

POINT, LINE, AREA = "PointZ(15 50 1)", "LineString(15 50,16 50)", f"Polygon({box(15, 50, 16, 51)})"


def sample_parameters(name, folder):
    """Yield parameters for each kind of input that gives other output fields."""
    shared = {"EXTENT": "15,15.1,50,50.1 [EPSG:4326]", "SOURCE_CRS": "EPSG:32633"}
    if name == "importpoints":
        (folder / "list.csv").write_text("1,410720,5655798,100,oak")
        yield {**shared, "INPUT": str(folder / "list.csv")}
    elif name == "reprojectraster":
        path = raster(folder / "in.tif", "EPSG:4326", (15, 1, 0, 50, 0, -1), [[[1.0]]])
        yield {**shared, "INPUT": path}
    elif name == "fitgrid":
        path = saved(control_points(), folder / "control.gpkg")
        yield {"INPUT": path, "EASTING_FIELD": "e", "NORTHING_FIELD": "n"}
    else:
        kinds = {"factors": [POINT, LINE, AREA], "reducelines": [LINE], "designgrid": [AREA]}
        for number, wkt in enumerate(kinds.get(name, ["Point(15 50)"])):
            yield {**shared, "INPUT": saved(layer([wkt]), folder / f"{name}{number}.gpkg")}


def control_points():
    lon, lat = [15, 15.1, 15.1, 15], [50, 50, 50.1, 50.1]
    easting, northing = Transformer.from_crs(4326, 32633, always_xy=True).transform(lon, lat)
    return layer([f"Point({x} {y})" for x, y in zip(lon, lat)], e=easting, n=northing)


def saved(source, path):
    return Run("native:savefeatures", INPUT=source, OUTPUT=str(path)).results["OUTPUT"]
