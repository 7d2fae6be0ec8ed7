//! Sends readings over UDP on loopback, through a link that drops, reorders and damages packets.
//!
//! Each packet stands alone, so every intact one that arrives is decoded.
//!
//! ```sh
//! cargo run --release --example udp_packets
//! ```

use std::error::Error;
use std::net::UdpSocket;
use std::time::Duration;
use surprisal::{Codebook, Method, packet};

/// What is safe on almost any path.
const MTU: usize = 1200;

/// Few enough for the receiver's socket buffer to hold.
const READINGS: u32 = 100;

fn reading(number: u32) -> String {
    let site = ["north gate", "boiler room", "roof", "loading bay"][number as usize % 4];
    let (celsius, battery) = (15 + number * 7 % 12, 100 - number * 3 % 40);
    format!(r#"{{"reading":{number},"site":"{site}","celsius":{celsius},"battery":{battery}}}"#)
}

fn main() -> Result<(), Box<dyn Error>> {
    // In practice this is done once, and the saved bytes are shipped to both ends.
    let codebook = Codebook::train(Method::Mix, (1000..1500).map(reading))?;

    let receiver = UdpSocket::bind("127.0.0.1:0")?;
    receiver.set_read_timeout(Some(Duration::from_secs(5)))?;
    let sender = UdpSocket::bind("127.0.0.1:0")?;
    sender.connect(receiver.local_addr()?)?;

    let mut encoder = packet::Encoder::new(&codebook);
    let mut datagram = [0; MTU];
    let mut packets = Vec::new();
    for number in 0..READINGS {
        let len = encoder.encode(reading(number).as_bytes(), &mut datagram)?;
        packets.push(datagram[..len].to_vec());
    }
    let plain: usize = (0..READINGS).map(|number| reading(number).len()).sum();
    println!("{READINGS} readings: {plain} bytes became {}", packets.concat().len());

    let surviving = bad_link(packets);
    for packet in &surviving {
        sender.send(packet)?;
    }

    let mut decoder = packet::Decoder::new(&codebook);
    let (mut content, mut good) = ([0; 1000], 0);
    for _ in 0..surviving.len() {
        let len = receiver.recv(&mut datagram)?;
        match decoder.decode(&datagram[..len], &mut content) {
            Ok(len) => {
                good += 1;
                if good <= 6 {
                    println!("{}", str::from_utf8(&content[..len])?);
                }
            }
            Err(error) => println!("skipped: {error}"),
        }
    }
    println!("{} packets arrived, and {good} of them were intact", surviving.len());
    Ok(())
}

/// Drops every fifth packet, reverses the rest in threes, and flips a bit of a few.
fn bad_link(packets: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    let kept = packets.into_iter().enumerate().filter(|(number, _)| number % 5 != 4);
    let mut packets: Vec<_> = kept.map(|(_, packet)| packet).collect();
    packets.chunks_mut(3).for_each(<[_]>::reverse);
    packets.iter_mut().skip(20).step_by(25).for_each(|packet| packet[1] ^= 4);
    packets
}
