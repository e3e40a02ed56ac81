//! What released versions saved, in a format without field names and in one with them. The files never change.

mod game;

use game::Game;
use serde::de::DeserializeOwned;

fn read<T: DeserializeOwned>(name: &str, format: &str) -> T {
    let bytes =
        std::fs::read(format!("{}/tests/released/8850e51/{name}.{format}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    if format == "cbor" { ciborium::from_reader(&bytes[..]).unwrap() } else { postcard::from_bytes(&bytes).unwrap() }
}

#[test]
fn a_game_of_8850e51_opens_whole_and_plays_on() {
    for format in ["postcard", "cbor"] {
        let mut game = Game::new().unwrap();
        game.crowd.load(read("crowd", format)).unwrap();
        game.wayfinding.restore(read("wayfinding", format)).unwrap();
        assert_eq!(game.describe(), include_str!("8850e51/expected.txt"));

        let mut journeys = Game::new().unwrap().crowd.journeys().clone();
        journeys.restore(read("journeys", format)).unwrap();
        assert!(journeys.queue_lengths() == [3] && journeys.travellers().eq(game.crowd.journeys().travellers()));

        game.play(200).unwrap();
        assert_eq!(game.crowd.world().tally().arrived, 16);
    }
}
