//! Races surprisal's streaming adapters against other libraries, on any folders of files.

mod harness;
mod races;
#[cfg(feature = "bwt")]
#[path = "../../src/test_data.rs"]
mod test_data;

use anyhow::{Result, bail};
use harness::Set;
use std::{path::Path, time::Duration};

const USAGE: &str = "usage: surprisal-bench [--race NAME]... [--seconds N] FOLDER|FILE...

Each folder is one set, and each file in it is coded on its own.
  --race NAME   run only this race
  --seconds N   how long each table is measured (default 2)";

fn main() -> Result<()> {
    let mut args = pico_args::Arguments::from_env();
    let help = args.contains(["-h", "--help"]);
    let chosen: Vec<String> = args.values_from_str("--race")?;
    let time = Duration::try_from_secs_f64(args.opt_value_from_str("--seconds")?.unwrap_or(2.0))?;
    let paths = args.finish();
    let names: Vec<&str> = races::ALL.iter().map(|race| race.0).collect();
    if help || paths.is_empty() {
        println!("{USAGE}\nraces: {}", names.join(", "));
        return Ok(());
    }
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("no race is named {unknown}: choose from {}", names.join(", "));
    }
    for path in paths {
        let set = Set::load(Path::new(&path), time)?;
        for (name, race) in races::ALL {
            if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
                println!("\n### {name} on {} ({} bytes)\n", set.name, set.len());
                race(&set)?;
            }
        }
    }
    Ok(())
}
