use gsp_io::{Input, Reader};

use crate::{assert_noted, assert_refused, links, need, read};

/// Reads `text` with choices such as `from=a to=b`.
fn read_with(choices: &str, name: &str, text: &str) -> Result<Input, String> {
    let mut reader = Reader::new();
    for (role, title) in choices.split(' ').filter_map(|choice| choice.split_once('=')) {
        reader.column(role, title);
    }
    reader.parse(name, text).map_err(|error| error.to_string())
}

#[test]
fn ids_tell_apart_ends_of_one_name() {
    let table =
        "from_name,to_name,from_id,to_id,cost\nMill,Port,1,2,5\nPort,Mill,2,3,6\nMill,Mill,3,1,7\n";
    let input = read("a.csv", table);
    assert_eq!(links(&input), "Mill-Port 5, Port-Mill (3) 6, Mill (3)-Mill 7");
    let by_name = read_with("from=from_name to=to_name", "a.csv", table).unwrap();
    assert_eq!(by_name.instance().node_count(), 2);
}

#[test]
fn ends_are_known_as_power_tools_title_them() {
    for text in [
        "name,bus0,bus1,x,r,s_nom,length\nL1,A,B,0.3,0.02,500,90\n",
        "bus2,bus1,bus0,length\nC,B,A,90\n",
        "Bus1,Bus2,Length\nA,B,90\n",
        "InputID,TargetID,Distance\nA,B,90\n",
        "source,start_node,end_node,length\nsurvey,A,B,90\n",
        "u,v,destination,length\nA,B,Paris,90\n",
        "from_name,from_id,to_id,to_name,length\nA,1,2,B,90\n",
        "name,from_bus,to_bus,length_km,r_ohm_per_km\nL1,A,B,90,0.2\n",
    ] {
        assert_eq!(links(&read("a.csv", text)), "A-B 90", "{text}");
    }
    let bare = read("a.csv", "node0,node1,5\nnode1,node2,6\n");
    assert_eq!(links(&bare), "node0-node1 5, node1-node2 6");
}

#[test]
fn rows_may_place_their_ends() {
    let named = "from,to,from_lat,from_lon,to_lat,to_lon\nA,B,0,30,0,31\nB,C,0,31,1,31\n";
    assert_eq!(links(&read("a.csv", named)), "A-B 111.19508, B-C 111.19508");
    assert_refused("a.csv", named.replace("C,0,31", "C,0,35"), &["row 3", "\"B\""]);
    assert_eq!(links(&read("a.csv", "x1,y1,x2,y2\n0,0,3,4\n3,4,3,0\n")), "0 0-3 4 5, 3 4-3 0 4");
    assert_eq!(links(&read("a.csv", "id,X_deg,Y_deg\n1,30,0\n2,31,0\n")), "1-2 111.19508");
}

#[test]
fn a_city_that_sites_share_is_not_their_name() {
    for titles in ["Adresse,Stadt", "Hospital,City"] {
        assert_eq!(links(&read("a.csv", format!("{titles},x,y\nA,Ulm,0,0\nB,Ulm,0,1\n"))), "A-B 1");
    }
}

#[test]
fn an_id_and_a_name_may_share_any_prefix() {
    assert_eq!(links(&read("a.csv", "school_id,school_name,x,y\n1,A,0,0\n2,B,0,1\n")), "A-B 1");
}

