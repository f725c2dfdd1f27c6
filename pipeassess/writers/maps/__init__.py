"""map.geojson and map.kml: the route, the digs and the items for review."""
