//! How the figures were found, in the words of the page.

use crate::Report;

impl Report {
    /// Terms and their plain text. Those that do not apply are left out.
    pub(crate) fn method(&self) -> Vec<(&'static str, String)> {
        let Self { release, steering, perception, preset, dt, checksum, square, window, .. } = self;
        let has_passages = self.doors.len() + self.flights.len() > 0;
        let runs = format!(
            "Passerby {release} simulated each person, with the steering model {steering}, the perception {perception} \
             and the {preset} preset, in frames of {dt} s. The scenario's checksum is {checksum}. The seed decides all \
             that is left to chance, such as places, speeds and delays."
        );
        let spread = "The interval is the 95% confidence interval of the mean, by Student's t. The 95th percentile is \
             the least value that 95% of the runs do not exceed, which is the greatest unless there are 20 or more. \
             The spread is that of chance alone: it says nothing of errors in the model or in the scenario.";
        let times = "Times count from the start of the run, so they include any time before people move. The time to \
             empty is that of the last departure, if everybody has left who was placed or sent by a source. Travel \
             time is from entering to arriving.";
        let flows = format!(
            "Flow is the people a second from the 10th to the 90th percentile of those who pass, so it includes any \
             lulls between them. Peak flow is that of the busiest {window} s, with the count rising evenly from \
             each person to the next."
        );
        let passages = "A person counts once at a door, when their centre first crosses its line in either direction. \
             A flight counts each walk from one end to the other, at the time it crosses the foot. \
             Widths are the whole line, with no boundary layer taken off.";
        let lifts = "A lift counts each boarding. The wait is from coming within a few metres of its door until then.";
        let services = "The wait is from joining the queue to being called. The time at a desk is from then until the \
             service ends, with the step up to it. Both are of finished visits only. The mean queue is over the whole \
             run, and has nobody who has been called. A group counts as one.";
        let density = format!(
            "Density is the number of centres in a square of {square} by {square} m, over the floor within it at the \
             start. There is such a square every {} m, and maps colour its middle. Squares that are less than a third \
             floor are left out, and one that spans a thin wall mixes both sides. People on a flight count on the \
             nearer level. Sustained density is the mean over the busiest {window} s. Fruin's limits for walkways are \
             used everywhere, though his limits for stairs and queues are higher.",
            square / 2.0
        );
        let sight = self.sight.as_ref().map(|sight| {
            format!(
                "A place is the middle of a cell of {} m on the level of the sign or exit. It sees one that is within \
                 range, if a line to the top, the middle or the bottom of it is clear, whichever way one faces. That is \
                 not to say that anybody notices it. Runs are sampled every second at first, and later at a twelfth of \
                 the time so far. Each moment weighs as much as the time until the next, and counts on the levels that \
                 somebody is on. Whoever stands on a place hides nothing from it.",
                sight.cell
            )
        });
        let parts = [
            ("Simulation", runs, true),
            ("Changes to the scenario", self.changes.join("; "), !self.changes.is_empty()),
            ("Spread", spread.to_owned(), self.seeds.len() > 1),
            ("Times", times.to_owned(), true),
            ("Flows", flows, has_passages || !self.exits.is_empty()),
            ("Doors and flights", passages.to_owned(), has_passages),
            ("Lifts", lifts.to_owned(), !self.lifts.is_empty()),
            ("Services", services.to_owned(), !self.services.is_empty()),
            ("Density", density, true),
            ("Signs", sight.unwrap_or_default(), self.sight.is_some()),
        ];
        parts.into_iter().filter(|part| part.2).map(|(term, text, _)| (term, text)).collect()
    }
}