#[test]
fn a_status_says_which_links_exist() {
    let text = "from,to,km,Line status\nA,B,1,Operational\nB,C,2,in_service\n\
                C,D,3,Under construction\nD,E,4,planned\n";
    assert_eq!(links(&read("a.csv", text)), "A-B 1!, B-C 2!, C-D 3, D-E 4");
    assert_noted(&read("a.csv", text), "2 of 4");
    let priced = read_with("existing=", "a.csv", text).unwrap();
    assert_eq!(links(&priced), "A-B 1, B-C 2, C-D 3, D-E 4");
    assert_eq!(
        links(&read("a.csv", "from,to,km,status\nA,B,1,rejected\nB,C,2,approved\n")),
        "B-C 2"
    );
    assert_refused(
        "a.csv",
        text.replace("Line", "Paving"),
        &["--column existing=\"Paving status\""],
    );
    assert_refused("a.csv", "from,to,km,status\nA,B,1,Active\n", &["--column existing=status"]);
    assert_eq!(links(&read("a.csv", "from,to,km,type\nA,B,1,active\n")), "A-B 1");
    assert_refused(
        "a.csv",
        text.replace("planned", "dismantled"),
        &["row 5", "--column existing="],
    );
}

#[test]
fn words_are_no_levels() {
    let text = "name,UTM_X,UTM_Y,connectivity\nA,0,0,Yes\nB,3,4,No\nC,0,1,Yes\n";
    assert!(!read("a.csv", text).states_requirements());
    assert_eq!(need(&read("a.csv", text.replace("connectivity", "required")), "A", "C"), 1);
    let marked = read_with("terminal=connectivity", "a.csv", text).unwrap();
    assert_eq!([need(&marked, "A", "C"), need(&marked, "A", "B")], [1, 0]);

    let digits = text.replace("Yes", "1").replace("No", "0");
    assert_noted(&read("a.csv", digits.clone()), "--column paths=");
    let refusal = Reader::new().paths(1).parse("a.csv", &*digits).unwrap_err().to_string();
    assert!(refusal.contains("--column paths=connectivity"), "{refusal}");
    assert!(!read_with("paths=", "a.csv", &digits).unwrap().states_requirements());
    assert_refused("a.csv", text.replace("No", "2"), &["row 2", "Yes", "--column paths="]);
}

#[test]
fn the_user_gives_columns_their_roles() {
    let text = "Survey\nhere;there;from;outlay;km\nA;B;2019;7;1\n";
    assert_refused("a.csv", text, &["row 2", "\"here\", \"there\"", "--column from="]);
    let input = read_with("from=HERE to=there cost=outlay", "a.csv", text).unwrap();
    assert_eq!(links(&input), "A-B 7");
    let unpriced = read_with("cost=", "a.csv", "from,to,cost,km\nA,B,7,1\n").unwrap();
    assert_eq!(links(&unpriced), "A-B 1");
    let sites = "name,lat,lon,e,n\nA,1,1,0,0\nB,2,2,3,4\n";
    assert_eq!(links(&read_with("x=e y=n", "a.csv", sites).unwrap()), "A-B 5");
    let graph =
        "graph [ node [ id 1 tier 2 ] node [ id 2 tier 3 ] edge [ source 1 target 2 w 1 ] ]";
    assert_eq!(need(&read_with("paths=tier", "a.gml", graph).unwrap(), "1", "2"), 2);
}

#[test]
fn a_choice_without_effect_is_refused() {
    for (choice, says) in [
        ("existing=biult", "\"from\", \"to\", \"cost\", \"built\""),
        ("form=from", "the roles are"),
        ("lat=cost", "does not apply"),
    ] {
        let text = "from,to,cost,built,km\nA,B,1,no,2\n";
        let error = read_with(choice, "a.csv", text).unwrap_err();
        assert!(error.contains(says), "{error}");
    }
}

#[test]
fn a_limit_on_a_pair_is_not_passed_over() {
    let mut reader = Reader::new();
    reader
        .provide("pairs.csv", b"from,to,paths,max_route\nA,B,1,600km\n")
        .requirements("pairs.csv");
    let refusal = reader.parse("a.csv", "from,to,km\nA,B,700\n").unwrap_err().to_string();
    assert!(refusal.contains("belongs to a site"), "{refusal}");
    assert!(reader.column("max_route", "").parse("a.csv", "from,to,km\nA,B,700\n").is_ok());
}
