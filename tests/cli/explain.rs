//! `explain` tells the truth about any input, and no input becomes markup.

use crate::sandbox::{Ran, Sandbox, number_after};
use crate::test_data::{log_lines, random, skewed, text};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use surprisal::Method;

fn ramp() -> Vec<u8> {
    (0..10_000_u32).flat_map(|step| (70_000 + 3 * step + step * step % 5).to_le_bytes()).collect()
}

fn page_in(sandbox: &Sandbox) -> String {
    String::from_utf8(sandbox.read("page.html")).unwrap()
}

/// The rows of the summary's table: two entropies, and at least one for each method.
fn rows(summary: &str) -> Vec<&str> {
    let table = summary.lines().skip_while(|line| !line.contains("bits a byte"));
    let rows: Vec<_> =
        table.take_while(|line| !line.starts_with('~')).filter(|line| line.contains('%')).collect();
    assert!(rows.len() >= 2 + Method::ALL.len(), "{summary}");
    rows
}

/// Speeds differ from run to run.
fn without_speeds(page: &str) -> String {
    let parts = page.split("class=\"speed");
    parts.map(|part| &part[part.find('<').unwrap()..]).collect()
}

#[test]
fn the_summary_has_the_entropies_and_each_methods_real_size() {
    let summary = Sandbox::with(&[]).run("explain --text abracadabra").prints();
    assert!(summary.starts_with("\"abracadabra\": 11 bytes, 5 distinct values\n"), "{summary}");
    assert_eq!(number_after(&summary, "entropy, order 0", 0), 2.040);
    // Only `a` has a choice of successor: four of the ten pairs, at 1.5 bits.
    assert_eq!(number_after(&summary, "entropy, order 1", 0), 0.600);
    assert!(summary.contains("leave it as it is"), "{summary}");
    assert!(summary.contains("The smallest frame takes") && !summary.contains("300"), "{summary}");

    let content = text(10_000, 1);
    let summary = Sandbox::with(&[]).pipe("explain", &content).prints();
    for &method in Method::ALL {
        let size = surprisal::compress(&content, method).len();
        assert_eq!(number_after(&summary, &method.to_string(), 1), size as f64);
    }
}

#[test]
fn the_recommended_command_runs_in_a_shell_and_gives_the_size_shown() {
    let name = "-it's $HOME; *.txt";
    let sandbox = Sandbox::with(&[(name, &text(10_000, 1))]);
    let summary = Ran::of(sandbox.command("explain --").arg(name)).prints();
    let advice: Vec<_> =
        summary.lines().filter_map(|line| line.split_once(" surprisal pack ")).collect();
    assert!(advice.len() >= 3 && advice[0].0.starts_with("Balanced:"), "{summary}");
    assert!(advice[0].1.starts_with("-- "), "the first is not the default: {summary}");
    for (_, args) in advice {
        Ran::of(&mut sandbox.shell(&format!("$S pack -f {args}"))).succeeds();
        let flags = args.split("-- ").next().unwrap().trim();
        let row = flags.strip_prefix("-m ").map_or(format!("auto {flags}"), str::to_owned);
        let size = sandbox.read(format!("{name}.sur")).len() as f64;
        assert_eq!(number_after(&summary, row.trim(), 1), size, "{args}");
    }
}

#[test]
fn a_sentence_says_why_the_input_compresses() {
    let log = log_lines(300, 1).concat();
    for (content, reason) in [
        (&log[..], "because it repeats itself"),
        (&skewed(20_000, 1), "because some byte values are more common"),
        (&ramp(), "because it is an array of numbers"),
        (&[7; 5000], "because it is one byte repeated"),
        (&random(5000, 1), "because its bytes look random"),
        (b"abracadabra", "too short"),
        (b"", "It is empty"),
    ] {
        let sandbox = Sandbox::with(&[]);
        let summary = sandbox.pipe("explain -o page.html", content).prints();
        assert!(summary.lines().nth(1).unwrap().contains(reason), "{summary}");
        assert!(page_in(&sandbox).contains(reason));
    }
}

#[test]
fn each_size_has_two_speeds_beside_it() {
    let summary = Sandbox::with(&[]).pipe("explain", &text(10_000, 1)).prints();
    assert!(summary.contains("pack MB/s  unpack MB/s"), "{summary}");
    for method in Method::ALL {
        for column in [3, 4] {
            assert!(number_after(&summary, &method.to_string(), column).is_finite());
        }
    }
    assert!(number_after(&summary, "stored", 4) > 0.0, "{summary}");
}

