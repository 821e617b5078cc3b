use gsp_formats::{Contents, Graph, Options, graphml, node_link};

use crate::rows;

#[test]
fn a_graph_reads_back_though_nodes_and_edges_share_a_title() {
    let mut graph = Graph::new("node", "edge");
    graph.facts.push_attribute("name", "<Town & \"country\">").unwrap();
    for id in ["a<", "b"] {
        graph.nodes.start_row(1);
        graph.nodes.push_attribute("id", id).unwrap();
        graph.nodes.push_attribute("name", "Río").unwrap();
    }
    graph.edges.start_row(1);
    for (title, text) in [("from", "a<"), ("to", "b"), ("name", "1.5")] {
        graph.edges.push_attribute(title, text).unwrap();
    }
    let tables = |graph: &Graph| [&graph.facts, &graph.nodes, &graph.edges].map(rows);
    for file in [graphml::write(&graph), node_link::write(&graph)] {
        let contents = gsp_formats::read("a".as_ref(), file, Options::default(), &mut Vec::new());
        let Ok(Contents::Graph(again)) = contents else { panic!("{contents:?}") };
        assert_eq!(tables(&again), tables(&graph));
    }
}
