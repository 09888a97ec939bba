//! What `info` says of extraordinary vertices, and what other weights there do to a shape.

use crate::support::*;

fn with_weight(weight: f64) -> String {
    format!("icosahedron --off none --set mesh.vertex_weights=[{{valence=5,weight={weight}}}]")
}

#[test]
fn info_gives_the_spectrum_and_the_result_of_reifs_test() {
    let folder = Folder::new();
    let [own, spiked] = ["icosahedron".into(), with_weight(0.9)]
        .map(|input: String| folder.json(&format!("info {input}"))["extraordinary_vertices"][0].clone());
    let is_near = |found: &serde_json::Value, known: f64| (found.as_f64().unwrap() - known).abs() < 1e-6;
    assert!(own["valence"] == 5 && own["vertices"] == 12 && own["is_c1"] == true && own["curvature"] == "bounded");
    assert!(is_near(&own["subdominant"], 0.452_254) && is_near(&own["curvature_ratio"], 1.0), "{own}");
    assert!(is_near(&own["spectrum"][1][0][0], 0.452_254) && is_near(&own["weight"], 0.579_534), "{own}");
    assert!(spiked["is_c1"] == false && is_near(&spiked["subsubdominant"], 0.525), "{spiked}");
    assert!(is_near(&spiked["c1_weights"][0], -0.077_254) && is_near(&spiked["c1_weights"][1], 0.827_254));
    assert!(folder.run("info spike").contains("they make a spike"));
}

#[test]
fn a_weight_moves_the_limit_of_its_vertices_and_can_be_animated() {
    let folder = Folder::new();
    let radius = |input: &str| folder.export(&format!("{input} --depth 0")).points[0].norm();
    // The limit is between a vertex and the mean of its ring, which is about 1/√5 as far from the centre.
    let known = |weight: f64| 1f64.hypot(1.618) * (0.375 + (1.0 - weight) / 5f64.sqrt()) / (1.375 - weight);
    for weight in [-0.3, 0.4, 1.1] {
        assert!((radius(&with_weight(weight)) / known(weight) - 1.0).abs() < 1e-4, "{weight}");
    }
    assert!((radius("spike --time 4") / known(0.58) - 1.0).abs() < 1e-4);
    assert!(folder.export("spike --depth 4").closed_volumes().is_some());
}

#[test]
fn a_weight_that_diverges_is_refused_at_its_line_with_the_range() {
    let folder = Folder::new();
    let scene = std::fs::read_to_string(own("scenes/spike.toml")).unwrap();
    folder.write("a.toml", scene.split("[timeline]").next().unwrap().replace("weight = 1.0", "weight = 1.5"));
    assert_refused(
        &mut folder.limitset("info a.toml"),
        &["a.toml", "8", "diverges", "between -0.625 and 1.375", "0.827254"],
    );
    let absent = "render icosahedron --size 32x32 -o a.png --set mesh.vertex_weights=[{valence=7,weight=0.5}]";
    assert!(folder.messages(absent).contains("no smooth vertex has valence 7"));
}