#[test]
fn the_page_starts_with_the_surprise_and_steps_through_real_text() {
    for (content, first_steps) in [
        ("\u{feff}\r\n\r\n=======\n      <A title>\n", "<span>&lt;</span><span>A</span>"),
        ("\0\0binary", "<span>00</span><span>00</span>"),
        ("\n\n", r"<span>\n</span><span>\n</span>"),
    ] {
        let page = Sandbox::with(&[]).pipe("explain -o -", content.as_bytes()).prints();
        assert!(page.contains("<main><section id=\"surprise\">"));
        assert!(page.contains(&format!("id=\"tape\">{first_steps}")), "{content:?}");
    }
}

#[test]
fn a_tiny_input_is_shown_in_bits_without_a_bar_for_each_method() {
    let page = Sandbox::with(&[]).run("explain --text abracadabra -o -").prints();
    let sizes = page.split("<section").find(|part| part.starts_with(" id=\"sizes\"")).unwrap();
    assert_eq!(sizes.matches("class=\"bar\"").count(), 3);
    assert!(["88 bits", "23 bits", "22.4 bits"].iter().all(|bits| sizes.contains(bits)), "{sizes}");
}

#[test]
fn explain_and_bench_show_the_librarys_choice() {
    let sandbox = Sandbox::with(&[("ramp", &ramp()), ("log", &log_lines(300, 1).concat())]);
    for (name, method) in [("ramp", "numbers"), ("log", "lz")] {
        let summary = sandbox.run(&format!("explain {name}")).prints();
        assert!(summary.contains(&format!("here chooses {method}.")), "{summary}");
        // A lower level would not make `numbers` any faster.
        assert_eq!(summary.contains("pack -1 "), method == "lz", "{summary}");
        let page = sandbox.run(&format!("explain {name} -o -")).prints();
        assert!(page.contains(&format!("<title>{method}, from 0</title>")), "{name}");
        let table = sandbox.run(&format!("bench -m auto {name}")).prints();
        assert!(table.contains(&format!("chose {method}\n")), "{table}");
        for row in ["auto", "auto -1", "auto -9"] {
            assert_eq!(number_after(&table, row, 0), number_after(&summary, row, 1));
        }
    }
    assert!(sandbox.run("bench -m huffman ramp").prints().contains("\nhuffman -t auto "));
}

#[test]
fn each_byte_is_shaded_by_its_cost_under_mix() {
    let content = "né né né né\n".as_bytes();
    let page = Sandbox::with(&[]).pipe("explain -o -", content).prints();
    let (_, shaded) = page.split_once("class=\"shaded\"").unwrap();
    let titles = shaded.split("title=\"").skip(1).map(|rest| rest.split_once(" bits").unwrap().0);
    let mut costs = surprisal::surprisals(content).into_iter().map(f64::from);
    let expected = "né né né né\n"
        .chars()
        .map(|character| format!("{:.2}", costs.by_ref().take(character.len_utf8()).sum::<f64>()));
    assert_eq!(titles.collect::<Vec<_>>(), expected.collect::<Vec<_>>());
}

#[test]
fn content_that_is_no_text_is_shaded_in_hexadecimal() {
    let page = |content: &[u8]| Sandbox::with(&[]).pipe("explain -o -", content).prints();
    let binary = page(b"\n\0\xff\x01A");
    assert!(["in hexadecimal", ">0a</span><span", ">41<"].iter().all(|part| binary.contains(part)));
    assert!(!page(b"Un caf\xe9 cr\xe8me, s'il vous pla\xeet.\r\n").contains("in hexadecimal"));
}

