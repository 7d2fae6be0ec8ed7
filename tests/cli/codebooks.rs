//! `train`, and `-D`.

use crate::sandbox::Sandbox;
use crate::test_data::log_lines;
use surprisal::{Codebook, Method, Options, compress};

fn trained() -> (Sandbox, Codebook) {
    let lines = log_lines(50, 1);
    let sandbox = Sandbox::with(&[("log", &lines.concat()), ("a", &log_lines(1, 2)[0])]);
    sandbox.run("train --lines -o book log").succeeds();
    (sandbox, Codebook::train(Method::Mix, lines).unwrap())
}

#[test]
fn a_trained_codebook_packs_and_unpacks() {
    let (sandbox, codebook) = trained();
    assert_eq!(sandbox.read("book"), codebook.as_bytes());
    sandbox.run("train -m huffman -o table log a").succeeds();
    let table = Codebook::train(Method::Huffman, ["log", "a"].map(|name| sandbox.read(name)));
    assert_eq!(sandbox.read("table"), table.unwrap().as_bytes());

    sandbox.run("pack -m mix -D book --model-memory 1M a").succeeds();
    let options = Options::from(&codebook).model_memory(1 << 20);
    assert_eq!(sandbox.read("a.sur"), compress(&sandbox.read("a"), options));
    assert_eq!(sandbox.run("unpack -c -D table -D book a.sur").succeeds(), sandbox.read("a"));
    sandbox.run("test -D book a.sur").succeeds();
}

#[test]
fn a_codebook_for_a_fast_method_shrinks_a_short_file() {
    let (sandbox, _) = trained();
    for method in [Method::Lz, Method::Auto] {
        sandbox.run(&format!("train --lines -m {method} -fo fast log")).succeeds();
        let codebook = Codebook::train(method, log_lines(50, 1)).unwrap();
        let wire = sandbox.run("pack -c -6 -D fast a").succeeds();
        assert_eq!(wire, compress(&sandbox.read("a"), Options::from(&codebook).level(6)));
        assert!(wire.len() < compress(&sandbox.read("a"), method).len(), "{method}");
        assert_eq!(sandbox.pipe("unpack -D fast", &wire).succeeds(), sandbox.read("a"));
    }
}

#[test]
fn each_mistake_is_explained_and_costs_no_file() {
    let (sandbox, codebook) = trained();
    sandbox.run("pack -D book a").succeeds();
    sandbox.run("unpack -o b a.sur").fails(&[&format!("{:08x}", codebook.id()), "-D"]);
    sandbox.run("unpack -o b -D log a.sur").fails(&["log", "surprisal train"]);
    sandbox.run("pack -o b -D absent a").fails(&["absent"]);
    sandbox.run("pack -o b -m rans -D book a").rejects_usage(&["mix", "rans"]);
    sandbox.run("pack -o b -m mix --model-memory 1K a").rejects_usage(&["256K"]);
    sandbox.run("train -m bwt -o b log").rejects_usage(&["bwt takes no codebook"]);
    sandbox.run("train -o b log absent").fails(&["absent"]);
    sandbox.pipe("train -o b", b"").fails(&["no content"]);
    for overwrite in
        ["train -o book log", "pack -f -D book -o book a", "unpack -f -D book -o book a.sur"]
    {
        sandbox.run(overwrite).fails(&["book"]);
    }
    assert_eq!(sandbox.read("book"), codebook.as_bytes());
    assert_eq!(sandbox.listing(), "a a.sur book log");
}
