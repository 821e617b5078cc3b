use serde_json::{Value, json};

use crate::{assert_refused, layer, rows, shapes};

const SQUARE: &str = "[0 0,1 0,1 1,0 1,0 0]";

#[test]
fn overpass_s_xml_may_put_the_coordinates_on_the_ways() {
    let nd = |(x, y): &(u32, u32)| format!(r#"<nd lat="{y}" lon="{x}"/>"#);
    let [south, north] = [[(0, 0), (1, 0), (1, 1)], [(0, 0), (0, 1), (1, 1)]]
        .map(|corners| corners.iter().map(nd).collect::<String>());
    let street = format!(r#"<way id="1">{south}<nd ref="9"/><tag k="highway" v="path"/></way>"#);
    let text = format!(
        r#"<osm>{street}{street}
           <way id="2"><center lat="5" lon="6"/><nd ref="8"/><tag k="building" v="hut"/></way>
           <relation id="3"><tag k="building" v="yes"/><tag k="type" v="multipolygon"/>
             <member type="way" ref="4" role="outer">{south}</member>
             <member type="way" ref="5" role="outer">{north}</member></relation></osm>"#
    );
    let streets = layer("a.osm:streets", text.clone());
    assert_eq!(shapes(&streets), ["(0 0,1 0,1 1)"]);
    assert_eq!(rows(&streets.table), ["id=way/1 highway=path"]);
    assert_eq!(shapes(&layer("a.osm:buildings", text)), [SQUARE, "6 5"]);
}

#[test]
fn overpass_s_json_is_read_with_nodes_or_with_geometry() {
    let corners = [(0, 0), (1, 0), (1, 1), (0, 1)];
    let node = |(id, (x, y))| json!({ "type": "node", "id": id, "lat": y, "lon": x });
    let mut elements: Vec<Value> = corners.into_iter().enumerate().map(node).collect();
    let geometry = json!([{ "lat": 2, "lon": 1 }, { "lat": 4, "lon": 3 }, null]);
    elements.extend([
        json!({ "type": "way", "id": 1, "nodes": [0, 1, 2, 3, 0], "tags": { "building": "yes" } }),
        json!({ "type": "way", "id": 2, "nodes": [7, 8, 9], "geometry": geometry,
                "tags": { "highway": "path", "name": "Café" } }),
    ]);
    let mut file = json!({ "generator": "Overpass API", "elements": elements });
    let streets = layer("a.json:streets", file.to_string());
    assert_eq!(shapes(&streets), ["(1 2,3 4)"]);
    assert_eq!(rows(&streets.table), ["id=way/2 name=Café highway=path"]);
    assert_eq!(shapes(&layer("a.json:buildings", file.to_string())), [SQUARE]);
    file["remark"] = "runtime error: Query timed out".into();
    assert_refused("a.json", file.to_string(), "incomplete");
}