#[test]
fn names_and_content_stay_text() {
    let name = OsStr::from_bytes(b"<img src=x>\x1b[2J\".txt");
    let sandbox = Sandbox::with(&[]);
    sandbox.write(name, &b"</script><img src=x>\xff\x1b\0".repeat(100));
    let summary = Ran::of(sandbox.command("explain -o page.html").arg(name)).prints();
    assert!(summary.starts_with(r#"<img src=x>\x1b[2J".txt: "#), "{summary}");
    let page = page_in(&sandbox);
    for shown in [&summary, &page] {
        assert!(shown.chars().all(|character| character == '\n' || !character.is_control()));
    }
    assert!(page.contains(r"<h1>&lt;img src=x&gt;\x1b[2J&quot;.txt</h1>"));
    assert!(page.contains(r">\xff<") && !page.contains("<img"));
    assert_eq!(page.matches("</script>").count(), 1);
}

#[test]
fn extreme_inputs_give_a_small_page_of_real_numbers() {
    // Weights that grow like this give the deepest trees.
    let fibonacci = (0..22).scan((1, 1), |(a, b), byte| {
        (*a, *b) = (*b, *a + *b);
        Some(vec![byte; *a])
    });
    let every_byte = (0..=255).chain(skewed(20_000, 1)).collect();
    let inputs = [
        vec![],
        vec![0],
        vec![b'z'; 5000],
        fibonacci.flatten().collect(),
        every_byte,
        random(9000, 1),
    ];
    for content in inputs {
        let page = Sandbox::with(&[]).pipe("explain -o -", &content).prints();
        assert!(page.starts_with("<!DOCTYPE html>") && page.ends_with("</html>"));
        assert!(page.len() < 2_500_000, "{} bytes", page.len());
        for flaw in ["NaN", "inf%", "\"inf", ">inf", "-0.000", ">sampled<"] {
            assert!(!page.contains(flaw), "{flaw} with {} bytes", content.len());
        }
    }
}

#[test]
fn a_long_input_is_counted_in_full_and_the_rest_is_marked_as_estimated() {
    let mut content = vec![0; 9 << 20];
    (0..150).for_each(|piece| content[piece * (60 << 10)] = piece as u8);
    let sandbox = Sandbox::with(&[("standard input", &content)]);
    let summary = sandbox.pipe("explain -o page.html", &content).prints();
    assert!(summary.contains("9,437,184 bytes, 150 distinct values"), "{summary}");
    assert!(summary.contains("~ Estimated from a sample of 1,044,480 bytes"), "{summary}");
    for row in rows(&summary) {
        let marks = if row.starts_with("entropy, order 0") { 0 } else { 3 };
        assert_eq!(row.matches('~').count(), marks, "{row}");
    }
    let page = page_in(&sandbox);
    assert!(page.contains(">sampled</mark>") && page.contains("<td>~0.0%</td>"));

    // A file is read in another way, which shows only in the name that ends the command.
    let mut command = sandbox.command("explain -o -");
    let of_file = Ran::of(command.arg("standard input")).prints();
    assert!(without_speeds(&of_file).replace(" 'standard input'", "") == without_speeds(&page));
}

#[test]
fn a_very_long_file_has_its_counts_marked_as_estimated_too() {
    let sandbox = Sandbox::with(&[("sparse", b"only at the start")]);
    let file = std::fs::File::options().write(true).open(sandbox.path("sparse")).unwrap();
    file.set_len(1 << 30).unwrap();
    let summary = sandbox.run("explain sparse -o page.html").prints();
    let basis = "a sample of 67,108,864 bytes from 256 places";
    assert!(summary.contains("1,073,741,824 bytes, at least 12 distinct values"), "{summary}");
    assert!(summary.contains(&format!("order 0 are from {basis}")), "{summary}");
    for row in rows(&summary) {
        assert_eq!(row.matches('~').count(), 3, "{row}");
    }
    let page = page_in(&sandbox);
    // Two tiles and the chart along the file; then the histogram, the codes and the stepper.
    assert_eq!(page.matches(&format!("title=\"Estimated from {basis}\"")).count(), 3);
    assert_eq!(page.matches(&format!("{basis}. ")).count(), 3);
    assert!(!page.contains("the whole input") && page.contains("times, 100.00%"));
}

#[test]
fn estimates_come_near_the_real_sizes_where_the_content_changes() {
    let kinds: [fn(usize, u64) -> Vec<u8>; 3] = [text, random, skewed];
    let content = kinds.map(|kind| kind(2 << 20, 1)).concat();
    let summary = Sandbox::with(&[("a", &content)]).run("explain a").prints();
    for method in [Method::Huffman, Method::Rans, Method::RansO1, Method::Fgk, Method::Bwt] {
        let real = surprisal::compress(&content, method).len() as f64;
        let ratio = number_after(&summary, &method.to_string(), 1) / real;
        assert!((0.9..1.1).contains(&ratio), "{method} takes {real}:\n{summary}");
    }
}

#[test]
fn sizes_are_exact_up_to_four_mebibytes() {
    for (len, is_exact) in [(4 << 20, true), ((4 << 20) + 1, false)] {
        let sandbox = Sandbox::with(&[("a", &vec![7; len])]);
        for ran in [sandbox.run("explain a"), sandbox.pipe("explain", &sandbox.read("a"))] {
            assert_eq!(!ran.prints().contains('~'), is_exact, "{len}");
        }
    }
}

#[test]
fn the_page_costs_no_file() {
    let sandbox = Sandbox::with(&[("a", b"content"), ("page.html", b"old")]);
    sandbox.run("explain a -o page.html").fails(&["page.html exists", "-f"]);
    sandbox.run("explain a -fo a").fails(&["both an input and the output"]);
    sandbox.run("explain missing -fo page.html").fails(&["missing: No such file"]);
    assert_eq!((sandbox.read("a"), sandbox.read("page.html")), (b"content".into(), b"old".into()));
    assert_eq!(sandbox.listing(), "a page.html");
}
