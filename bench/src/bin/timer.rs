//! How long a 1 ms timer has to wait beside the tokio adapters on a one-thread runtime, and their
//! speed beside that of the blocking adapters with the same threads.

use anyhow::{Result, ensure};
use std::cell::Cell;
use std::io::{Cursor, Read, Write};
use std::num::NonZero;
use std::rc::Rc;
use std::time::{Duration, Instant};
use surprisal::{Method, Options};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::task::{LocalSet, spawn_local};

const USAGE: &str = "usage: timer [OPTION]... FILE

  --method NAME   default bwt
  --level N       default: the method's own
  --threads N     default 2; with 1, the async adapters use one background worker
  --mib N         the content's length, made by repeating or cutting FILE; default 64
  --passes N      how often the two adapters take turns; default 3
  --adapter N     time only the adapter of this row, from 1 to 4";

#[derive(Clone, Copy, Debug)]
enum Adapter {
    WriteEncoder,
    ReadEncoder,
    ReadDecoder,
    WriteDecoder,
}

#[derive(Clone)]
struct Settings {
    options: Options,
    threads: usize,
    passes: usize,
}

/// Codes `$input` into `$output` and gives the length. `$wait` is `.await` for the async adapters.
macro_rules! code {
    ($adapter:expr, $settings:expr, $input:expr, $output:expr, $background:expr, $($module:ident)::+, $($wait:tt)*) => {{
        use $($module)::+::{bufread, write};
        let options = $settings.options.clone().threads($settings.threads).background($background);
        let decoder = surprisal::frame::Decoder::new().threads($settings.threads).background($background);
        macro_rules! push {
            ($writer:expr) => {{
                let mut writer = $writer;
                writer.write_all($input)$($wait)*?;
                writer.finish()$($wait)*?.position() as usize
            }};
        }
        macro_rules! pull {
            ($reader:expr) => {{
                let (mut reader, mut len) = ($reader, 0);
                while let read @ 1.. = reader.read(&mut $output[len..])$($wait)*? {
                    len += read;
                }
                len
            }};
        }
        Ok(match $adapter {
            Adapter::WriteEncoder => push!(write::Encoder::new(Cursor::new($output), options)),
            Adapter::ReadEncoder => pull!(bufread::Encoder::new($input, options)),
            Adapter::ReadDecoder => pull!(bufread::Reader::with_machine($input, decoder)),
            Adapter::WriteDecoder => push!(write::Writer::with_machine(Cursor::new($output), decoder)),
        })
    }};
}

fn blocking(
    adapter: Adapter,
    settings: &Settings,
    input: &[u8],
    output: &mut [u8],
) -> Result<usize> {
    code!(adapter, settings, input, output, false, surprisal,)
}

async fn polled(
    adapter: Adapter,
    settings: &Settings,
    input: &[u8],
    output: &mut [u8],
) -> Result<usize> {
    code!(adapter, settings, input, output, settings.threads == 1, surprisal::tokio, .await)
}

/// Runs `work` as a task beside a timer's, and gives the longest time between two ticks.
fn beside_timer<T: 'static>(work: impl Future<Output = T> + 'static) -> Result<(T, Duration)> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    LocalSet::new().block_on(&runtime, async {
        let working = Rc::new(Cell::new(true));
        let (still_working, mut last_tick) = (working.clone(), Instant::now());
        let timer = spawn_local(async move {
            let mut longest = Duration::ZERO;
            while still_working.get() {
                tokio::time::sleep(Duration::from_millis(1)).await;
                longest = longest.max(last_tick.elapsed());
                last_tick = Instant::now();
            }
            longest
        });
        let result = spawn_local(work).await?;
        working.set(false);
        Ok((result, timer.await?))
    })
}

/// The seconds that the two adapters took, one after the other.
struct Pass {
    blocking: f64,
    polled: f64,
    longest_gap: Duration,
}

/// Times both adapters once, and gives their output.
fn pass(
    adapter: Adapter,
    settings: &Settings,
    input: Rc<[u8]>,
    content_len: usize,
) -> Result<(Pass, Rc<[u8]>)> {
    let mut expected = vec![1; surprisal::compress_bound(content_len) + 1];
    let mut output = expected.clone();
    let start = Instant::now();
    let len = blocking(adapter, settings, &input, &mut expected)?;
    let blocking = start.elapsed().as_secs_f64();

    let (settings, start) = (settings.clone(), Instant::now());
    let ((polled_len, output, time), longest_gap) = beside_timer(async move {
        (polled(adapter, &settings, &input, &mut output).await, output, start.elapsed())
    })?;
    ensure!(output[..polled_len?] == expected[..len], "the two adapters give different bytes");
    Ok((Pass { blocking, polled: time.as_secs_f64(), longest_gap }, expected[..len].into()))
}

/// Prints the adapter's row, and gives its output. Speeds are over all passes together.
fn measure(
    adapter: Adapter,
    settings: &Settings,
    input: Rc<[u8]>,
    content_len: usize,
) -> Result<Rc<[u8]>> {
    let (mut passes, mut output) = (Vec::new(), Rc::default());
    for _ in 0..settings.passes {
        let timed;
        (timed, output) = pass(adapter, settings, input.clone(), content_len)?;
        passes.push(timed);
    }
    let speed = |seconds: fn(&Pass) -> f64| {
        (passes.len() * content_len) as f64 / 1e6 / passes.iter().map(seconds).sum::<f64>()
    };
    let (blocking, polled) = (speed(|pass| pass.blocking), speed(|pass| pass.polled));
    let each =
        |figure: fn(&Pass) -> String| passes.iter().map(figure).collect::<Vec<_>>().join(", ");
    println!(
        "| {adapter:?} | {blocking:.1} | {polled:.1} | {:.2} | {} | {} |",
        polled / blocking,
        each(|pass| format!("{:.2}", pass.blocking / pass.polled)),
        each(|pass| format!("{:.1}", pass.longest_gap.as_secs_f64() * 1e3)),
    );
    Ok(output)
}

fn main() -> Result<()> {
    let mut args = pico_args::Arguments::from_env();
    let method = args.opt_value_from_str("--method")?.unwrap_or(Method::Bwt);
    let level = args.opt_value_from_str("--level")?;
    let threads = args.opt_value_from_str("--threads")?.unwrap_or(2);
    let len = args.opt_value_from_str("--mib")?.unwrap_or(64_usize) << 20;
    let passes = args.opt_value_from_str("--passes")?.map_or(3, NonZero::get);
    let only: Option<usize> = args.opt_value_from_str("--adapter")?;
    let [path] = &args.finish()[..] else { anyhow::bail!(USAGE) };
    let content: Rc<[u8]> = std::fs::read(path)?.into_iter().cycle().take(len).collect();
    ensure!(!content.is_empty(), "{path:?} has no content to code");
    let options = level.into_iter().fold(Options::new(method), Options::level);
    let settings = Settings { options, threads, passes };

    println!("### {method} on {threads} threads, {} bytes\n", content.len());
    println!(
        "| Adapter | Blocking MB/s | tokio MB/s | Ratio | In each pass | Longest gaps, ms |\n|---|--:|--:|--:|---|---|"
    );
    let is_chosen = |row: usize| only.is_none_or(|only| only == row);
    let mut wire = None;
    for (row, adapter) in [(1, Adapter::WriteEncoder), (2, Adapter::ReadEncoder)] {
        if is_chosen(row) {
            wire = Some(measure(adapter, &settings, content.clone(), len)?);
        }
    }
    let wire = wire.unwrap_or_else(|| {
        surprisal::compress(&content, settings.options.clone().threads(0)).into()
    });
    for (row, adapter) in [(3, Adapter::ReadDecoder), (4, Adapter::WriteDecoder)] {
        if is_chosen(row) {
            ensure!(
                measure(adapter, &settings, wire.clone(), len)? == content,
                "the content changed"
            );
        }
    }
    Ok(())
}
